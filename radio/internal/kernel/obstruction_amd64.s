//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "macros_amd64.h"

// SHARE turns a loss in y into its share of BlendDB, up to 1.
#define SHARE(y) \
	WITH(VANDPS, K(shared_magnitude), y); \
	WITH(VMULPS, K(shared_perBlendDB), y); \
	WITH(VMINPS, K(shared_one), y)

// func obstructAVX2(m *Means, o *Obstruction, s *Sigmas, deviations []float32)
// It is Means.obstructFrom for as many links as there are deviations, a positive multiple of eight.
TEXT ·obstructAVX2(SB), NOSPLIT, $0-48
	MOVQ         m+0(FP), SI
	MOVQ         o+8(FP), DI
	MOVQ         s+16(FP), BX
	MOVQ         deviations_base+24(FP), R8
	VBROADCASTSS Sigmas_LOS(BX), Y10
	VBROADCASTSS Sigmas_Vehicle(BX), Y11
	VBROADCASTSS Sigmas_Building(BX), Y12
	VSUBPS       Y10, Y11, Y11
	XORQ         CX, CX

loop:
	// Y0 = buildings, Y2 = vehicles, Y3 = the level
	LOAD(Obstruction_Direct(DI), Y0)
	LOAD(Obstruction_Corner(DI), Y1)
	LOAD(Obstruction_Vehicles(DI), Y2)
	VMINPS Y1, Y0, Y0
	VMAXPS Y2, Y1, Y1
	VSUBPS Y0, Y1, Y1
	VMINPS Y1, Y2, Y2
	LOAD(Means_Open(SI), Y3)
	VSUBPS Y0, Y3, Y3
	STORE(Y3, Means_PastBuildings(SI))
	VSUBPS Y2, Y3, Y3
	STORE(Y3, Means_PastVehicles(SI))

	// Y2 = sigma
	SHARE(Y0)
	SHARE(Y2)
	VMULPS Y11, Y2, Y2
	VADDPS Y10, Y2, Y2
	VSUBPS Y2, Y12, Y1
	VMULPS Y0, Y1, Y1
	VADDPS Y1, Y2, Y2
	VMULPS (R8)(CX*4), Y2, Y2
	VSUBPS Y2, Y3, Y3
	STORE(Y3, Means_Shadowed(SI))

	ADDQ $const_Lanes, CX
	CMPQ CX, deviations_len+32(FP)
	JLT  loop
	VZEROUPPER
	RET

// LIST appends to an array, which has count entries, the places of the lanes that are set in y.
// It needs R12 = packing, and Y12 = CX in each lane.
#define LIST(y, array, count) \
	VMOVMSKPS y, BX; \
	VPMOVZXBD (R12)(BX*8), Y14; \
	VPADDD    Y12, Y14, Y14; \
	MOVQ      array, AX; \
	VMOVDQU   Y14, (AX)(count*4); \
	POPCNTL   BX, BX; \
	ADDQ      BX, count

// func sortingAVX2(s *Sorting, o *Obstruction, count int) (live, dead int)
// It is Sorting.runFrom for a positive multiple of eight links.
TEXT ·sortingAVX2(SB), NOSPLIT, $0-40
	MOVQ         s+0(FP), SI
	MOVQ         o+8(FP), DI
	LEAQ         ·operands+borrowed_packing(SB), R12
	VBROADCASTSS Sorting_Shortest(SI), Y10
	VBROADCASTSS Sorting_Horizon(SI), Y11
	VPXOR        Y15, Y15, Y15
	XORQ         CX, CX
	XORQ         R8, R8
	XORQ         R9, R9

loop:
	// Y0 = alive, Y1 = apart, Y2 = within the horizon and clear
	VMOVD        CX, X12
	VPBROADCASTD X12, Y12
	LOAD(Obstruction_Direct(DI), Y0)
	LOAD(Obstruction_Corner(DI), Y1)
	LOAD(Sorting_Budgets(SI), Y2)
	VMINPS       Y1, Y0, Y0
	VCMPPS       LE, Y2, Y0, Y0
	LOAD(Sorting_Distances(SI), Y2)
	VCMPPS       GT, Y10, Y2, Y1
	VCMPPS       LE, Y11, Y2, Y2
	LOADBYTES(Obstruction_Sights(DI), Y3)
	VPCMPEQD     Y15, Y3, Y3
	VPAND        Y3, Y2, Y2
	VPAND        Y1, Y2, Y2
	VPANDN       Y2, Y0, Y2
	VPAND        Y1, Y0, Y0
	LIST(Y0, Sorting_Live(SI), R8)
	LIST(Y2, Sorting_SightOnly(SI), R9)

	ADDQ $const_Lanes, CX
	CMPQ CX, count+16(FP)
	JLT  loop
	MOVQ R8, live+24(FP)
	MOVQ R9, dead+32(FP)
	VZEROUPPER
	RET

// func atMostAVX2(values, limits []float32, places []int32) (count int)
// It is AtMost for a positive multiple of eight values.
TEXT ·atMostAVX2(SB), NOSPLIT, $0-80
	LEAQ ·operands+borrowed_packing(SB), R12
	XORQ CX, CX
	XORQ R8, R8

loop:
	VMOVD        CX, X12
	VPBROADCASTD X12, Y12
	LOAD(values_base+0(FP), Y0)
	LOAD(limits_base+24(FP), Y1)
	VCMPPS       LE, Y1, Y0, Y0
	LIST(Y0, places_base+48(FP), R8)

	ADDQ $const_Lanes, CX
	CMPQ CX, values_len+8(FP)
	JLT  loop
	MOVQ R8, count+72(FP)
	VZEROUPPER
	RET
