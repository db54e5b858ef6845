//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "macros_amd64.h"

#define K(name) ·constants+name(SB)

// FRAME leaves, for the screen at BX: Y0 = along, Y1 = left, Y2 = cos, Y3 = sin.
// It needs X12 = the origin, Y10 = AlongX and Y11 = AlongY.
#define FRAME \
	VMOVUPD      Screen_Centre(BX), X4; \
	VSUBPD       X12, X4, X4; \
	VCVTPD2PSX   X4, X4; \
	VMOVSHDUP    X4, X5; \
	VBROADCASTSS X4, Y4; \
	VBROADCASTSS X5, Y5; \
	VMULPS       Y10, Y4, Y0; \
	VMULPS       Y11, Y5, Y14; \
	VADDPS       Y14, Y0, Y0; \
	VMULPS       Y10, Y5, Y1; \
	VMULPS       Y11, Y4, Y14; \
	VSUBPS       Y14, Y1, Y1; \
	VBROADCASTSS Screen_ForwardX(BX), Y4; \
	VBROADCASTSS Screen_ForwardY(BX), Y5; \
	VMULPS       Y10, Y5, Y3; \
	VMULPS       Y11, Y4, Y14; \
	VSUBPS       Y14, Y3, Y3

// CLOSE follows FRAME, and leaves in Y6 the lanes that come close to the screen. It needs Y9 = all bits but the sign.
#define CLOSE \
	VBROADCASTSS Screen_HalfLength(BX), Y8; \
	VANDPS       Y9, Y3, Y7; \
	VMULPS       Y8, Y7, Y7; \
	WITH(VADDPS, Screen_HalfWidth(BX), Y7); \
	VANDPS       Y9, Y1, Y6; \
	VSUBPS       Y7, Y6, Y6; \
	VANDPS       Y9, Y6, Y7; \
	VMULPS       Y7, Y6, Y6; \
	VMOVUPS      Fan_Length(SI), Y7; \
	VSUBPS       Y0, Y7, Y7; \
	VMINPS       Y7, Y0, Y7; \
	VADDPS       Y8, Y7, Y7; \
	VCMPPS       GT, Y15, Y7, Y13; \
	WITH(VADDPS, K(shared_leastFresnel), Y7); \
	VMULPS       Fan_Zone(SI), Y7, Y7; \
	VCMPPS       LE, Y7, Y6, Y6; \
	VANDPS       Y13, Y6, Y6; \
	VPBROADCASTD Screen_Owner(BX), Y7; \
	VPCMPEQD     Fan_Receiver(SI), Y7, Y7; \
	VANDNPS      Y6, Y7, Y6

#define CLAMP(y) \
	VMAXPS Y15, y, y; \
	WITH(VMINPS, K(shared_one), y)

// VPERMETRE is Fan.vPerMetre, given Y8 = lengths.
#define VPERMETRE(at, y) \
	VSUBPS       at, Y8, y; \
	VMULPS       at, y, y; \
	VBROADCASTSS K(shared_leastFresnel), Y14; \
	VMULPS       Y8, Y14, Y14; \
	VMAXPS       Y14, y, y; \
	VBROADCASTSS Fan_TwoOverWavelength(SI), Y14; \
	VMULPS       Y8, Y14, Y14; \
	VDIVPS       y, Y14, y; \
	VSQRTPS      y, y

// EDGEGAIN is edgeGain, in place.
#define EDGEGAIN(y) \
	WITH(VSUBPS, K(shared_tenth), y); \
	VMULPS  y, y, Y13; \
	WITH(VADDPS, K(shared_one), Y13); \
	VSQRTPS Y13, Y13; \
	VSUBPS  y, Y13, y; \
	VMULPS  y, y, y

