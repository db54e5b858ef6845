//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "macros_amd64.h"

// PAIRS leaves in y the eight differences of products for the node at a byte offset from the present one.
#define PAIRS(offset, y) \
	MOVL    offset(R8)(CX*4), AX; \
	SHLQ    $6, AX; \
	VMULPS  (R9)(AX*1), Y10, y; \
	VMULPS  32(R9)(AX*1), Y11, Y14; \
	VHSUBPS Y14, y, y

// TWO leaves in x the two halves of Product for each of two nodes.
#define TWO(a, b, x, y) \
	PAIRS(a, y); \
	PAIRS(b, Y13); \
	VHADDPS      Y13, y, y; \
	VEXTRACTF128 $1, y, X13; \
	VADDPS       X13, x, x

// func shadowingAVX2(s *Shadowing, count int)
// It is Shadowing.runFrom for a positive multiple of eight nodes.
TEXT ·shadowingAVX2(SB), NOSPLIT, $0-16
	MOVQ    s+0(FP), SI
	MOVQ    count+8(FP), DX
	MOVQ    Shadowing_Nodes(SI), R8
	MOVQ    Shadowing_Textures(SI), R9
	MOVQ    Shadowing_Sender(SI), AX
	VMOVUPS (AX), Y10
	VMOVUPS 32(AX), Y11
	MOVQ    Shadowing_Deviations(SI), R10
	MOVQ    Shadowing_steps(SI), R11

	// Y0 = products
	EVERY(multiply)
	TWO(0, 4, X0, Y0)
	TWO(8, 12, X1, Y1)
	TWO(16, 20, X2, Y2)
	TWO(24, 28, X3, Y3)
	VINSERTF128 $1, X2, Y0, Y0
	VINSERTF128 $1, X3, Y1, Y1
	VHADDPS     Y1, Y0, Y0
	VMOVUPS     Y0, (R10)(CX*4)
	NEXT8(multiply)

	// These two loops are NormalTable.At.
	EVERY(place)
	VMOVUPS    (R10)(CX*4), Y0
	WITH(VADDPS, K(shared_one), Y0)
	WITH(VMULPS, K(shared_halfNormalSteps), Y0)
	VCVTTPS2DQ Y0, Y1
	VCVTDQ2PS  Y1, Y2
	VSUBPS     Y2, Y0, Y0
	VMOVUPS    Y0, (R10)(CX*4)
	VMOVDQU    Y1, (R11)(CX*4)
	NEXT8(place)

	EVERY(interpolate)
	VMOVUPS (R10)(CX*4), Y0
	INTERPOLATE(Shadowing_Table(SI), R11, Y0)
	VMOVUPS Y0, (R10)(CX*4)
	NEXT8(interpolate)
	VZEROUPPER
	RET
