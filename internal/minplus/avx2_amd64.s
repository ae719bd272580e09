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

// RELAX sets cost and hop to the new best and marks at index i.
#define RELAX(i, cost, hop) \
	VPADDD    (SI)(i*4), Y0, cost  \
	VPMINUD   (DI)(i*4), cost, cost \
	VPCMPEQD  (DI)(i*4), cost, hop \
	VPBLENDVB hop, (DX)(i*4), Y1, hop

// func relaxAVX2(best, marks, label *uint32, n int, base, mark uint32)
TEXT ·relaxAVX2(SB), NOSPLIT, $0-40
	MOVQ         best+0(FP), DI
	MOVQ         marks+8(FP), DX
	MOVQ         label+16(FP), SI
	MOVQ         n+24(FP), CX
	MOVL         base+32(FP), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0
	MOVL         mark+36(FP), AX
	VMOVD        AX, X1
	VPBROADCASTD X1, Y1
	SUBQ         $8, CX
	RELAX(CX, Y4, Y5)
	XORQ         AX, AX

loop:
	RELAX(AX, Y2, Y3)
	VMOVDQU Y2, (DI)(AX*4)
	VMOVDQU Y3, (DX)(AX*4)
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop

	VMOVDQU Y4, (DI)(CX*4)
	VMOVDQU Y5, (DX)(CX*4)
	VZEROUPPER
	RET

// func leastStoredAVX2(a, b *byte, n int) uint32
TEXT ·leastStoredAVX2(SB), NOSPLIT, $0-28
	JMP ·leastAVX2(SB)