// func fanAVX2(f *Fan, screens *Screen, runs []Run)
// It is Fan.passEach. A first loop lists, without a branch, the screens that any lane comes close to.
TEXT ·fanAVX2(SB), NOSPLIT, $128-40
	MOVQ         f+0(FP), SI
	MOVQ         screens+8(FP), DI
	MOVQ         runs_base+16(FP), R8
	MOVQ         runs_len+24(FP), R9
	MOVQ         Fan_candidates(SI), R10
	MOVL         Fan_Owner(SI), R13
	XORQ         CX, CX                    // candidates
	VMOVUPD      Fan_Origin(SI), X12
	VMOVUPS      Fan_AlongX(SI), Y10
	VMOVUPS      Fan_AlongY(SI), Y11
	VBROADCASTSS K(shared_magnitude), Y9
	VXORPS       Y15, Y15, Y15

run:
	MOVL  Run_First(R8), R11
	MOVL  Run_End(R8), R12
	IMULQ $Screen__size, R11
	IMULQ $Screen__size, R12
	CMPQ  R11, R12
	JGE   nextRun

sift:
	LEAQ    (DI)(R11*1), BX
	FRAME
	CLOSE
	XORL    AX, AX
	XORL    DX, DX
	VTESTPS Y6, Y6
	SETNE   AL
	CMPL    R13, Screen_Owner(BX)
	SETNE   DL
	ANDL    DX, AX
	MOVL    R11, (R10)(CX*4)
	ADDQ    AX, CX
	ADDQ    $Screen__size, R11
	CMPQ    R11, R12
	JLT     sift

nextRun:
	ADDQ  $Run__size, R8
	DECQ  R9
	JNE   run
	TESTQ CX, CX
	JEQ   done

