package cvrp

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
)

// Hash identifies the problem: its capacity, demands, costs and limits, but not its
// name, its ids or the layout of its file. Certificates and results store it,
// so its definition is fixed: the SHA-256, in hex, of these big-endian 64-bit
// words: the number of nodes, the capacity, each demand and the Norm; then the
// IEEE 754 bits of each Matrix entry, or else the Rounding and the bits of X,
// Y and Z of each point. Each limit that the instance has then adds a tag and its
// words: 1 and the bits of each Reverse entry; 2, the Vehicles, and 1 if Exact or
// else 0; 3, and the bits of MaxLength and of each node's Service; 4 if routes are Open.
func (in *Instance) Hash() string {
	sum := sha256.New()
	w := bufio.NewWriter(sum)
	var buffer [8]byte
	word := func(x uint64) { _, _ = w.Write(binary.BigEndian.AppendUint64(buffer[:0], x)) } // a hash never fails
	number := func(x float64) { word(math.Float64bits(x + 0)) }                             // adding 0 turns -0 into 0

	word(uint64(in.Nodes()))
	word(uint64(in.Capacity()))
	for _, d := range in.spec.Demands {
		word(uint64(d))
	}
	word(uint64(in.spec.Norm))
	if in.spec.Norm == Explicit {
		for _, c := range in.spec.Matrix {
			number(c)
		}
	} else {
		word(uint64(in.spec.Rounding))
		for _, p := range in.spec.Points {
			number(p.X)
			number(p.Y)
			number(p.Z)
		}
	}
	const reverseTag, fleetTag, lengthTag, openTag = 1, 2, 3, 4
	if !in.Symmetric() {
		word(reverseTag)
		for _, c := range in.spec.Reverse {
			number(c)
		}
	}
	if fleet := in.Fleet(); fleet.Vehicles > 0 {
		fewest, _ := fleet.Range()
		word(fleetTag)
		word(uint64(fleet.Vehicles))
		word(uint64(min(1, fewest)))
	}
	if in.MaxLength() > 0 {
		word(lengthTag)
		number(in.MaxLength())
		for v := range in.Nodes() {
			number(in.Service(v))
		}
	}
	if in.Open() {
		word(openTag)
	}
	_ = w.Flush()
	return hex.EncodeToString(sum.Sum(nil))
}
