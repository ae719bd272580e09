//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// LEN is where a slice has its length. A Face and an Offset both take 12 bytes.
#define LEN 8

// func steps(p *Piece, s *Stride, c *course, right, left, ahead uint) (n int, end uint)
TEXT ·steps(SB), NOSPLIT, $0-64
	MOVQ p+0(FP), SI
	MOVQ s+8(FP), DI
	MOVQ c+16(FP), R13
	MOVQ right+24(FP), R8
	MOVQ left+32(FP), R9
	MOVQ ahead+40(FP), R10
	XORL R11, R11

step:
	CMPQ  R10, (Piece_Faces+LEN)(SI)
	JAE   done
	MOVQ  Piece_voids(SI), AX
	TESTQ AX, AX
	JZ    ground
	CMPB  (AX)(R10*1), $0
	JNE   done

ground:
	MOVQ    Piece_Faces(SI), BX
	LEAQ    (R10)(R10*2), AX
	MOVWLZX Face_Corners(BX)(AX*4), R12
	MOVWLZX (Face_Corners+2)(BX)(AX*4), CX
	MOVWLZX (Face_Corners+4)(BX)(AX*4), DX

	// R14 gets the neighbour by the side from the right end, and above it the next.
	MOVL    Face_Neighbours(BX)(AX*4), R14
	MOVL    (Face_Neighbours-2)(BX)(AX*4), R15
	MOVW    (Face_Neighbours+4)(BX)(AX*4), R15
	CMPL    CX, R8
	CMOVLEQ (Face_Neighbours+2)(BX)(AX*4), R14
	CMPL    DX, R8
	CMOVLEQ R15, R14

	// R12 is the apex, and CX and DX its x and y.
	XORL    R8, R12
	XORL    R9, CX
	XORL    DX, R12
	XORL    CX, R12
	CMPQ    R12, (Piece_Offsets+LEN)(SI)
	JAE     done
	MOVQ    Piece_Offsets(SI), BX
	LEAQ    (R12)(R12*2), AX
	MOVLQSX Offset_X(BX)(AX*4), CX
	MOVLQSX Offset_Y(BX)(AX*4), DX
	MOVL    Offset_Z(BX)(AX*4), BX
	LEAQ    (R11)(R11*2), AX
	MOVL    CX, (Stride_Vertices+24+Offset_X)(DI)(AX*4)
	MOVL    DX, (Stride_Vertices+24+Offset_Y)(DI)(AX*4)
	MOVL    BX, (Stride_Vertices+24+Offset_Z)(DI)(AX*4)
	MOVW    R10, (Stride_Faces+2)(DI)(R11*2)

	// AX is how far it is to the left.
	MOVQ  course_dx(R13), AX
	MOVQ  course_dy(R13), BX
	IMULQ DX, AX
	IMULQ CX, BX
	ADDQ  course_c(R13), AX
	SUBQ  BX, AX

	IMULQ course_alongX(R13), CX
	IMULQ course_alongY(R13), DX
	ADDQ  DX, CX
	CMPQ  CX, course_end(R13)
	JGE   done
	MOVQ  course_doubt(R13), CX
	LEAQ  (AX)(CX*1), DX
	ADDQ  CX, CX
	CMPQ  DX, CX
	JBE   done

	MOVWLZX R14, R10
	SHRL    $16, R14
	TESTQ   AX, AX
	CMOVLMI R14, R10
	CMOVLMI R12, R8
	CMOVLPL R12, R9
	INCQ    R11
	CMPQ    R11, $const_StrideLength
	JB      step

done:
	MOVQ R11, n+48(FP)
	MOVQ R8, end+56(FP)
	RET
