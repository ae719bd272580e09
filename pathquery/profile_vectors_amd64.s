//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define OFFSET_SIZE 12

// POST puts the next vertex in a register, and how far it is to the left in all of Y3.
// The steps are those of ruler.left.
#define POST(into) \
	VCVTDQ2PD    (SI), into;        \
	VFMADD213PD  Y8, Y9, into;      \
	VSUBPD       Y11, into, Y4;     \
	VMULSD       X12, X4, X5;       \
	VPERMILPD    $1, X4, X3;        \
	VFMSUB213SD  X5, X13, X3;       \
	VFNMADD213SD X5, X12, X4;       \
	VADDSD       X4, X3, X3;        \
	VBROADCASTSD X3, Y3;            \
	VBLENDPD     $8, Y3, into, into; \
	ADDQ         $OFFSET_SIZE, SI

// func crossAVX2(v *vectors, vertices *piece.Offset, stations *Station, n int)
TEXT ·crossAVX2(SB), NOSPLIT, $0-32
	MOVQ         v+0(FP), AX
	MOVQ         vertices+8(FP), SI
	MOVQ         stations+16(FP), DI
	MOVQ         n+24(FP), CX
	VMOVUPD      vectors_base(AX), Y8
	VMOVUPD      vectors_step(AX), Y9
	VMOVUPD      vectors_scale(AX), Y10
	VMOVUPD      (vectors_ruler+ruler_x)(AX), X11
	VMOVSD       (vectors_ruler+ruler_dy)(AX), X12
	VMOVSD       (vectors_ruler+ruler_dx)(AX), X13
	VBROADCASTSD (vectors_pattern+Station_Segment)(AX), Y14
	MOVQ         (vectors_pattern+Station_Crossing)(AX), DX

	// Y0 and Y1 are the right and the left end of the edge.
	POST(Y0)
	POST(Y1)

edge:
	VADDPD   Y1, Y0, Y4
	VSUBPD   Y0, Y1, Y5
	VSUBPD   Y1, Y0, Y6
	VDIVPD   Y6, Y4, Y6
	VPERMPD  $0xff, Y6, Y6
	VMULPD   Y6, Y5, Y5
	VADDPD   Y5, Y4, Y4
	VDIVPD   Y10, Y4, Y4
	VBLENDPD $8, Y14, Y4, Y4
	VMOVUPD  Y4, (DI)
	MOVQ     DX, Station_Crossing(DI)
	ADDQ     $Station__size, DI

	POST(Y2)
	VBLENDVPD Y3, Y2, Y0, Y0
	VBLENDVPD Y3, Y1, Y2, Y1
	DECQ      CX
	JNZ       edge
	VZEROUPPER
	RET
