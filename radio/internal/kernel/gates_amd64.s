//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "macros_amd64.h"

// COUNTS sets the two bits of a gate in R13 unless either post stands beside its building. AX has the gate,
// R11 the sender's Beside and R12 the receiver's.
#define COUNTS(bits) \
	SHRL    $1, AX; \
	MOVL    R13, DX; \
	ANDL    $~bits, DX; \
	CMPL    AX, R11; \
	CMOVLEQ DX, R13; \
	CMPL    AX, R12; \
	CMOVLEQ DX, R13

// WITNESS leaves the next gate of BX in AX, and its vertices in x.
#define WITNESS(x) \
	MOVL    BX, AX; \
	ANDL    $(1<<const_witnessBits-1), AX; \
	SHRQ    $const_witnessBits, BX; \
	LEAQ    (AX)(AX*1), DX; \
	VMOVUPS (R8)(DX*8), x

// func hearingAVX2(h *Hearing, gates *Gates)
// It is Hearing.runEach for at least one link. The lanes are the vertices of one link's gates.
TEXT ·hearingAVX2(SB), NOSPLIT, $0-16
	MOVQ         h+0(FP), SI
	MOVQ         gates+8(FP), DI
	MOVQ         Gates_List(DI), R8
	VBROADCASTSS Gates_Depth(DI), Y12
	VBROADCASTSS Gates_LeastSquare(DI), Y11
	VBROADCASTSS (Hearing_Sender+Post_X)(SI), Y10
	VBROADCASTSS (Hearing_Sender+Post_Y)(SI), Y9
	MOVL         (Hearing_Sender+Post_Beside)(SI), R11
	MOVQ         Hearing_Posts(SI), DI
	MOVQ         Hearing_Nodes(SI), R9
	MOVQ         Hearing_Witnesses(SI), R10
	VXORPS       Y15, Y15, Y15
	XORQ         CX, CX

loop:
	// Y0, Y1 = the way, Y2 = its length
	MOVL         (R9)(CX*4), AX
	IMULQ        $Post__size, AX
	VBROADCASTSS Post_X(DI)(AX*1), Y0
	VBROADCASTSS Post_Y(DI)(AX*1), Y1
	MOVL         Post_Beside(DI)(AX*1), R12
	VSUBPS       Y10, Y0, Y0
	VSUBPS       Y9, Y1, Y1
	MOVQ         Hearing_Distances(SI), AX
	VBROADCASTSS (AX)(CX*4), Y2

	// R13 has a bit for each vertex that may count. Y3, Y4 = x and y of the vertices, from the sender.
	MOVL        R11, R13
	ORL         R12, R13
	NOTL        R13
	SARL        $31, R13
	MOVQ        (R10)(CX*8), BX
	WITNESS(X5)
	COUNTS(3)
	WITNESS(X6)
	COUNTS(12)
	WITNESS(X7)
	COUNTS(48)
	VINSERTF128 $1, X7, Y5, Y5
	VSHUFPS     $0x88, Y6, Y5, Y3
	VSHUFPS     $0xdd, Y6, Y5, Y4
	VSUBPS      Y10, Y3, Y3
	VSUBPS      Y9, Y4, Y4

	// Y5 = along, Y6 = left, Y7 = square
	VMULPS Y0, Y3, Y5
	VMULPS Y1, Y4, Y14
	VADDPS Y14, Y5, Y5
	VMULPS Y0, Y4, Y6
	VMULPS Y1, Y3, Y14
	VSUBPS Y14, Y6, Y6
	VMULPS Y2, Y2, Y7

	// Y5 = room, Y7 = what left²·length must pass
	VSUBPS    Y5, Y7, Y14
	VMULPS    Y14, Y5, Y5
	VMULPS    Y11, Y7, Y7
	VMULPS    Y2, Y7, Y7
	VMULPS    Y12, Y5, Y14
	VADDPS    Y14, Y7, Y7
	VMULPS    Y6, Y6, Y3
	VMULPS    Y2, Y3, Y3
	VCMPPS    GT, Y7, Y3, Y3
	VCMPPS    GT, Y15, Y5, Y5
	VANDPS    Y5, Y3, Y3
	VMOVMSKPS Y3, AX
	VMOVMSKPS Y6, BX

	// A gate is passed if both its vertices count, and lie on different sides.
	ANDL    R13, AX
	MOVL    AX, DX
	SHRL    $1, DX
	ANDL    DX, AX
	MOVL    BX, DX
	SHRL    $1, DX
	XORL    DX, BX
	ANDL    BX, AX
	ANDL    $0x15, AX
	POPCNTL AX, AX
	MOVQ    Hearing_Passed(SI), DX
	MOVB    AX, (DX)(CX*1)

	INCQ CX
	CMPQ CX, (Hearing_Nodes+8)(SI)
	JLT  loop
	VZEROUPPER
	RET
