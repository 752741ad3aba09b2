package main

import (
	"strings"

	"github.com/urfave/cli/v2"

	"deltatank/vrplib"
)

// exportCommand is how the Python package reads files, so that it needs no reader of its own.
func exportCommand() *cli.Command {
	return &cli.Command{
		Name: "python-export", Hidden: true, ArgsUsage: "FILE", Action: export,
		Flags: append(inputFlags(), switchFlag(inputFlagsTitle, "batch", "write a whole batch as .npz, in one plain layout")),
	}
}

// An exported is an instance as JSON.
type exported struct {
	Name string `json:"name"`
	// VRPLIB is a file of the same problem, which needs no input flags.
	VRPLIB   string       `json:"vrplib"`
	Coords   [][2]float64 `json:"coords"`
	Demands  []string     `json:"demands"`
	Capacity string       `json:"capacity"`
	// IDs are those of a client list.
	IDs []string `json:"ids"`
}

func export(c *cli.Context) error {
	if err := wantArguments(c, 1, 1); err != nil {
		return err
	}
	if c.Bool("batch") {
		return exportBatch(c)
	}
	file, err := readInstance(c)
	if err != nil {
		return err
	}
	in := file.Instance
	var written strings.Builder
	if err := vrplib.Write(&written, in); err != nil {
		return usage(err)
	}
	out := exported{Name: in.Name(), VRPLIB: written.String(), Capacity: in.FormatLoad(in.Capacity())}
	for v := range in.Nodes() {
		out.Demands = append(out.Demands, in.FormatLoad(in.Demand(v)))
		if p, ok := in.Point(v); ok {
			out.Coords = append(out.Coords, [2]float64{p.X, p.Y})
		}
		if file.CSV {
			out.IDs = append(out.IDs, in.ID(v))
		}
	}
	return jsonEncoder(c).Encode(out)
}

func exportBatch(c *cli.Context) error {
	batch, err := vrplib.ReadBatch(c.Args().First())
	if err != nil {
		return usage(err)
	}
	for _, note := range batch.Notes {
		warn(c, note)
	}
	return batch.Write(c.App.Writer)
}
