//go:build !purego

#include "textflag.h"

// LAST turns a number of costs into the offset of their last vector.
#define LAST(n) \
	LSL $2, n \
	SUB $16, n

// func lowerNEON(best *uint32, label *byte, n int, base uint32)
TEXT ·lowerNEON(SB), NOSPLIT, $0-28
	MOVD  best+0(FP), R0
	MOVD  label+8(FP), R1
	MOVD  n+16(FP), R2
	MOVWU base+24(FP), R3
	VDUP  R3, V0.S4

	// The last vector is read first, so that it waits for no store that it overlaps.
	LAST(R2)
	ADD   R2, R0, R4
	ADD   R2, R1, R5
	VLD1  (R4), [V3.S4]
	VLD1  (R5), [V4.S4]
	VADD  V0.S4, V4.S4, V4.S4
	VUMIN V3.S4, V4.S4, V4.S4

loop:
	VLD1   (R0), [V1.S4]
	VLD1.P 16(R1), [V2.S4]
	VADD   V0.S4, V2.S4, V2.S4
	VUMIN  V1.S4, V2.S4, V2.S4
	VST1.P [V2.S4], 16(R0)
	CMP    R4, R0
	BLO    loop

	VST1 [V4.S4], (R4)
	RET

// func leastNEON(a, b *uint32, n int) uint32
TEXT ·leastNEON(SB), NOSPLIT, $0-28
	MOVD a+0(FP), R0
	MOVD b+8(FP), R1
	MOVD n+16(FP), R2
	LAST(R2)
	ADD  R2, R0, R4
	ADD  R2, R1, R5
	VLD1 (R4), [V0.S4]
	VLD1 (R5), [V1.S4]
	VADD V1.S4, V0.S4, V0.S4
	VMOV V0.B16, V5.B16

	// Two vectors at a time have a minimum each, so neither waits for the other.
	SUB $16, R4, R6
	B   test

pairs:
	VLD1.P 32(R0), [V1.S4, V2.S4]
	VLD1.P 32(R1), [V3.S4, V4.S4]
	VADD   V3.S4, V1.S4, V1.S4
	VADD   V4.S4, V2.S4, V2.S4
	VUMIN  V1.S4, V0.S4, V0.S4
	VUMIN  V2.S4, V5.S4, V5.S4

test:
	CMP R6, R0
	BLO pairs
	CMP R4, R0
	BHS reduce

	VLD1  (R0), [V1.S4]
	VLD1  (R1), [V3.S4]
	VADD  V3.S4, V1.S4, V1.S4
	VUMIN V1.S4, V0.S4, V0.S4

reduce:
	VUMIN V5.S4, V0.S4, V0.S4
	VEXT  $8, V0.B16, V0.B16, V1.B16
	VUMIN V1.S4, V0.S4, V0.S4
	VEXT  $4, V0.B16, V0.B16, V1.B16
	VUMIN V1.S4, V0.S4, V0.S4
	VMOV  V0.S[0], R0
	MOVW  R0, ret+24(FP)
	RET

// func leastStoredNEON(a, b *byte, n int) uint32
TEXT ·leastStoredNEON(SB), NOSPLIT, $0-28
	JMP ·leastNEON(SB)

// RELAX sets cost and hop to the new best and marks at three addresses.
#define RELAX(best, marks, label, cost, hop) \
	VLD1  (best), [V2.S4]         \
	VLD1  (marks), [V3.S4]        \
	VLD1  (label), [cost.S4]      \
	VADD  V0.S4, cost.S4, cost.S4 \
	VUMIN V2.S4, cost.S4, cost.S4 \
	VCMEQ V2.S4, cost.S4, hop.S4  \
	VBSL  V1.B16, V3.B16, hop.B16

// func relaxNEON(best, marks, label *uint32, n int, base, mark uint32)
TEXT ·relaxNEON(SB), NOSPLIT, $0-40
	MOVD  best+0(FP), R0
	MOVD  marks+8(FP), R1
	MOVD  label+16(FP), R2
	MOVD  n+24(FP), R3
	MOVWU base+32(FP), R4
	VDUP  R4, V0.S4
	MOVWU mark+36(FP), R4
	VDUP  R4, V1.S4
	LAST(R3)
	ADD   R3, R0, R4
	ADD   R3, R1, R5
	ADD   R3, R2, R6
	RELAX(R4, R5, R6, V6, V7)

loop:
	RELAX(R0, R1, R2, V4, V5)
	VST1.P [V4.S4], 16(R0)
	VST1.P [V5.S4], 16(R1)
	ADD    $16, R2
	CMP    R4, R0
	BLO    loop

	VST1 [V6.S4], (R4)
	VST1 [V7.S4], (R5)
	RET
