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

// EVERY begins a loop over DX places, and NEXT8 ends it. A kernel is several short loops, which hand on their work in
// the arrays of the results, since the processor overlaps the turns of a short loop and not those of a long one.
#define EVERY(label) \
	XORQ CX, CX; \
label:

#define NEXT8(label) \
	ADDQ $const_Lanes, CX; \
	CMPQ CX, DX; \
	JLT  label

// LOOKUP sets y to a table's entries at the indexes in a list. It needs BX. Plain loads are as quick as a gather, and
// much quicker on processors that are patched against Downfall.
#define LOOKUP(table, list, y) \
	MOVQ         table, AX; \
	MOVL         (list)(CX*4), BX; \
	VBROADCASTSS (AX)(BX*4), y; \
	ENTRY(list, 1, y); \
	ENTRY(list, 2, y); \
	ENTRY(list, 3, y); \
	ENTRY(list, 4, y); \
	ENTRY(list, 5, y); \
	ENTRY(list, 6, y); \
	ENTRY(list, 7, y)

#define ENTRY(list, lane, y) \
	MOVL         (4*lane)(list)(CX*4), BX; \
	VBROADCASTSS (AX)(BX*4), Y14; \
	VBLENDPS     $(1<<lane), Y14, y, y

// INTERPOLATE turns shares in y into the values so far on from a table's entries, at the indexes in a list, to the next.
// It needs BX, Y6 and Y7.
#define INTERPOLATE(table, list, y) \
	MOVQ    table, AX; \
	SPANS(list, 0, Y6); \
	SPANS(list, 2, Y7); \
	VSHUFPS $0xdd, Y7, Y6, Y14; \
	VSHUFPS $0x88, Y7, Y6, Y6; \
	VSUBPS  Y6, Y14, Y14; \
	VMULPS  y, Y14, y; \
	VADDPS  y, Y6, y

#define SPANS(list, lane, y) \
	MOVL         (4*lane)(list)(CX*4), BX; \
	VBROADCASTSD (AX)(BX*4), y; \
	SPAN(list, (lane+1), 2, y); \
	SPAN(list, (lane+4), 4, y); \
	SPAN(list, (lane+5), 8, y)

#define SPAN(list, lane, place, y) \
	MOVL         (4*lane)(list)(CX*4), BX; \
	VBROADCASTSD (AX)(BX*4), Y14; \
	VBLENDPD     $place, Y14, y, y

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
