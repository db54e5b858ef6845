//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "macros_amd64.h"

// TURN takes the vector (Y4, Y5) into the frame of each link, given Y10 = AlongX and Y11 = AlongY.
#define TURN(along, left) \
	VMULPS Y10, Y4, along; \
	VMULPS Y11, Y5, Y14; \
	VADDPS Y14, along, along; \
	VMULPS Y10, Y5, left; \
	VMULPS Y11, Y4, Y14; \
	VSUBPS Y14, left, left

// EACH begins a loop over the candidates, whose offsets are listed up to R9, and points R10 to each. NEXT ends it.
#define EACH(label) \
	MOVQ Fan_listed(SI), R11; \
label: \
	MOVL (R11), R10; \
	ADDQ R8, R10

#define NEXT(label) \
	ADDQ $4, R11; \
	CMPQ R11, R9; \
	JNE  label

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

// MEETS clears, in Y0, the screens from CX on whose side lies beyond a side of the run's box.
#define MEETS(side, order, offset) \
	MOVQ         side(DI), AX; \
	VBROADCASTSS (Run_Box+offset)(R8), Y14; \
	VCMPPS       order, (AX)(CX*4), Y14, Y14; \
	VANDPS       Y14, Y0, Y0

// func fanAVX2(f *Fan, screens *Screens, runs []Run)
// It is Fan.passEach. Two loops each hand fewer screens on, so that none needs a branch for them. Fan.diffract is four
// more, since the processor overlaps the turns of a short loop and not those of a long one.
TEXT ·fanAVX2(SB), NOSPLIT, $0-40
	MOVQ         f+0(FP), SI
	MOVQ         screens+8(FP), DI
	MOVQ         runs_base+16(FP), R8
	MOVQ         runs_len+24(FP), R9
	MOVQ         Fan_listed(SI), R11
	MOVQ         R11, R12                     // the end of the list
	LEAQ         ·operands+borrowed_packing(SB), R13
	VPMOVZXBD    (255*const_Lanes)(R13), Y3   // 0 to 7

run:
	MOVL         Run_First(R8), CX
	VPBROADCASTD Run_End(R8), Y2

list:
	VMOVD        CX, X1
	VPBROADCASTD X1, Y1
	VPADDD       Y3, Y1, Y0
	VPCMPGTD     Y0, Y2, Y0
	MEETS(Screens_Right, LE, 0)
	MEETS(Screens_Top, LE, 4)
	MEETS(Screens_Left, GE, 8)
	MEETS(Screens_Bottom, GE, 12)
	VMOVMSKPS    Y0, BX
	VPMOVZXBD    (R13)(BX*8), Y0
	VPADDD       Y1, Y0, Y0
	VMOVDQU      Y0, (R12)
	POPCNTL      BX, BX
	LEAQ         (R12)(BX*4), R12
	ADDL         $const_Lanes, CX
	CMPL         CX, Run_End(R8)
	JLT          list
	ADDQ         $Run__size, R8
	DECQ         R9
	JNE          run
	CMPQ         R11, R12
	JEQ          done

	MOVQ         Screens_List(DI), DI
	MOVQ         Fan_candidates(SI), R8
	MOVQ         R8, CX
	MOVQ         R11, R9                   // the end of those that are kept
	MOVL         Fan_Owner(SI), R13
	VMOVUPD      Fan_Origin(SI), X12
	VMOVUPS      Fan_AlongX(SI), Y10
	VMOVUPS      Fan_AlongY(SI), Y11
	VBROADCASTSS K(shared_magnitude), Y9
	VXORPS       Y15, Y15, Y15

