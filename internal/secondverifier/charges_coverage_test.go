package secondverifier

import (
	"fmt"
	"slices"
)

// noteTightCharges records what a proof that meets the optimum is made of.
func (met tally) noteTightCharges(s chargeSheet) {
	met.note("tight", true)
	met.note("tight: a demand of 0", slices.Contains(s.Demands[1:], 0))
	met.note("tight: a client that fills a vehicle", slices.Contains(s.Demands, s.Capacity))
	met.note("tight: L = 1", s.fullLoad() == 1)
	met.note("tight: the largest L", s.fullLoad() == maxFullLoad)
	met.note("tight: L is no multiple of Q", s.fullLoad()%s.Capacity != 0)
	for _, set := range s.Sets {
		met.note("tight: a set with a reward", set.Reward > 0)
	}
	for _, b := range s.Blossoms {
		met.note("tight: a reward on one tooth", b.Reward > 0 && len(b.Teeth) == 1)
		met.note("tight: a reward on several teeth", b.Reward > 0 && len(b.Teeth) > 1)
	}
	for _, b := range s.Bands {
		if b.Penalty > 0 {
			met.note("tight: a penalty with low = high", b.Low == b.High)
			met.note("tight: a penalty on all levels", b.Low == 0 && b.High == s.top())
			met.note("tight: a penalty at one end", (b.Low == 0) != (b.High == s.top()))
			met.note("tight: a penalty at neither end", b.Low > 0 && b.High < s.top())
		}
	}
}

// requiredOfCharges is what the test of charges must meet to mean something. A proof is lifted by
// its cuts if it beats the one without them by 2% of the optimum.
var requiredOfCharges = []string{
	liftedBy(onlySets),
	liftedBy(onlyBlossoms),
	liftedBy(onlyBands),
	liftedBy(allFamilies),
	"tight: a demand of 0",
	"tight: a client that fills a vehicle",
	"tight: L = 1",
	"tight: the largest L",
	"tight: L is no multiple of Q",
	"tight: pairs not listed",
	"tight: a set with a reward",
	"tight: a reward on one tooth",
	"tight: a reward on several teeth",
	"tight: a penalty with low = high",
	"tight: a penalty on all levels",
	"tight: a penalty at one end",
	"tight: a penalty at neither end",
	"forged: charges in version 2",
	"forged: charges in version 3",
	"refused: a claim above the optimum",
	"refused: raise the claim",
	"refused: set the version",
	"refused: change the capacity",
	"refused: nudge the others",
	"refused: nudge all edges",
	"refused: drop a listed edge",
	"refused: add cuts",
	"refused: drop a set",
	"refused: drop a blossom",
	"refused: drop a band",
}

func liftedBy(cuts families) string { return fmt.Sprintf("lifted by %+v", cuts) }
