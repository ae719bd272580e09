//go:build !purego

#include "textflag.h"

// func lowerAVX2(best *uint32, label *byte, n int, base uint32)
TEXT ·lowerAVX2(SB), NOSPLIT, $0-28
	MOVQ         best+0(FP), DI
	MOVQ         label+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVL         base+24(FP), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0

	// The last vector is read first, so that it waits for no store that it overlaps.
	SUBQ    $8, CX
	VPADDD  (SI)(CX*4), Y0, Y2
	VPMINUD (DI)(CX*4), Y2, Y2
	XORQ    AX, AX

loop:
	VPADDD  (SI)(AX*4), Y0, Y1
	VPMINUD (DI)(AX*4), Y1, Y1
	VMOVDQU Y1, (DI)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop

	VMOVDQU Y2, (DI)(CX*4)
	VZEROUPPER
	RET

// func leastAVX2(a, b *uint32, n int) uint32
TEXT ·leastAVX2(SB), NOSPLIT, $0-28
	MOVQ    a+0(FP), DI
	MOVQ    b+8(FP), SI
	MOVQ    n+16(FP), CX
	SUBQ    $8, CX
	VMOVDQU (DI)(CX*4), Y0
	VPADDD  (SI)(CX*4), Y0, Y0
	XORQ    AX, AX

loop:
	VMOVDQU (DI)(AX*4), Y1
	VPADDD  (SI)(AX*4), Y1, Y1
	VPMINUD Y1, Y0, Y0
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop

	VEXTRACTI128 $1, Y0, X1
	VPMINUD      X1, X0, X0
	VPSHUFD      $0x4e, X0, X1
	VPMINUD      X1, X0, X0
	VPSHUFD      $0xb1, X0, X1
	VPMINUD      X1, X0, X0
	VMOVD        X0, AX
	MOVL         AX, ret+24(FP)
	VZEROUPPER
	RET