sift:
	MOVL  (R11), BX
	IMULQ $Screen__size, BX
	ADDQ  DI, BX

	// Y0 = along, Y1 = left, Y2 = cos, Y3 = sin
	VMOVUPD      Screen_Centre(BX), X4
	VSUBPD       X12, X4, X4
	VCVTPD2PSX   X4, X4
	VMOVSHDUP    X4, X5
	VBROADCASTSS X4, Y4
	VBROADCASTSS X5, Y5
	TURN(Y0, Y1)
	VBROADCASTSS Screen_ForwardX(BX), Y4
	VBROADCASTSS Screen_ForwardY(BX), Y5
	TURN(Y2, Y3)
	VMOVUPS      Y0, candidate_along(CX)
	VMOVUPS      Y1, candidate_left(CX)
	VMOVUPS      Y2, candidate_cos(CX)
	VMOVUPS      Y3, candidate_sin(CX)
	MOVQ         BX, candidate_screen(CX)

	// Y6 = gap·|gap|, Y7 = nearer, Y5 = perReach
	VBROADCASTSS Screen_HalfLength(BX), Y8
	VANDPS       Y9, Y3, Y7
	VMULPS       Y8, Y7, Y7
	WITH(VADDPS, Screen_HalfWidth(BX), Y7)
	VANDPS       Y9, Y1, Y6
	VSUBPS       Y7, Y6, Y6
	VANDPS       Y9, Y6, Y7
	VMULPS       Y7, Y6, Y6
	VMOVUPS      Fan_Length(SI), Y7
	VSUBPS       Y0, Y7, Y7
	VMINPS       Y7, Y0, Y7
	VBROADCASTSS Screen_Height(BX), Y14
	VCMPPS       LT, Fan_LowerHeight(SI), Y14, Y14
	VBROADCASTSS K(shared_perLowReach), Y4
	VBROADCASTSS K(shared_perTallReach), Y5
	VBLENDVPS    Y14, Y4, Y5, Y5

	// Y6 = which lanes come close
	VSUBPS       Y8, Y7, Y4
	VMULPS       Y5, Y4, Y4
	VBROADCASTSS K(shared_two), Y14
	VCMPPS       LT, Y14, Y4, Y4
	VADDPS       Y8, Y7, Y7
	VCMPPS       GT, Y15, Y7, Y13
	WITH(VADDPS, K(shared_leastFresnel), Y7)
	VMULPS       Fan_Zone(SI), Y7, Y7
	VCMPPS       LE, Y7, Y6, Y6
	VANDPS       Y13, Y4, Y4
	VPBROADCASTD Screen_Owner(BX), Y7
	VPCMPEQD     Fan_Receiver(SI), Y7, Y7
	VANDNPS      Y4, Y7, Y4
	VANDPS       Y4, Y6, Y6
	VANDPS       Y6, Y5, Y5
	VMOVUPS      Y5, candidate_perReach(CX)

	MOVQ    CX, AX
	SUBQ    R8, AX
	MOVL    AX, (R9)
	LEAQ    4(R9), AX
	CMPL    R13, Screen_Owner(BX)
	CMOVQEQ R9, AX
	VTESTPS Y6, Y6
	CMOVQNE AX, R9
	ADDQ    $candidate__size, CX
	ADDQ    $4, R11
	CMPQ    R11, R12
	JNE     sift

	CMPQ    R9, Fan_listed(SI)
	JEQ     done
	VMOVUPS Fan_Length(SI), Y8
	VMOVUPS Fan_Near(SI), Y10
	VMOVUPS Fan_Far(SI), Y11

	EACH(place)
	MOVQ    candidate_screen(R10), BX
	VMOVUPS candidate_along(R10), Y0
	VMOVUPS candidate_left(R10), Y1
	VMOVUPS candidate_cos(R10), Y2

	// Y4 = halfAlong, Y3 = drift, Y2 = halfWidth
	VANDNPS Y2, Y9, Y3
	VXORPS  candidate_sin(R10), Y3, Y3
	VANDPS  Y9, Y2, Y2
	WITH(VMULPS, Screen_HalfLength(BX), Y3)
	VMULPS  Y14, Y2, Y4
	WITH(VMAXPS, K(shared_tiny), Y4)
	VDIVPS  Y4, Y3, Y3
	WITH(VMULPS, Screen_HalfWidth(BX), Y2)

	// Y7 = backLeft, Y1 = frontLeft
	VMINPS Y0, Y4, Y7
	VMULPS Y3, Y7, Y7
	VSUBPS Y7, Y1, Y7
	VSUBPS Y0, Y8, Y6
	VMINPS Y6, Y4, Y6
	VMULPS Y3, Y6, Y6
	VADDPS Y6, Y1, Y1

	// Y5 = back, Y4 = front, Y12 = weight, or 0 in the lanes that do not come close
	VSUBPS       Y4, Y0, Y5
	VADDPS       Y4, Y0, Y4
	VSUBPS       Y5, Y8, Y12
	VMINPS       Y12, Y4, Y12
	CLAMP(Y12)
	VMAXPS       Y15, Y5, Y5
	VMINPS       Y8, Y5, Y5
	VMAXPS       Y15, Y4, Y4
	VMINPS       Y8, Y4, Y4
	VSUBPS       Y4, Y8, Y6
	VMINPS       Y6, Y5, Y6
	VMULPS       candidate_perReach(R10), Y6, Y6
	VBROADCASTSS K(shared_two), Y14
	VSUBPS       Y6, Y14, Y6
	CLAMP(Y6)
	VMULPS       Y6, Y12, Y12
	VCMPPS       LT, candidate_perReach(R10), Y15, Y6
	VANDPS       Y6, Y12, Y12
	VMOVUPS      Y12, candidate_weight(R10)
	VMOVUPS      Y5, candidate_back(R10)
	VMOVUPS      Y4, candidate_front(R10)
	VMOVUPS      Y7, candidate_left(R10)
	VMOVUPS      Y1, candidate_frontLeft(R10)
	VMOVUPS      Y2, candidate_halfWidth(R10)
	NEXT(place)

	EACH(edges)
	// Y6 = backLeft, Y0 = backV, Y3 = frontV
	MOVQ    candidate_screen(R10), BX
	VMOVUPS candidate_back(R10), Y5
	VMOVUPS candidate_front(R10), Y4
	VMOVUPS candidate_left(R10), Y6
	VMOVUPS candidate_frontLeft(R10), Y1
	VMOVUPS candidate_halfWidth(R10), Y2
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

	VMOVUPS      Y7, candidate_leftV(R10)
	VMOVUPS      Y6, candidate_rightV(R10)
	VMOVUPS      Y5, candidate_roofV(R10)
	NEXT(edges)
	VMOVUPS      Fan_Blocked(SI), Y12

	EACH(gains)
	VMOVUPS candidate_leftV(R10), Y7
	VMOVUPS candidate_rightV(R10), Y6
	VMOVUPS candidate_roofV(R10), Y5
	VMINPS  Y6, Y7, Y0
	VMINPS  candidate_weight(R10), Y5, Y1
	VMINPS  Y1, Y0, Y0
	VCMPPS  GT, Y15, Y0, Y0
	VORPS   Y0, Y12, Y12

	// Y7 = passed
	EDGEGAIN(Y7)
	EDGEGAIN(Y6)
	EDGEGAIN(Y5)
	VADDPS Y6, Y7, Y7
	VADDPS Y5, Y7, Y7
	WITH(VMULPS, K(shared_edgeScale), Y7)
	WITH(VMAXPS, K(shared_leastPassed), Y7)
	WITH(VMINPS, K(shared_one), Y7)

	VMOVUPS Y7, candidate_passed(R10)

	// Y1 = 3t² - 2t³
	VMOVUPS      candidate_along(R10), Y2
	VDIVPS       Y8, Y2, Y2
	CLAMP(Y2)
	VMULPS       Y2, Y2, Y1
	VADDPS       Y2, Y2, Y2
	VBROADCASTSS K(shared_three), Y14
	VSUBPS       Y2, Y14, Y2
	VMULPS       Y2, Y1, Y1
	VMOVUPS      Y1, candidate_farShare(R10)
	NEXT(gains)
	VMOVUPS      Y12, Fan_Blocked(SI)

	EACH(losses)
	// Y0 = loss, by log2
	VMOVUPS      candidate_passed(R10), Y7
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
	VMULPS       candidate_weight(R10), Y0, Y0

	// Y1 = the receiver's part, Y0 = the sender's
	VMULPS       candidate_farShare(R10), Y0, Y1
	VSUBPS       Y1, Y0, Y0
	VMAXPS       Y10, Y0, Y10
	VMAXPS       Y11, Y1, Y11

	NEXT(losses)
	VMOVUPS Y10, Fan_Near(SI)
	VMOVUPS Y11, Fan_Far(SI)

