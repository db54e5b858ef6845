//go:build !purego

#include "textflag.h"

// func lines(first unsafe.Pointer, bytes int)
TEXT ·lines(SB), NOSPLIT, $0-16
	MOVQ first+0(FP), AX
	MOVQ bytes+8(FP), CX

line:
	PREFETCHT0 (AX)
	ADDQ       $64, AX
	SUBQ       $64, CX
	JGT        line
	RET

// func elements(table unsafe.Pointer, size int, indexes []int32)
TEXT ·elements(SB), NOSPLIT, $0-40
	MOVQ table+0(FP), AX
	MOVQ size+8(FP), BX
	MOVQ indexes_base+16(FP), SI
	MOVQ indexes_len+24(FP), CX

element:
	MOVLQSX    (SI), DX
	IMULQ      BX, DX
	PREFETCHT0 (AX)(DX*1)
	ADDQ       $4, SI
	DECQ       CX
	JGT        element
	RET

// func targets(table unsafe.Pointer, indexes []int32)
TEXT ·targets(SB), NOSPLIT, $0-32
	MOVQ table+0(FP), AX
	MOVQ indexes_base+8(FP), SI
	MOVQ indexes_len+16(FP), CX

target:
	MOVLQSX    (SI), DX
	MOVQ       (AX)(DX*8), DX
	PREFETCHT0 (DX)
	PREFETCHT0 32(DX)
	ADDQ       $4, SI
	DECQ       CX
	JGT        target
	RET
