//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "macros_amd64.h"

// SQUARES leaves in y the squares of the ways to two nodes, listed at byte offsets a and b from the present one.
#define SQUARES(a, b, x, y) \
	MOVL        a(R8)(CX*4), AX; \
	MOVL        b(R8)(CX*4), BX; \
	ADDQ        AX, AX; \
	ADDQ        BX, BX; \
	VMOVUPD     (R9)(AX*8), x; \
	VINSERTF128 $1, (R9)(BX*8), y, y; \
	VSUBPD      Y15, y, y; \
	VMULPD      y, y, y

// func pathLossAVX2(m *PathLoss, count int)
// It is PathLoss.runFrom for a positive multiple of eight nodes.
TEXT ·pathLossAVX2(SB), NOSPLIT, $0-16
	MOVQ           m+0(FP), SI
	MOVQ           count+8(FP), DX
	MOVQ           PathLoss_Nodes(SI), R8
	MOVQ           PathLoss_Positions(SI), R9
	MOVQ           PathLoss_Starts(SI), R10
	MOVQ           PathLoss_Tables(SI), R11
	MOVQ           PathLoss_Distances(SI), R12
	MOVQ           PathLoss_Levels(SI), R13
	VBROADCASTF128 PathLoss_Origin(SI), Y15
	VBROADCASTSS   PathLoss_PowerDBm(SI), Y13
	VPBROADCASTD   ·operands+borrowed_firstBits(SB), Y12
	VPBROADCASTD   ·operands+borrowed_lastBits(SB), Y11
	VPBROADCASTD   ·constants+shared_knotMask(SB), Y10
	VBROADCASTSS   ·constants+shared_perKnot(SB), Y9

	// Y0 = squared distances
	EVERY(square)
	SQUARES(0, 8, X0, Y0)
	SQUARES(4, 12, X1, Y1)
	SQUARES(16, 24, X2, Y2)
	SQUARES(20, 28, X3, Y3)
	VHADDPD     Y1, Y0, Y0
	VHADDPD     Y3, Y2, Y2
	VCVTPD2PSY  Y0, X0
	VCVTPD2PSY  Y2, X2
	VINSERTF128 $1, X2, Y0, Y0
	VMOVUPS     Y0, (R12)(CX*4)
	NEXT8(square)

	// Y1 = knots
	EVERY(knot)
	LOOKUP(R10, R8, Y3)
	VPMAXUD (R12)(CX*4), Y12, Y0
	VPMINUD Y11, Y0, Y0
	VPSUBD  Y12, Y0, Y0
	VPSRLD  $const_knotShift, Y0, Y1
	VPADDD  Y3, Y1, Y1
	VMOVDQU Y1, (R13)(CX*4)
	NEXT8(knot)

	// Y0 = shares of the way to the next knot
	EVERY(level)
	VMOVUPS   (R12)(CX*4), Y0
	VSQRTPS   Y0, Y1
	VMOVUPS   Y1, (R12)(CX*4)
	VPMAXUD   Y12, Y0, Y0
	VPMINUD   Y11, Y0, Y0
	VPAND     Y10, Y0, Y0
	VCVTDQ2PS Y0, Y0
	VMULPS    Y9, Y0, Y0
	INTERPOLATE(R11, R13, Y0)
	VSUBPS    Y0, Y13, Y0
	VMOVUPS   Y0, (R13)(CX*4)
	NEXT8(level)
	VZEROUPPER
	RET
