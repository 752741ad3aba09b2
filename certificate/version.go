package certificate

import "slices"

// The versions of the format. A certificate has the oldest that can hold it.
const (
	// Version is the version of the format for a proof by Duals or a Tree.
	Version = 1
	// SearchVersion adds Routes, Search and Charges.
	SearchVersion = 2
	// DirectedVersion is the newest. It adds Assignment, a node's Directed and Lengths, and the Blossoms, Bands and Steps of Charges.
	DirectedVersion = 3
)

// LeastVersion returns the oldest version of the format that can hold the certificate.
func (c *Certificate) LeastVersion() int {
	switch {
	case c.Assignment != nil || c.Search.usesLimits() || c.Charges.isStrengthened():
		return DirectedVersion
	case c.Routes != nil || c.Search != nil || c.Charges != nil:
		return SearchVersion
	}
	return Version
}

// usesLimits reports whether a node of the subtree has Directed or Lengths.
func (node *Node) usesLimits() bool {
	return node != nil && (node.Directed || node.Lengths || slices.ContainsFunc(node.Children, (*Node).usesLimits))
}

func (c *Charges) isStrengthened() bool {
	return c != nil && (len(c.Blossoms) > 0 || len(c.Bands) > 0 || c.Steps != 0)
}
