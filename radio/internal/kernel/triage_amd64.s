//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "macros_amd64.h"

// BUDGET turns the shadowing in y into the budget of the levels in Y0.
#define BUDGET(y) \
	WITH(VADDPS, Triage_WeakestDBm(SI), y); \
	WITH(VMINPS, Triage_LockDBm(SI), y); \
	VSUBPS y, Y0, y

// func triageAVX2(t *Triage, count int) (kept int)
// It is Triage.runFrom for a positive multiple of eight links.
TEXT ·triageAVX2(SB), NOSPLIT, $0-24
	MOVQ   t+0(FP), SI
	MOVQ   count+8(FP), DX
	LEAQ   ·operands+borrowed_packing(SB), R12
	XORQ   CX, CX
	XORQ   R8, R8
	VXORPS Y15, Y15, Y15

loop:
	LOAD(Triage_Open(SI), Y0)
	LOAD(Triage_Deviations(SI), Y1)
	LOAD(Triage_Distances(SI), Y2)
	LOAD(Triage_Nodes(SI), Y3)
	LOAD(Triage_PathLevels(SI), Y4)
	VBROADCASTSS Triage_PowerDBm(SI), Y14
	VSUBPS       Y4, Y14, Y4

	// Y5 = budgets, Y6 = the same in the open
	VMOVAPS      Y1, Y5
	VMOVAPS      Y1, Y6
	WITH(VMULPS, Triage_MiddleSigma(SI), Y5)
	WITH(VANDPS, K(shared_magnitude), Y6)
	WITH(VMULPS, Triage_SigmaSpread(SI), Y6)
	VSUBPS       Y6, Y5, Y5
	BUDGET(Y5)
	VMOVAPS      Y1, Y6
	WITH(VMULPS, Triage_OpenSigma(SI), Y6)
	BUDGET(Y6)
	VCMPPS       LT, Y15, Y6, Y7
	VBROADCASTSS Triage_BlendDB(SI), Y14
	VCMPPS       LT, Y14, Y5, Y8
	VANDPS       Y8, Y7, Y7
	VBLENDVPS    Y7, Y6, Y5, Y5

	VCMPPS       GE, Y15, Y5, Y7
	VBROADCASTSS Triage_Radius(SI), Y14
	VCMPPS       LE, Y14, Y2, Y8
	VORPS        Y8, Y7, Y7
	VMOVMSKPS    Y7, BX
	VPMOVZXBD    (R12)(BX*8), Y13
	POPCNTL      BX, BX
	APPEND(Y0, Triage_Open(SI), R8)
	APPEND(Y1, Triage_Deviations(SI), R8)
	APPEND(Y2, Triage_Distances(SI), R8)
	APPEND(Y3, Triage_Nodes(SI), R8)
	APPEND(Y4, Triage_PathLosses(SI), R8)
	APPEND(Y5, Triage_Budgets(SI), R8)
	ADDQ         BX, R8

	ADDQ $const_Lanes, CX
	CMPQ CX, DX
	JLT  loop
	MOVQ R8, kept+16(FP)
	VZEROUPPER
	RET
