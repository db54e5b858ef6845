//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// SQUARES leaves in y the squares of the ways to two nodes, listed at byte offsets a and b from the present one.
#define SQUARES(a, b, x, y) \
	MOVL        a(R8)(CX*4), AX; \
	MOVL        b(R8)(CX*4), BX; \
	ADDQ        AX, AX; \
	ADDQ        BX, BX; \
	VMOVUPD     (R9)(AX*8), x; \
	VINSERTF128 $1, (R9)(BX*8), y, y; \
	VSUBPD      Y14, y, y; \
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
	VBROADCASTF128 PathLoss_Origin(SI), Y14
	VBROADCASTSS   PathLoss_PowerDBm(SI), Y13
	VPBROADCASTD   ·operands+borrowed_firstBits(SB), Y12
	VPBROADCASTD   ·operands+borrowed_lastBits(SB), Y11
	VPBROADCASTD   ·constants+shared_knotMask(SB), Y10
	VBROADCASTSS   ·constants+shared_perKnot(SB), Y9
	XORQ           CX, CX

loop:
	// Y0 = squared distances
	SQUARES(0, 8, X0, Y0)
	SQUARES(4, 12, X1, Y1)
	SQUARES(16, 24, X2, Y2)
	SQUARES(20, 28, X3, Y3)
	VHADDPD     Y1, Y0, Y0
	VHADDPD     Y3, Y2, Y2
	VCVTPD2PSY  Y0, X0
	VCVTPD2PSY  Y2, X2
	VINSERTF128 $1, X2, Y0, Y0
	VSQRTPS     Y0, Y1
	VMOVUPS     Y1, (R12)(CX*4)

	// Y1 = knots, Y0 = shares of the way to the next
	VPMAXUD    Y12, Y0, Y0
	VPMINUD    Y11, Y0, Y0
	VPSUBD     Y12, Y0, Y0
	VPSRLD     $const_knotShift, Y0, Y1
	VPAND      Y10, Y0, Y0
	VCVTDQ2PS  Y0, Y0
	VMULPS     Y9, Y0, Y0
	VMOVDQU    (R8)(CX*4), Y2
	VPCMPEQD   Y4, Y4, Y4
	VPXOR      Y3, Y3, Y3
	VPGATHERDD Y4, (R10)(Y2*4), Y3
	VPADDD     Y3, Y1, Y1

	// Y2 = loss at the knot, Y3 = at the next
	VPCMPEQD   Y4, Y4, Y4
	VPXOR      Y2, Y2, Y2
	VGATHERDPS Y4, (R11)(Y1*4), Y2
	VPCMPEQD   Y4, Y4, Y4
	VPXOR      Y3, Y3, Y3
	VGATHERDPS Y4, 4(R11)(Y1*4), Y3
	VSUBPS     Y2, Y3, Y3
	VMULPS     Y0, Y3, Y3
	VADDPS     Y3, Y2, Y2
	VSUBPS     Y2, Y13, Y2
	VMOVUPS    Y2, (R13)(CX*4)

	ADDQ $const_Lanes, CX
	CMPQ CX, DX
	JLT  loop
	VZEROUPPER
	RET