diffract:
	MOVL    (R10), BX
	ADDQ    DI, BX
	FRAME
	VMULPS  Y10, Y4, Y2
	VMULPS  Y11, Y5, Y14
	VADDPS  Y14, Y2, Y2
	CLOSE
	VMOVUPS Y6, close-32(SP)
	VMOVUPS Y0, along-64(SP)

	// Y4 = halfAlong, Y3 = drift, Y2 = halfWidth
	VANDNPS Y2, Y9, Y14
	VXORPS  Y14, Y3, Y3
	VANDPS  Y9, Y2, Y2
	VMULPS  Y8, Y2, Y4
	WITH(VMAXPS, K(shared_tiny), Y4)
	VMULPS  Y8, Y3, Y3
	VDIVPS  Y4, Y3, Y3
	WITH(VMULPS, Screen_HalfWidth(BX), Y2)

	// Y5 = back, Y4 = front, Y7 = weight
	VMOVUPS Fan_Length(SI), Y8
	VSUBPS  Y4, Y0, Y5
	VADDPS  Y4, Y0, Y4
	VSUBPS  Y5, Y8, Y7
	VMINPS  Y7, Y4, Y7
	CLAMP(Y7)
	VANDPS  Y6, Y7, Y7
	VMOVUPS Y7, weight-96(SP)
	VMAXPS  Y15, Y5, Y5
	VMINPS  Y8, Y5, Y5
	VMAXPS  Y15, Y4, Y4
	VMINPS  Y8, Y4, Y4

	// The weight of a low vehicle.
	VSUBPS       Y4, Y8, Y6
	VMINPS       Y6, Y5, Y6
	VBROADCASTSS K(shared_lowReach), Y14
	VSUBPS       Y6, Y14, Y6
	WITH(VMULPS, K(shared_perLowTaper), Y6)
	CLAMP(Y6)
	VMULPS       Y7, Y6, Y6
	VBROADCASTSS Screen_Height(BX), Y14
	VCMPPS       LT, Fan_LowerHeight(SI), Y14, Y14
	VBLENDVPS    Y14, Y6, Y7, Y7
	VMOVUPS      Y7, tapered-128(SP)

	// Y6 = backLeft, Y1 = frontLeft, Y0 = backV, Y3 = frontV
	VSUBPS Y0, Y5, Y6
	VMULPS Y3, Y6, Y6
	VADDPS Y1, Y6, Y6
	VSUBPS Y0, Y4, Y7
	VMULPS Y3, Y7, Y7
	VADDPS Y7, Y1, Y1
	VPERMETRE(Y5, Y0)
	VPERMETRE(Y4, Y3)

	// Y7 = leftV, Y6 = rightV, Y5 = roofV
	VADDPS       Y6, Y2, Y7
	VMULPS       Y0, Y7, Y7
	VADDPS       Y1, Y2, Y14
	VMULPS       Y3, Y14, Y14
	VMAXPS       Y14, Y7, Y7
	VSUBPS       Y6, Y2, Y6
	VMULPS       Y0, Y6, Y6
	VSUBPS       Y1, Y2, Y14
	VMULPS       Y3, Y14, Y14
	VMAXPS       Y14, Y6, Y6
	VBROADCASTSS Screen_Height(BX), Y2
	WITH(VSUBPS, Fan_Height(SI), Y2)
	VMULPS       Fan_Slope(SI), Y5, Y5
	VSUBPS       Y5, Y2, Y5
	VMULPS       Y0, Y5, Y5
	VMULPS       Fan_Slope(SI), Y4, Y4
	VSUBPS       Y4, Y2, Y4
	VMULPS       Y3, Y4, Y4
	VMAXPS       Y4, Y5, Y5

	VMINPS  Y6, Y7, Y0
	VMINPS  weight-96(SP), Y5, Y1
	VMINPS  Y1, Y0, Y0
	VCMPPS  GT, Y15, Y0, Y0
	VORPS   Fan_Blocked(SI), Y0, Y0
	VMOVUPS Y0, Fan_Blocked(SI)

	// Y7 = passed
	EDGEGAIN(Y7)
	EDGEGAIN(Y6)
	EDGEGAIN(Y5)
	VADDPS Y6, Y7, Y7
	VADDPS Y5, Y7, Y7
	WITH(VMULPS, K(shared_edgeScale), Y7)
	WITH(VMAXPS, K(shared_leastPassed), Y7)
	WITH(VMINPS, K(shared_one), Y7)

	// Y0 = loss, by log2
	VPSRLD       $23, Y7, Y0
	VCVTDQ2PS    Y0, Y0
	WITH(VSUBPS, K(shared_exponentBias), Y0)
	WITH(VANDPS, K(shared_mantissa), Y7)
	WITH(VORPS, K(shared_one), Y7)
	VSUBPS       Y14, Y7, Y7
	VBROADCASTSS K(shared_log2+12), Y1
	VMULPS       Y7, Y1, Y1
	WITH(VADDPS, K(shared_log2+8), Y1)
	VMULPS       Y7, Y1, Y1
	WITH(VADDPS, K(shared_log2+4), Y1)
	VMULPS       Y7, Y1, Y1
	WITH(VADDPS, K(shared_log2+0), Y1)
	VMULPS       Y7, Y1, Y1
	VADDPS       Y1, Y0, Y0
	WITH(VMULPS, K(shared_lossPerOctave), Y0)
	VMULPS       tapered-128(SP), Y0, Y0
	VANDPS       close-32(SP), Y0, Y0

	// Y1 = the receiver's part, Y0 = the sender's
	VMOVUPS      along-64(SP), Y2
	VDIVPS       Y8, Y2, Y2
	CLAMP(Y2)
	VMULPS       Y2, Y2, Y1
	VADDPS       Y2, Y2, Y2
	VBROADCASTSS K(shared_three), Y14
	VSUBPS       Y2, Y14, Y2
	VMULPS       Y2, Y1, Y1
	VMULPS       Y0, Y1, Y1
	VSUBPS       Y1, Y0, Y0
	VMAXPS       Fan_Near(SI), Y0, Y0
	VMOVUPS      Y0, Fan_Near(SI)
	VMAXPS       Fan_Far(SI), Y1, Y1
	VMOVUPS      Y1, Fan_Far(SI)

	ADDQ $4, R10
	DECQ CX
	JNE  diffract

done:
	VZEROUPPER
	RET
