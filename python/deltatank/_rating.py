"""Rates a solver's tours on a batch, by `bench --rate` and `report`."""

from __future__ import annotations

import csv
import json
import math
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._batch import Batch, read_batch
from ._command import FilePath, Flag, InputError, finish, run, start, warn
from ._instance import Floats
from ._solving import split


@dataclass(frozen=True)
class Rating:
    """How good a solver's tours are. It prints as the table of solvers.

    Gaps are shares, such as 0.0123 for 1.23%, rounded up as in that table. They are NaN where there is no bound.
    """

    mean_cost: float
    mean_gap: float
    worst_gap: float
    #: The share of all instances whose tour is optimal.
    optimal: float
    infeasible: int
    missing: int
    #: By instance, NaN where the tour is infeasible or missing. The means leave those out.
    costs: Floats = field(repr=False)
    #: What is wrong with those tours, by their place in the batch.
    faults: dict[int, str] = field(repr=False)
    table: str = field(repr=False)

    def __str__(self) -> str:
        return self.table


def rate(
    batch: Batch | FilePath,
    tours: Iterable[Iterable[int] | Iterable[Iterable[int]]],
    *,
    optima: FilePath | None = None,
    seconds: ArrayLike | None = None,
    name: str = "tours",
) -> Rating:
    """Checks and costs a tour for each instance of a batch, and holds them against a table of optima.

    A tour has a 0 for each return to the depot, or is a list of routes. `optima` is a file, or a built-in table such as "cvrp20".
    `seconds` is the solver's time for each instance.
    """
    batch = batch if isinstance(batch, Batch) else read_batch(batch)
    numbers = batch.numbers
    if numbers.step != 1 or not numbers:
        raise InputError("rate takes a batch, or a slice of it without a step")
    with tempfile.TemporaryDirectory() as folder:
        instances, stored = Path(folder, batch.name + ".npz"), Path(folder, "tours", name + ".npz")
        results, tables = Path(folder, "results.jsonl"), Path(folder, "tables.csv")
        batch.save_file(instances)
        stored.parent.mkdir()
        np.savez(stored, **_arrays(tours, seconds, numbers))
        flags: dict[str, Flag] = {**batch.flags, "rate": stored, "optima": optima, "output": results}
        rated = finish(start("bench", [f"{instances}#{numbers[0]}..{numbers[-1]}"], flags), b"")
        if not rated.found_faults:
            rated._replace(message=rated.message.replace(f"{folder}/", "")).require()
        warn(note for note in rated.notes if f": {name}: " not in note and "deltatank report" not in note)
        report = run("report", [results], {"csv": tables, "quiet": True}).require().decode()
        return _gather(results, tables, report, len(numbers), numbers[0])


def _arrays(
    tours: Iterable[Iterable[int] | Iterable[Iterable[int]]], seconds: ArrayLike | None, numbers: range
) -> dict[str, Floats]:
    """Lays the tours out by the numbers of their instances."""
    nodes = _padded(tours)
    if len(nodes) > len(numbers):
        raise InputError(f"there are {len(nodes)} tours for {len(numbers)} instances")
    arrays = {"tours": np.pad(nodes, [(numbers[0], 0), (0, 0)])}
    if seconds is not None:
        arrays["seconds"] = np.pad(np.broadcast_to(np.asarray(seconds, dtype=float), len(nodes)), (numbers[0], 0))
    return arrays


def _padded(tours: Iterable[Iterable[int] | Iterable[Iterable[int]]]) -> Floats:
    if getattr(tours, "ndim", None) == 2:
        return np.asarray(tours, dtype=float)
    rows = [[node for route in split(tour) for node in [*route, 0]] for tour in tours]
    padded = np.zeros((len(rows), max([1, *map(len, rows)])))
    for row, nodes in zip(padded, rows):
        row[: len(nodes)] = nodes
    return padded


def _gather(results: Path, tables: Path, report: str, count: int, first: int) -> Rating:
    costs: NDArray[np.float64] = np.full(count, np.nan)
    faults = {}
    with results.open(encoding="utf-8") as lines:
        for row in map(json.loads, lines):
            place = int(row["instance"]["name"].rpartition("#")[2]) - first
            costs[place] = row.get("cost", np.nan)
            if "error" in row:
                faults[place] = row["error"]
    with tables.open(encoding="utf-8", newline="") as lines:
        cells = {line["column"]: line["value"] for line in csv.DictReader(lines) if line["table"] == "solvers"}

    def share(column: str) -> float:
        return float(cells[column].rstrip("%")) / 100 if cells[column] else math.nan

    return Rating(
        mean_cost=float(np.nanmean(costs)) if np.isfinite(costs).any() else math.nan,
        mean_gap=share("mean gap"),
        worst_gap=share("worst gap"),
        optimal=share("optimal"),
        infeasible=int(cells.get("infeasible", 0)),
        missing=int(cells.get("missing", 0)),
        costs=costs,
        faults=dict(sorted(faults.items())),
        table=report.split("\n\n")[0].removeprefix("results: ").rstrip(),
    )
