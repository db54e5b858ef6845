//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define LT $1

// SPLAT fills the four lanes of y with a whole number.
#define SPLAT(number, x, y) \
	MOVQ         number, AX; \
	VMOVQ        AX, x; \
	VPBROADCASTQ x, y

// RECEIVER leaves in a register the offset of the receiver in a lane.
#define RECEIVER(lane, register) \
	MOVL  (4*lane)(R8)(CX*4), register; \
	IMULQ $receiver__size, register

// LIST appends the places of the lanes in AX to a list that has count entries, given X15 = CX in each lane.
#define LIST(list, count) \
	POPCNTL AX, BX; \
	SHLL    $4, AX; \
	VPADDD  (R15)(AX*1), X15, X0; \
	MOVQ    list, AX; \
	VMOVDQU X0, (AX)(count*4); \
	ADDQ    BX, count

// func powerStepAVX2(s *powerStep, count int) (locked, unsettled int)
// It is powerStep.runFrom for a positive multiple of four nodes, which must all differ.
TEXT ·powerStepAVX2(SB), NOSPLIT, $0-32
	MOVQ         s+0(FP), SI
	MOVQ         powerStep_receivers(SI), DI
	MOVQ         powerStep_nodes(SI), R8
	MOVQ         powerStep_milliwatts(SI), R9
	LEAQ         ·laneLists(SB), R15
	VBROADCASTSD powerStep_sign(SI), Y8
	VBROADCASTSD powerStep_ccaMW(SI), Y9
	VBROADCASTSD ·cbrLevel(SB), Y10
	VPBROADCASTD powerStep_edge(SI), Y11
	VPSLLQ       $32, Y11, Y11
	SPLAT($const_locked, X12, Y12)
	SPLAT($const_deaf, X13, Y13)
	VPOR         Y12, Y13, Y13
	VPXOR        Y14, Y14, Y14
	VPXOR        X15, X15, X15
	MOVL         $const_carrierLanes, AX
	VMOVD        AX, X7
	VPBROADCASTD X7, X7
	XORQ         CX, CX
	XORQ         R10, R10
	XORQ         R11, R11

loop:
	// Y2 = the totals before, Y3 = the states with cbrEdges above them
	RECEIVER(0, BX)
	RECEIVER(1, DX)
	RECEIVER(2, R12)
	RECEIVER(3, R13)
	VMOVUPD     (DI)(BX*1), X0
	VMOVUPD     (DI)(DX*1), X1
	VINSERTF128 $1, (DI)(R12*1), Y0, Y0
	VINSERTF128 $1, (DI)(R13*1), Y1, Y1
	VUNPCKLPD   Y1, Y0, Y2
	VUNPCKHPD   Y1, Y0, Y3

	// Y4 = the totals after
	VCVTPS2PD (R9)(CX*4), Y4
	VMULPD    Y8, Y4, Y4
	VADDPD    Y4, Y2, Y4
	VCMPPD    LT, Y10, Y2, Y0
	VCMPPD    LT, Y10, Y4, Y1
	VPXOR     Y1, Y0, Y0
	VPAND     Y11, Y0, Y0
	VPADDD    Y0, Y3, Y3

	VUNPCKLPD    Y3, Y4, Y0
	VUNPCKHPD    Y3, Y4, Y1
	VMOVUPD      X0, (DI)(BX*1)
	VMOVUPD      X1, (DI)(DX*1)
	VEXTRACTF128 $1, Y0, (DI)(R12*1)
	VEXTRACTF128 $1, Y1, (DI)(R13*1)

	VPAND     Y12, Y3, Y1
	VPCMPGTQ  Y14, Y1, Y1
	VMOVMSKPD Y1, AX
	LIST(powerStep_locked(SI), R10)

	// Y4 = idle. The sign of Y3 is then busy.
	VCMPPD    LT, Y9, Y4, Y4
	VPAND     Y13, Y3, Y1
	VPCMPEQQ  Y14, Y1, Y1
	VPAND     Y1, Y4, Y4
	VPSLLQ    $63, Y3, Y3
	VPXOR     Y4, Y3, Y3
	VMOVMSKPD Y3, AX
	XORL      $(1<<const_carrierLanes-1), AX
	LIST(powerStep_unsettled(SI), R11)

	VPADDD X7, X15, X15
	ADDQ   $const_carrierLanes, CX
	CMPQ   CX, count+8(FP)
	JLT    loop
	MOVQ   R10, locked+16(FP)
	MOVQ   R11, unsettled+24(FP)
	VZEROUPPER
	RET