done:
	VZEROUPPER
	RET

// func aimAVX2(f *Fan, e *Extent)
// It is Fan.aimEach.
TEXT ·aimAVX2(SB), NOSPLIT, $0-16
	MOVQ         f+0(FP), SI
	MOVQ         e+8(FP), DI
	VMOVUPS      Fan_AlongX(SI), Y0
	VMOVUPS      Fan_AlongY(SI), Y1
	VMOVUPS      Fan_LowerHeight(SI), Y2
	VMOVUPS      Fan_Length(SI), Y8
	VBROADCASTSS Fan_Height(SI), Y3
	REDUCE(VMINPS, Y0, X0, (Extent_Ends+0)(DI))
	REDUCE(VMINPS, Y1, X1, (Extent_Ends+4)(DI))
	REDUCE(VMAXPS, Y0, X0, (Extent_Ends+8)(DI))
	REDUCE(VMAXPS, Y1, X1, (Extent_Ends+12)(DI))
	VDIVPS       Y8, Y0, Y0
	VDIVPS       Y8, Y1, Y1
	VSUBPS       Y3, Y2, Y4
	VDIVPS       Y8, Y4, Y4
	VMINPS       Y3, Y2, Y2
	VMOVUPS      Y0, Fan_AlongX(SI)
	VMOVUPS      Y1, Fan_AlongY(SI)
	VMOVUPS      Y4, Fan_Slope(SI)
	VMOVUPS      Y2, Fan_LowerHeight(SI)
	REDUCE(VMINPS, Y2, X2, Extent_Lowest(DI))
	VXORPS       Y15, Y15, Y15
	VMINPS       Y15, Y0, Y2
	VMINPS       Y15, Y1, Y3
	VMAXPS       Y15, Y0, Y0
	VMAXPS       Y15, Y1, Y1
	REDUCE(VMINPS, Y2, X2, (Extent_Along+0)(DI))
	REDUCE(VMINPS, Y3, X3, (Extent_Along+4)(DI))
	REDUCE(VMAXPS, Y0, X0, (Extent_Along+8)(DI))
	REDUCE(VMAXPS, Y1, X1, (Extent_Along+12)(DI))
	VZEROUPPER
	RET
