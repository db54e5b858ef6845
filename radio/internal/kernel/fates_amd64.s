//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "macros_amd64.h"

// BLAME sets the fate in Y5 wherever a level meets the need in Y4.
#define BLAME(level, fate) \
	VCMPPS       GE, Y4, level, Y13; \
	VPBROADCASTD fate, Y14; \
	VBLENDVPS    Y13, Y14, Y5, Y5

// SELECT finds the lanes whose power, in Y2, is at least a limit: BX counts them, and Y13 lists them.
#define SELECT(limit) \
	VCMPPS    GE, limit, Y2, Y13; \
	VMOVMSKPS Y13, BX; \
	VPMOVZXBD (R12)(BX*8), Y13; \
	POPCNTL   BX, BX

// func fatesAVX2(f *Fates, means *Means, powers *Powers, out *Arrivals, count int) (heard, candidates int)
// It is Fates.runFrom for a positive multiple of eight nodes.
TEXT ·fatesAVX2(SB), NOSPLIT, $0-56
	MOVQ         f+0(FP), SI
	MOVQ         means+8(FP), R10
	MOVQ         powers+16(FP), R11
	MOVQ         out+24(FP), DI
	MOVQ         count+32(FP), DX
	LEAQ         ·operands+borrowed_packing(SB), R12
	MOVQ         Arrivals_HeardMilliwatts(DI), R13
	XORQ         R8, R8                          // heard
	XORQ         R9, R9                          // candidates
	VPBROADCASTD ·operands+borrowed_one(SB), Y12
	VPMOVZXBD    (255*const_Lanes)(R12), Y11     // the places of the nodes in hand
	VPSLLD       $3, Y12, Y10                    // 8
	VBROADCASTSS Fates_FloorDBm(SI), Y9

	EVERY(draw)
	LOAD(Means_Nodes(R10), Y4)
	STEP(Fates_Key(SI), Y4)
	VMOVDQU Y4, (R13)(CX*4)
	NEXT8(draw)

	EVERY(allow)
	LOOKUP(Fates_Hazards(SI), R13, Y3)
	STORE(Y3, Arrivals_Bearable(DI))
	LOOKUP(Fates_Exponential(SI), R13, Y3)
	WITH(VSUBPS, Fates_ExposureDB(SI), Y3)
	WITH(VSUBPS, ·operands+borrowed_leastAllowance(SB), Y3)
	WITH(VMULPS, ·operands+borrowed_needsPerDB(SB), Y3)
	VCVTTPS2DQ Y3, Y3
	VPXOR      Y14, Y14, Y14
	VPMAXSD    Y14, Y3, Y3
	WITH(VPMINSD, ·operands+borrowed_lastNeed(SB), Y3)
	VMOVDQU    Y3, (R13)(CX*4)
	NEXT8(allow)

	// Y0 = nodes, Y1 = least power to lock on, Y2 = power, Y6 = power over open ground
	EVERY(blame)
	LOAD(Means_Nodes(R10), Y0)
	LOAD(Fates_LockDBm(SI), Y1)
	LOAD(Powers_DBm(R11), Y2)
	LOAD(Means_Open(R10), Y6)

	// Y5 = fates. Where no lane has the power to lock on, even over open ground, all are lost to range.
	VPBROADCASTD ·operands+borrowed_tooFar(SB), Y5
	VMAXPS       Y2, Y6, Y4
	VCMPPS       GE, Y1, Y4, Y4
	VTESTPS      Y4, Y4
	JEQ          codes

	// Y4 = needs
	LOOKUP(Fates_Needs(SI), R13, Y4)
	LOAD(Fates_NoiseDBm(SI), Y3)
	VADDPS Y3, Y4, Y4
	VMAXPS Y1, Y4, Y4

	BLAME(Y6, ·operands+borrowed_building(SB))
	LOAD(Means_PastBuildings(R10), Y7)
	BLAME(Y7, ·operands+borrowed_vehicle(SB))
	LOAD(Means_PastVehicles(R10), Y7)
	BLAME(Y7, ·operands+borrowed_fading(SB))
	BLAME(Y2, ·operands+borrowed_collision(SB))

codes:
	// Y5 = codes, by tally.NewCode
	LOADBYTES(Means_Sights(R10), Y7)
	VPSLLD       $const_sightShift, Y7, Y7
	VPOR         Y7, Y5, Y5
	LOAD(Means_Distances(R10), Y7)
	VBROADCASTSS Fates_IntendedRange(SI), Y8
	VCMPPS       LE, Y8, Y7, Y8
	WITH(VPAND, ·operands+borrowed_intended(SB), Y8)
	VPOR         Y8, Y5, Y5
	WITH(VDIVPS, ·operands+borrowed_binMetres(SB), Y7)
	VCVTTPS2DQ   Y7, Y7
	WITH(VPMINUD, ·operands+borrowed_lastBin(SB), Y7)
	VPSLLD       $const_binShift, Y7, Y7
	VPOR         Y7, Y5, Y5
	VEXTRACTI128 $1, Y5, X7
	VPACKUSDW    X7, X5, X5
	MOVQ         Arrivals_Codes(DI), AX
	VMOVDQU      X5, (AX)(CX*2)

	LOAD(Powers_Milliwatts(R11), Y3)
	SELECT(Y9)
	APPEND(Y0, Arrivals_Heard(DI), R8)
	APPEND(Y3, Arrivals_HeardMilliwatts(DI), R8)
	ADDQ BX, R8
	SELECT(Y1)
	APPEND(Y11, Arrivals_Candidates(DI), R9)
	ADDQ BX, R9

	VPADDD Y10, Y11, Y11
	NEXT8(blame)
	MOVQ   R8, heard+40(FP)
	MOVQ   R9, candidates+48(FP)
	VZEROUPPER
	RET
