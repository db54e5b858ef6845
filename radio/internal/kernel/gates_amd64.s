//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "macros_amd64.h"

// PAIR loads into y the four numbers of two entries of a table, whose indexes are at an offset from a list and 16 bytes on.
#define PAIR(table, list, offset, x, y) \
	MOVL        offset(list), AX; \
	MOVL        (offset+16)(list), BX; \
	SHLQ        $4, AX; \
	SHLQ        $4, BX; \
	VMOVUPS     (table)(AX*1), x; \
	VINSERTF128 $1, (table)(BX*1), y, y

// COLUMNS loads eight listed entries of a table, and leaves their first numbers in Y0, their second in Y1, and so on.
#define COLUMNS(table, list) \
	PAIR(table, list, 0, X0, Y0); \
	PAIR(table, list, 4, X1, Y1); \
	PAIR(table, list, 8, X2, Y2); \
	PAIR(table, list, 12, X3, Y3); \
	VUNPCKLPS Y1, Y0, Y13; \
	VUNPCKHPS Y1, Y0, Y14; \
	VUNPCKLPS Y3, Y2, Y1; \
	VUNPCKHPS Y3, Y2, Y3; \
	VUNPCKLPD Y1, Y13, Y0; \
	VUNPCKHPD Y1, Y13, Y1; \
	VUNPCKLPD Y3, Y14, Y2; \
	VUNPCKHPD Y3, Y14, Y3

// CLEARS turns a vertex (x, y) into whether the links clear it, in x, and its side, in y.
#define CLEARS(x, y) \
	WITH(VSUBPS, (GateCheck_Sender+Post_X)(SI), x); \
	WITH(VSUBPS, (GateCheck_Sender+Post_Y)(SI), y); \
	VMULPS Y4, x, Y13; \
	VMULPS Y5, y, Y14; \
	VADDPS Y14, Y13, Y13; \
	VMULPS Y4, y, y; \
	VMULPS Y5, x, x; \
	VSUBPS x, y, y; \
	VSUBPS Y13, Y7, Y14; \
	VMULPS Y14, Y13, Y13; \
	VMULPS y, y, x; \
	VMULPS Y6, x, x; \
	VMULPS Y12, Y13, Y14; \
	VADDPS Y8, Y14, Y14; \
	VCMPPS GT, Y14, x, x; \
	VCMPPS GT, Y15, Y13, Y13; \
	VANDPS Y13, x, x

// func gateCheckAVX2(h *GateCheck, gates *Gates, count int)
// It is GateCheck.runFrom for a positive multiple of eight links.
TEXT ·gateCheckAVX2(SB), NOSPLIT, $96-24
	MOVQ         h+0(FP), SI
	MOVQ         gates+8(FP), DI
	MOVQ         Gates_List(DI), R8
	MOVQ         GateCheck_Posts(SI), R9
	MOVQ         GateCheck_Nodes(SI), R10
	MOVQ         GateCheck_Witnesses(SI), R11
	VBROADCASTSS Gates_Depth(DI), Y12
	VXORPS       Y15, Y15, Y15
	XORQ         CX, CX

links:
	// The three witnesses of each link go on the stack.
	VMOVDQU      (R11), Y0
	VMOVDQU      32(R11), Y1
	VPCMPEQD     Y3, Y3, Y3
	VPSRLD       $(32-const_witnessBits), Y3, Y3
	LEAQ         witnesses-96(SP), R12
	LEAQ         96(R12), R13

unpack:
	VSHUFPS $0x88, Y1, Y0, Y2
	VPERMQ  $0xd8, Y2, Y2
	VPAND   Y3, Y2, Y2
	VMOVDQU Y2, (R12)
	VPSRLQ  $const_witnessBits, Y0, Y0
	VPSRLQ  $const_witnessBits, Y1, Y1
	ADDQ    $32, R12
	CMPQ    R12, R13
	JNE     unpack

	// (Y4, Y5) = the way, Y6 = length, Y7 = square, Y8 = least, Y9 = the receivers' Beside
	COLUMNS(R9, R10)
	WITH(VSUBPS, (GateCheck_Sender+Post_X)(SI), Y0)
	WITH(VSUBPS, (GateCheck_Sender+Post_Y)(SI), Y1)
	VMOVAPS Y0, Y4
	VMOVAPS Y1, Y5
	VMOVAPS Y2, Y9
	LOAD(GateCheck_Distances(SI), Y6)
	VMULPS  Y6, Y6, Y7
	VMOVAPS Y7, Y8
	WITH(VMULPS, Gates_LeastSquare(DI), Y8)
	VMULPS  Y6, Y8, Y8

	// Y10 has a bit for each witness that is passed, and Y11 their count.
	VPXOR Y10, Y10, Y10
	VPXOR Y11, Y11, Y11

witness:
	SUBQ $32, R12
	COLUMNS(R8, R12)
	CLEARS(Y0, Y1)
	CLEARS(Y2, Y3)
	VANDPS Y2, Y0, Y0
	VXORPS Y3, Y1, Y1
	VANDPS Y1, Y0, Y0

	// The sign of Y1 says that a post stands beside the building, or beside many.
	VMOVDQU      (R12), Y2
	VPSRLD       $1, Y2, Y2
	VPBROADCASTD (GateCheck_Sender+Post_Beside)(SI), Y3
	VPOR         Y9, Y3, Y1
	VPCMPEQD     Y2, Y3, Y3
	VPCMPEQD     Y2, Y9, Y2
	VPOR         Y2, Y1, Y1
	VPOR         Y3, Y1, Y1
	VPANDN       Y0, Y1, Y0
	VPSRAD       $31, Y0, Y0
	VPADDD       Y10, Y10, Y10
	VPSUBD       Y0, Y10, Y10
	VPSUBD       Y0, Y11, Y11
	LEAQ         witnesses-96(SP), AX
	CMPQ         R12, AX
	JNE          witness

	STORE(Y10, GateCheck_Passed(SI))
	VPCMPEQD     Y15, Y11, Y10
	VCVTDQ2PS    Y11, Y11
	WITH(VMULPS, Gates_Loss(DI), Y11)
	VBROADCASTSS K(shared_lowest), Y14
	VBLENDVPS    Y10, Y14, Y11, Y11
	STORE(Y11, GateCheck_Losses(SI))

	ADDQ $32, R10
	ADDQ $64, R11
	ADDQ $const_Lanes, CX
	CMPQ CX, count+16(FP)
	JLT  links
	VZEROUPPER
	RET
