//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "macros_amd64.h"

// func fadingAVX2(f *Fading, out *Powers, count int)
// It is Fading.runFrom for a positive multiple of eight links.
TEXT ·fadingAVX2(SB), NOSPLIT, $0-24
	MOVQ         f+0(FP), SI
	MOVQ         out+8(FP), DI
	MOVQ         count+16(FP), DX
	MOVQ         Powers_DBm(DI), R8
	VPBROADCASTD ·operands+borrowed_one(SB), Y12

	EVERY(draw)
	LOAD(Fading_Fades(SI), Y3)
	STEP(Fading_Key(SI), Y3)
	LOADBYTES(Fading_Shapes(SI), Y4)
	VPSLLD       $(const_tailShift+1), Y4, Y4
	VPADDD       Y4, Y3, Y3
	VMOVDQU      Y3, (R8)(CX*4)
	NEXT8(draw)

	// Y2 = dBm, Y6 = which links are alive
	EVERY(fade)
	LOOKUP(Fading_Gains(SI), R8, Y2)
	LOAD(Fading_MeansDBm(SI), Y6)
	VADDPS       Y6, Y2, Y2
	VBROADCASTSS Fading_WeakestDBm(SI), Y14
	VCMPPS       GE, Y14, Y6, Y6
	VBROADCASTSS ·constants+shared_dead(SB), Y14
	VBLENDVPS    Y6, Y2, Y14, Y2
	VMOVUPS      Y2, (R8)(CX*4)
	STORE(Y6, Powers_Milliwatts(DI))
	NEXT8(fade)

	// Y3 = milliwatts, by Linear
	EVERY(linear)
	LOAD(Powers_Milliwatts(DI), Y6)
	VBROADCASTSS ·constants+shared_faintest(SB), Y7
	VMAXPS       (R8)(CX*4), Y7, Y7
	WITH(VMULPS, ·constants+shared_octavesPerDB(SB), Y7)
	WITH(VADDPS, ·constants+shared_exponentBias(SB), Y7)
	VCVTTPS2DQ   Y7, Y8
	VCVTDQ2PS    Y8, Y3
	VSUBPS       Y3, Y7, Y7
	VBROADCASTSS ·constants+shared_exp2+16(SB), Y3
	VMULPS       Y7, Y3, Y3
	WITH(VADDPS, ·constants+shared_exp2+12(SB), Y3)
	VMULPS       Y7, Y3, Y3
	WITH(VADDPS, ·constants+shared_exp2+8(SB), Y3)
	VMULPS       Y7, Y3, Y3
	WITH(VADDPS, ·constants+shared_exp2+4(SB), Y3)
	VMULPS       Y7, Y3, Y3
	WITH(VADDPS, ·constants+shared_exp2+0(SB), Y3)
	VPSLLD       $23, Y8, Y8
	VMULPS       Y8, Y3, Y3
	VANDPS       Y6, Y3, Y3
	STORE(Y3, Powers_Milliwatts(DI))
	NEXT8(linear)
	VZEROUPPER
	RET
