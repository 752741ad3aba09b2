#include "go_asm.h"
#include "textflag.h"

// edgesVector is the loop of Edges, and returns the number of hits. It writes a Hit for every
// vertex and counts only those with lanes, which spares it a branch that is hard to predict.
TEXT ·edgesVector(SB), NOSPLIT, $0-64
	MOVQ    hits+0(FP), DI
	MOVQ    from+8(FP), SI
	MOVQ    count+16(FP), CX
	MOVQ    cheapest+24(FP), R8
	MOVQ    table+32(FP), R9
	MOVQ    stride+40(FP), R10
	MOVQ    cutoffs+48(FP), AX
	VMOVUPD (AX), Y4
	VMOVUPD 32(AX), Y5
	XORQ    R11, R11                 // the hits so far

vertex:
	MOVL         (SI), AX            // u
	MOVL         AX, Hit_Vertex(DI)(R11*8)
	VBROADCASTSD (R8)(AX*8), Y0      // cheapest[u]
	IMULQ        R10, AX
	VADDPD       (R9)(AX*8), Y0, Y1  // plus the edges
	VADDPD       32(R9)(AX*8), Y0, Y2
	VCMPPD       $1, Y4, Y1, Y1      // below the cutoffs
	VCMPPD       $1, Y5, Y2, Y2
	VMOVMSKPD    Y1, BX
	VMOVMSKPD    Y2, DX
	SHLL         $4, DX
	ORL          DX, BX
	MOVL         BX, Hit_Lanes(DI)(R11*8)
	NEGL         BX                  // carries unless there are none
	ADCQ         $0, R11
	ADDQ         $4, SI
	DECQ         CX
	JNZ          vertex

	VZEROUPPER
	MOVQ R11, ret+56(FP)
	RET

// KEY spreads a key over vectors: Y0 is its cost plus 1, Y1 its other quantity plus 1, Y2 and Y13 its bits, and Y7 is 0.
// The quantities are in DX and R8, and the bits in AX.
#define KEY \
	VPXOR        Y7, Y7, Y7 \
	VMOVD        AX, X2   \
	VPSRLD       $16, X2, X13 \
	VPBROADCASTW X2, Y2   \
	VPBROADCASTW X13, Y13 \
	LEAL         1(DX), AX \
	VMOVD        AX, X0   \
	VPBROADCASTW X0, Y0   \
	LEAL         1(R8), AX \
	VMOVD        AX, X1   \
	VPBROADCASTW X1, Y1

// BACK goes back from block CX, at SI, to one that has keys below the given one, and sets
// their words in Y3. It jumps to done if there is no block left, or all that are left are too high.
#define BACK \
block: \
	DECQ     CX                       \
	JS       done                     \
	SUBQ     $Block__size, SI         \
	CMPW     DX, Block_leastCost(SI)  \
	JLT      done                     \
	CMPW     R8, Block_leastOther(SI) \
	JLT      done                     \
	VPCMPGTW Block_cost(SI), Y0, Y3   \
	VPCMPGTW Block_other(SI), Y1, Y4  \
	VPANDN   Block_lowBits(SI), Y2, Y5 \
	VPANDN   Block_highBits(SI), Y13, Y8 \
	VPOR     Y8, Y5, Y5               \
	VPCMPEQW Y7, Y5, Y5               \
	VPAND    Y3, Y4, Y3               \
	VPTEST   Y3, Y5                   \
	JZ       block                    \
	VPAND    Y3, Y5, Y3

// PLACES turns the words of Y3 into the bits of BX.
#define PLACES \
	VEXTRACTI128 $1, Y3, X4 \
	VPACKSSWB    X4, X3, X3 \
	VPMOVMSKB    X3, BX

// belowVector is the loop of Below.
TEXT ·belowVector(SB), NOSPLIT, $0-44
	MOVQ    blocks_len+8(FP), CX
	IMUL3Q  $Block__size, CX, SI
	ADDQ    blocks_base+0(FP), SI
	MOVWLSX cost+24(FP), DX
	MOVWLSX other+26(FP), R8
	MOVL    bits+28(FP), AX
	XORL    BX, BX
	KEY
	BACK
	PLACES

done:
	VZEROUPPER
	MOVQ CX, block+32(FP)
	MOVL BX, places+40(FP)
	RET

// EXCESS adds up by how much the sums of two places exceed those in Y6, in two parts for each.
#define EXCESS(k, into) \
	VMOVDQU  (32*k)(DI), into \
	VPSUBUSB Y6, into, into   \
	VPSADBW  Y7, into, into

// EXCESS4 does so for the places of four vectors, and packs the parts into words.
#define EXCESS4(k, into) \
	EXCESS((k), into)        \
	EXCESS((k+1), Y10)       \
	EXCESS((k+2), Y11)       \
	EXCESS((k+3), Y12)       \
	VPACKUSDW Y10, into, into \
	VPACKUSDW Y12, Y11, Y11  \
	VPACKUSDW Y11, into, into

// dominatingVector is the loop of Dominating.
TEXT ·dominatingVector(SB), NOSPLIT, $0-76
	MOVQ           blocks_len+8(FP), CX
	IMUL3Q         $Block__size, CX, SI
	ADDQ           blocks_base+0(FP), SI
	MOVQ           sums+48(FP), AX
	VBROADCASTI128 (AX), Y6
	MOVWLSX        cost+56(FP), DX
	MOVWLSX        other+58(FP), R8
	MOVL           bits+60(FP), AX
	XORL           BX, BX
	KEY
	BACK
	IMUL3Q         $const_sumBlockBytes, CX, DI
	ADDQ           blockSums_base+24(FP), DI
	EXCESS4(0, Y8)
	EXCESS4(4, Y9)
	VPHADDW        Y9, Y8, Y8             // the excess of each place
	VPADDSW        Block_cost(SI), Y8, Y8 // plus its cost
	VPCMPGTW       Y0, Y8, Y8             // is too much
	VPANDN         Y3, Y8, Y3
	VPTEST         Y3, Y3
	JZ             block
	PLACES

done:
	VZEROUPPER
	MOVQ CX, block+64(FP)
	MOVL BX, places+72(FP)
	RET
