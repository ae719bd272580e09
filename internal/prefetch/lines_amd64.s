//go:build !purego

#include "textflag.h"

// func lines(start unsafe.Pointer, bytes uintptr)
TEXT ·lines(SB), NOSPLIT, $0-16
	MOVQ start+0(FP), AX
	MOVQ bytes+8(FP), BX
	ADDQ AX, BX
	ANDQ $~63, AX

next:
	PREFETCHT0 (AX)
	ADDQ       $64, AX
	CMPQ       AX, BX
	JB         next
	RET

// func pair(a, b unsafe.Pointer)
TEXT ·pair(SB), NOSPLIT, $0-16
	MOVQ       a+0(FP), DI
	MOVQ       b+8(FP), SI
	PREFETCHT0 (DI)
	PREFETCHT0 (SI)
	PREFETCHT0 64(DI)
	PREFETCHT0 64(SI)
	PREFETCHT0 128(DI)
	PREFETCHT0 128(SI)
	PREFETCHT0 192(DI)
	PREFETCHT0 192(SI)
	RET
