"""Batches: many instances of one size."""

from __future__ import annotations

import io
from collections.abc import Sequence
from pathlib import Path
from typing import overload

import numpy as np

from ._command import FilePath, Flag, run
from ._instance import Floats, Instance


class Batch(Sequence[Instance]):
    """The instances of a file, as read_batch returns them. A slice is a batch too.

    `coords` has the shape (instances, nodes, 2), with the depot first, and `demands` (instances, clients).
    """

    def __init__(self, name: str, arrays: dict[str, Floats], flags: dict[str, Flag], numbers: range | None = None) -> None:
        self.name, self.flags, self._arrays = name, flags, arrays
        #: Those of the instances in their file.
        self.numbers = range(len(arrays["locs"])) if numbers is None else numbers

    @property
    def coords(self) -> Floats:
        return self._selected("locs")

    @property
    def demands(self) -> Floats:
        return self._selected("demand")

    @property
    def capacities(self) -> Floats:
        return self._selected("capacity")

    def _selected(self, key: str) -> Floats:
        stop = self.numbers.stop if self.numbers.stop >= 0 else None
        return self._arrays[key][self.numbers.start : stop : self.numbers.step]

    def __len__(self) -> int:
        return len(self.numbers)

    @overload
    def __getitem__(self, index: int) -> Instance: ...

    @overload
    def __getitem__(self, index: slice) -> Batch: ...

    def __getitem__(self, index: int | slice) -> Instance | Batch:
        if isinstance(index, slice):
            return Batch(self.name, self._arrays, self.flags, self.numbers[index])
        number = self.numbers[index]
        own = {key: array[number] for key, array in self._arrays.items()}
        instance = Instance(coords=own["locs"], demands=own["demand"], capacity=own["capacity"], name=f"{self.name}#{number}")
        if np.isfinite(own["distance_limit"]) and not self.flags.get("relax"):
            instance.flags["max_length"] = own["distance_limit"]
        instance.flags.update(self.flags)
        if own["open_route"]:
            instance.flags["open_routes"] = True
        return instance

    def __repr__(self) -> str:
        return f"<Batch {self.name}: {len(self)} instances of {self._arrays['demand'].shape[1]} clients>"

    def save_file(self, path: Path) -> None:
        """Writes all instances of the file that this batch is from, as .npz."""
        np.savez(path, **self._arrays)


def read_batch(path: FilePath, **flags: Flag) -> Batch:
    """Reads a .npz file of RL4CO or RouteFinder, or a .pkl file of Kool et al. Keyword arguments are input flags.

    The command reads a pickle as data only, and refuses one that names any class or function. Python never loads it.
    """
    plain = run("python-export", [path], {"batch": True}).require()
    with np.load(io.BytesIO(plain), allow_pickle=False) as arrays:
        return Batch(Path(path).stem, dict(arrays), flags)
