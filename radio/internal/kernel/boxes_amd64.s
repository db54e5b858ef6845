//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "macros_amd64.h"

// SIZE leaves |a·b op c·d| in y, given Y15 = all bits but the sign.
#define SIZE(a, b, op, c, d, y) \
	VMULPS a, b, y; \
	VMULPS c, d, Y14; \
	op     Y14, y, y; \
	VANDPS Y15, y, y

// func sieveAVX2(s *Sieve) (count int)
// It is Sieve.runEach for at least one parent.
TEXT ·sieveAVX2(SB), NOSPLIT, $0-16
	MOVQ         s+0(FP), SI
	MOVQ         (Sieve_Parents+Meetings_Segments)(SI), R8
	MOVQ         (Sieve_Parents+Meetings_Boxes)(SI), R9
	MOVQ         (Sieve_Met+Meetings_Segments)(SI), R10
	MOVQ         (Sieve_Met+Meetings_Boxes)(SI), R11
	LEAQ         ·operands+borrowed_packing(SB), R12
	VBROADCASTSS K(shared_magnitude), Y15
	XORQ         CX, CX
	XORQ         DX, DX

loop:
	MOVL  (R8)(CX*4), AX
	IMULQ $Segment__size, AX
	ADDQ  Sieve_Segments(SI), AX
	MOVL  (R9)(CX*4), DI
	IMULQ $Boxes__size, DI
	ADDQ  Sieve_Level(SI), DI

	// (Y0, Y1) = (x, y), (Y2, Y3) = forward, (Y4, Y5) = along, Y6 = cos, Y7 = sin
	VMOVUPS      Boxes_X(DI), Y0
	VMOVUPS      Boxes_Y(DI), Y1
	WITH(VSUBPS, Segment_X(AX), Y0)
	WITH(VSUBPS, Segment_Y(AX), Y1)
	VMOVUPS      Boxes_ForwardX(DI), Y2
	VMOVUPS      Boxes_ForwardY(DI), Y3
	VBROADCASTSS Segment_AlongX(AX), Y4
	VBROADCASTSS Segment_AlongY(AX), Y5
	SIZE(Y4, Y2, VADDPS, Y5, Y3, Y6)
	SIZE(Y4, Y3, VSUBPS, Y5, Y2, Y7)

	// Y8 = across, Y9 = ahead, Y10 = aside
	SIZE(Y4, Y1, VSUBPS, Y5, Y0, Y8)
	VMULPS       Boxes_HalfLength(DI), Y7, Y9
	VMULPS       Boxes_HalfWidth(DI), Y6, Y10
	VADDPS       Y10, Y9, Y9
	VSUBPS       Y9, Y8, Y8
	SIZE(Y2, Y0, VADDPS, Y3, Y1, Y9)
	SIZE(Y2, Y1, VSUBPS, Y3, Y0, Y10)
	VSUBPS       Boxes_HalfLength(DI), Y9, Y9
	VSUBPS       Boxes_HalfWidth(DI), Y10, Y10
	VBROADCASTSS Segment_HalfLength(AX), Y14
	VMULPS       Y14, Y6, Y6
	VMULPS       Y14, Y7, Y7
	VSUBPS       Y6, Y9, Y9
	VSUBPS       Y7, Y10, Y10
	VMAXPS       Y10, Y9, Y9
	VMAXPS       Y8, Y9, Y9
	VBROADCASTSS Segment_Margin(AX), Y14
	VCMPPS       LE, Y14, Y9, Y9
	VMOVMSKPS    Y9, BX

	VPBROADCASTD (R8)(CX*4), Y0
	VPBROADCASTD (R9)(CX*4), Y1
	VPMOVZXBD    (R12)(BX*8), Y2
	VPSLLD       $3, Y1, Y1
	VPADDD       Y2, Y1, Y1
	VMOVDQU      Y0, (R10)(DX*4)
	VMOVDQU      Y1, (R11)(DX*4)
	POPCNTL      BX, BX
	ADDQ         BX, DX

	INCQ CX
	CMPQ CX, (Sieve_Parents+Meetings_Boxes+8)(SI)
	JLT  loop
	MOVQ DX, count+8(FP)
	VZEROUPPER
	RET
