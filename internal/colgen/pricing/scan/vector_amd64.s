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

// belowVector is the loop of Below.
TEXT ·belowVector(SB), NOSPLIT, $0-44
	MOVQ         blocks_len+8(FP), CX
	IMUL3Q       $Block__size, CX, SI
	ADDQ         blocks_base+0(FP), SI
	MOVWLSX      cost+24(FP), DX
	LEAL         1(DX), AX
	VMOVD        AX, X0
	VPBROADCASTW X0, Y0                // the cost, plus 1
	MOVWLSX      other+26(FP), AX
	INCL         AX
	VMOVD        AX, X1
	VPBROADCASTW X1, Y1                // the other quantity, plus 1
	MOVWLZX      bits+28(FP), AX
	VMOVD        AX, X2
	VPBROADCASTW X2, Y2
	XORL         BX, BX                // the places

block:
	DECQ     CX
	JS       done
	SUBQ     $Block__size, SI
	CMPW     DX, Block_least(SI)
	JLT      done                      // all that is left costs more
	VPCMPGTW Block_cost(SI), Y0, Y3
	VPCMPGTW Block_other(SI), Y1, Y4
	VPOR     Block_bits(SI), Y2, Y5
	VPCMPEQW Y2, Y5, Y5                // no bit beyond the key's
	VPAND    Y3, Y4, Y3
	VPTEST   Y3, Y5
	JZ       block

	VPAND        Y3, Y5, Y3            // from a word for each place to a bit
	VEXTRACTI128 $1, Y3, X4
	VPACKSSWB    X4, X3, X3
	VPMOVMSKB    X3, BX

done:
	VZEROUPPER
	MOVQ CX, block+32(FP)
	MOVL BX, places+40(FP)
	RET
