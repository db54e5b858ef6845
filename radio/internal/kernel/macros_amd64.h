// Y13 and Y14 are scratch for these macros, AX points to the array in hand, and CX is the place in it.
#define LT $1
#define LE $2
#define GE $13
#define GT $14

// WITH does y = y op a number in memory.
#define WITH(op, number, y) \
	VPBROADCASTD number, Y14; \
	op           Y14, y, y

#define FOLD(bits, y) \
	VPSRLD bits, y, Y14; \
	VPXOR  Y14, y, y

// STEP turns a number in y into the place in a Gamma that Draw reads for Random(key, number), given Y12 = 1.
#define STEP(key, y) \
	WITH(VPMULLD, ·constants+shared_stride(SB), y); \
	WITH(VPADDD, key, y); \
	FOLD($16, y); \
	WITH(VPMULLD, ·constants+shared_mix+0(SB), y); \
	FOLD($15, y); \
	WITH(VPMULLD, ·constants+shared_mix+4(SB), y); \
	FOLD($16, y); \
	VPAND     Y12, y, Y13; \
	VPSLLD    $const_tailShift, Y13, Y13; \
	VPSRLD    $2, y, y; \
	VPOR      Y12, y, y; \
	VCVTDQ2PS y, y; \
	VPSRLD    $const_stepShift, y, y; \
	WITH(VPSUBD, ·operands+borrowed_firstStep(SB), y); \
	VPADDD    Y13, y, y

#define LOOKUP(table, index, y) \
	MOVQ       table, AX; \
	VPCMPEQD   Y14, Y14, Y14; \
	VPXOR      y, y, y; \
	VGATHERDPS Y14, (AX)(index*4), y

#define LOAD(array, y) \
	MOVQ    array, AX; \
	VMOVDQU (AX)(CX*4), y

#define LOADBYTES(array, y) \
	MOVQ      array, AX; \
	VPMOVZXBD (AX)(CX*1), y

#define STORE(y, array) \
	MOVQ    array, AX; \
	VMOVDQU y, (AX)(CX*4)

#define K(name) ·constants+name(SB)

// REDUCE stores the sum, the least or the greatest of the lanes of y.
#define REDUCE(op, y, x, result) \
	VEXTRACTF128 $1, y, X13; \
	op           x, X13, X13; \
	VMOVHLPS     X13, X13, X14; \
	op           X14, X13, X13; \
	VMOVSHDUP    X13, X14; \
	op           X14, X13, X13; \
	VMOVSS       X13, result

// APPEND writes the lanes of y that Y13 lists at a place in an array, and rubbish after them.
#define APPEND(y, array, place) \
	VPERMD  y, Y13, Y14; \
	MOVQ    array, AX; \
	VMOVDQU Y14, (AX)(place*4)
