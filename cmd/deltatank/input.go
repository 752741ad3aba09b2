package main

import (
	"os"

	"github.com/urfave/cli/v2"

	"deltatank/vrplib"
)

const stdinName = "stdin"

func inputFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "distances", Usage: "`RULE`: auto, rounded or exact", DefaultText: "auto", Category: inputFlagsTitle},
		switchFlag(inputFlagsTitle, "relax", "drop the file's limit on the length of a route"),
		&cli.StringFlag{Name: "capacity", Usage: "the vehicle's capacity `Q`, for a CSV client list", Category: inputFlagsTitle},
		&cli.StringFlag{Name: "depot", Usage: "the depot's `ID`, for a CSV client list", Category: inputFlagsTitle},
		&cli.StringFlag{Name: "columns", Usage: "a `LIST` of the CSV's columns, such as x=East,y=North,demand=4", Category: inputFlagsTitle},
		fileFlag(inputFlagsTitle, "matrix", "take the costs from `FILE`: CSV with or without ids, or .npy"),
		&cli.StringFlag{Name: "denominator", Usage: "read demands and capacity as multiples of 1/`N`", Category: inputFlagsTitle},
		&cli.StringFlag{Name: "vehicles", Usage: "allow at most `N` routes; file takes N from VEHICLES, or from -k25 in the name", DefaultText: "unlimited", Category: inputFlagsTitle},
		switchFlag(inputFlagsTitle, "exact-vehicles", "ask for exactly as many routes as --vehicles"),
		&cli.StringFlag{Name: "max-length", Usage: "limit each route's cost plus service times to `L`", DefaultText: "the file's DISTANCE", Category: inputFlagsTitle},
		switchFlag(inputFlagsTitle, "open-routes", "end each route at its last client: the way back is free"),
	}
}

func readOptions(c *cli.Context) vrplib.Options {
	return vrplib.Options{
		Distances: c.String("distances"), Relax: c.Bool("relax"), Capacity: c.String("capacity"), Depot: c.String("depot"),
		Columns: c.String("columns"), Denominator: c.String("denominator"),
		Vehicles: c.String("vehicles"), ExactVehicles: c.Bool("exact-vehicles"), MaxLength: c.String("max-length"),
		OpenRoutes: c.Bool("open-routes"), Matrix: c.String("matrix"),
	}
}

// readInstance reads the command's first argument, and prints the reader's notes.
func readInstance(c *cli.Context) (file *vrplib.File, err error) {
	if path := c.Args().First(); path == "-" {
		file, err = vrplib.Read(os.Stdin, stdinName, readOptions(c))
	} else {
		file, err = vrplib.ReadFile(path, readOptions(c))
	}
	if err != nil {
		return nil, usage(err)
	}
	for _, note := range file.Notes {
		warn(c, note)
	}
	return file, nil
}

func readSolution(file *vrplib.File, path string) (solution *vrplib.Solution, err error) {
	if path == "-" {
		solution, err = file.ReadSolution(os.Stdin, stdinName)
	} else {
		solution, err = file.ReadSolutionFile(path)
	}
	return solution, usage(err)
}
