//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "macros_amd64.h"

// FRAME loads a vertex of each wall at DI, in the link's frame.
#define FRAME(fromX, fromY, x, y) \
	VBROADCASTSS Passage_AlongX(SI), Y13; \
	VBROADCASTSS Passage_AlongY(SI), Y14; \
	VMULPS       fromX(DI), Y13, x; \
	VMULPS       fromY(DI), Y13, y; \
	VMULPS       fromY(DI), Y14, Y13; \
	VMULPS       fromX(DI), Y14, Y14; \
	VADDPS       Y13, x, x; \
	VSUBPS       Y14, y, y; \
	WITH(VADDPS, Passage_X(SI), x); \
	WITH(VADDPS, Passage_Y(SI), y)

// These need Y12 = the length, Y11 = 1, Y10 = all bits but the sign, and Y15 = 0.
#define UNIT(y) \
	VMAXPS Y15, y, y; \
	VMINPS Y11, y, y

#define BETWEEN(x, y) \
	VMAXPS Y15, x, y; \
	VMINPS Y12, y, y

// DEEPEST keeps the greatest y·|y|·Y4 in a slot.
#define DEEPEST(y, slot) \
	VANDPS  Y10, y, Y13; \
	VMULPS  Y13, y, y; \
	VMULPS  Y4, y, y; \
	VMAXPS  slot, y, y; \
	VMOVUPS y, slot

// func passagesAVX2(passages []Passage)
// It is Passage.run for each of at least one.
TEXT ·passagesAVX2(SB), NOSPLIT, $128-24
	MOVQ         passages_base+0(FP), SI
	MOVQ         passages_len+8(FP), DX
	VBROADCASTSS K(shared_one), Y11
	VBROADCASTSS K(shared_magnitude), Y10
	VXORPS       Y15, Y15, Y15

passage:
	MOVQ         Passage_Outline(SI), DI
	MOVQ         (Passage_Outline+8)(SI), CX
	VBROADCASTSS Passage_Length(SI), Y12
	VBROADCASTSS K(shared_lowest), Y0
	VMOVUPS      Y0, left-32(SP)
	VMOVUPS      Y0, right-64(SP)
	VMOVUPS      Y15, area-96(SP)
	VMOVUPS      Y15, walls-128(SP)
	XORL         BX, BX

loop:
	// (Y0, Y1) and (Y2, Y3) are the walls' ends, and Y4 = perDistance
	FRAME(Walls_X0, Walls_Y0, Y0, Y1)
	FRAME(Walls_X1, Walls_Y1, Y2, Y3)
	VSUBPS       Y2, Y12, Y4
	VMULPS       Y2, Y4, Y4
	VBROADCASTSS K(shared_leastFresnel), Y14
	VMULPS       Y12, Y14, Y14
	VMAXPS       Y14, Y4, Y4
	VDIVPS       Y4, Y12, Y4
	VMOVAPS      Y3, Y5
	VSUBPS       Y3, Y15, Y6
	DEEPEST(Y5, left-32(SP))
	DEEPEST(Y6, right-64(SP))

	// Y4 = run, Y5 = perRise
	VSUBPS    Y0, Y2, Y4
	VSUBPS    Y1, Y3, Y5
	VDIVPS    Y5, Y11, Y5
	VMULPS    Y5, Y1, Y6
	VMULPS    Y4, Y6, Y6
	VSUBPS    Y6, Y0, Y6
	VSUBPS    Y6, Y12, Y7
	VMINPS    Y7, Y6, Y6
	VCMPPS    GT, Y15, Y6, Y6
	VCMPPS    GT, Y15, Y1, Y7
	VCMPPS    GT, Y15, Y3, Y8
	VXORPS    Y7, Y8, Y8
	VANDPS    Y8, Y6, Y6
	VMOVMSKPS Y6, AX
	ORL       AX, BX

	// Y6 = yIn, Y7 = yOut, Y1 = xIn, Y3 = xOut
	VSUBPS Y11, Y15, Y14
	VMAXPS Y14, Y1, Y6
	VMINPS Y11, Y6, Y6
	VMAXPS Y14, Y3, Y7
	VMINPS Y11, Y7, Y7
	VSUBPS Y1, Y6, Y1
	VMULPS Y5, Y1, Y1
	UNIT(Y1)
	VMULPS Y4, Y1, Y1
	VADDPS Y1, Y0, Y1
	VSUBPS Y7, Y3, Y3
	VMULPS Y5, Y3, Y3
	UNIT(Y3)
	VMULPS Y4, Y3, Y3
	VSUBPS Y3, Y2, Y3

	// Y4 = in, Y5 = out, Y8 = xOut - xIn, Y7 = yOut - yIn, Y9 = middle
	BETWEEN(Y1, Y4)
	BETWEEN(Y3, Y5)
	BETWEEN(Y0, Y0)
	BETWEEN(Y2, Y2)
	VSUBPS  Y0, Y4, Y0
	VMULPS  Y6, Y0, Y0
	VSUBPS  Y5, Y2, Y2
	VMULPS  Y7, Y2, Y2
	VADDPS  Y2, Y0, Y0
	VSUBPS  Y1, Y3, Y8
	VSUBPS  Y6, Y7, Y7
	VADDPS  Y5, Y4, Y9
	WITH(VMULPS, K(shared_half), Y9)
	VSUBPS  Y1, Y9, Y9
	VDIVPS  Y8, Y9, Y9
	UNIT(Y9)
	VMULPS  Y7, Y9, Y9
	VADDPS  Y9, Y6, Y9
	VSUBPS  Y4, Y5, Y5
	VMULPS  Y9, Y5, Y5
	VADDPS  Y5, Y0, Y0
	VADDPS  area-96(SP), Y0, Y0
	VMOVUPS Y0, area-96(SP)

	// Y8 = perSpan, Y0 = fade
	VANDPS  Y10, Y8, Y8
	VADDPS  Y11, Y8, Y8
	VDIVPS  Y8, Y11, Y8
	VMAXPS  Y3, Y1, Y0
	VMULPS  Y8, Y0, Y0
	UNIT(Y0)
	VMINPS  Y3, Y1, Y2
	VSUBPS  Y2, Y12, Y2
	VMULPS  Y8, Y2, Y2
	UNIT(Y2)
	VMULPS  Y2, Y0, Y0
	VANDPS  Y10, Y7, Y7
	VMULPS  Y14, Y7, Y7
	VMULPS  Y0, Y7, Y0
	VADDPS  walls-128(SP), Y0, Y0
	VMOVUPS Y0, walls-128(SP)

	ADDQ $Walls__size, DI
	DECQ CX
	JNE  loop

	REDUCE(VADDPS, Y0, X0, Passage_Walls(SI))
	VMOVUPS area-96(SP), Y0
	REDUCE(VADDPS, Y0, X0, Passage_Area(SI))
	VMOVUPS left-32(SP), Y0
	REDUCE(VMAXPS, Y0, X0, Passage_Left(SI))
	VMOVUPS right-64(SP), Y0
	REDUCE(VMAXPS, Y0, X0, Passage_Right(SI))
	XORL    AX, AX
	TESTL   BX, BX
	SETNE   AL
	MOVL    AX, Passage_Crossed(SI)

	ADDQ $Passage__size, SI
	DECQ DX
	JNE  passage
	VZEROUPPER
	RET
