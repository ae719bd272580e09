//go:build !purego

#include "textflag.h"

// func lines(start unsafe.Pointer, bytes uintptr)
TEXT ·lines(SB), NOSPLIT, $0-16
	MOVD start+0(FP), R0
	MOVD bytes+8(FP), R1
	ADD  R0, R1
	AND  $~63, R0

next:
	PRFM (R0), PLDL1KEEP
	ADD  $64, R0
	CMP  R1, R0
	BLO  next
	RET

// func pair(a, b unsafe.Pointer)
TEXT ·pair(SB), NOSPLIT, $0-16
	MOVD a+0(FP), R0
	MOVD b+8(FP), R1
	PRFM (R0), PLDL1KEEP
	PRFM (R1), PLDL1KEEP
	PRFM 64(R0), PLDL1KEEP
	PRFM 64(R1), PLDL1KEEP
	PRFM 128(R0), PLDL1KEEP
	PRFM 128(R1), PLDL1KEEP
	PRFM 192(R0), PLDL1KEEP
	PRFM 192(R1), PLDL1KEEP
	RET
