"""An instance is handed to the command as a VRPLIB file, so the command alone judges it."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._command import FilePath, Flag, InputError, run

Floats = NDArray[np.float64]


class Instance:
    """A problem: node 0 is the depot, and the clients follow.

    Give `coords` of shape (nodes, 2), or a `matrix` of costs from each row to each column, in which inf forbids an edge.
    With both, the coordinates only serve drawing. `demands` may leave out the depot's 0. Costs from coordinates are unrounded,
    unless distances="rounded". Other keyword arguments are input flags, such as vehicles=5, max_length=3.5 or open_routes=True.
    `service` has a time for each node, which counts towards max_length.
    """

    def __init__(
        self,
        *,
        demands: ArrayLike,
        capacity: float,
        coords: ArrayLike | None = None,
        matrix: ArrayLike | None = None,
        service: ArrayLike | None = None,
        name: str = "instance",
        **flags: Flag,
    ) -> None:
        self.name = name
        self.coords = None if coords is None else _array("coords", coords, 2)
        self.matrix = None if matrix is None else _array("matrix", matrix, 2)
        nodes = self._count_nodes()
        self.demands = _by_node("demands", demands, nodes)
        self.service = None if service is None else _by_node("service", service, nodes)
        self.capacity = float(_array("capacity", capacity, 0))
        #: The names of the nodes in a client list.
        self.ids: list[str] | None = None
        self.flags: dict[str, Flag] = {"distances": "exact", **flags} if matrix is None else flags
        self._file: bytes | None = None

    def _count_nodes(self) -> int:
        if self.coords is not None and self.coords.shape[1] != 2:
            raise InputError(f"coords has the shape {self.coords.shape}, not (nodes, 2)")
        if self.matrix is None:
            if self.coords is None:
                raise InputError("an instance needs coords or a matrix")
            return len(self.coords)
        nodes = len(self.matrix if self.coords is None else self.coords)
        if self.matrix.shape != (nodes, nodes):
            raise InputError(f"matrix has the shape {self.matrix.shape}, not ({nodes}, {nodes})")
        return nodes

    @property
    def clients(self) -> int:
        return len(self.demands) - 1

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {self.clients} clients, capacity {self.capacity:g}>"

    def vrplib(self) -> bytes:
        """Returns the file that the command gets, beside `flags`."""
        if self._file is not None:
            return self._file
        headers: dict[str, str | float] = {"NAME": self.name, "DIMENSION": len(self.demands), "CAPACITY": self.capacity}
        sections = {"NODE_COORD": self.coords, "DEMAND": self.demands, "SERVICE_TIME": self.service}
        return _write(headers, sections, self.matrix, depots=[0])


#: An Instance, or the dict that vrplib.read_instance returns.
InstanceLike = Union[Instance, Mapping[str, ArrayLike]]


def read(path: FilePath, **flags: Flag) -> Instance:
    """Reads any file that the command does, or one instance of a batch, as in "set.npz#7". Keyword arguments are input flags.

    The instance keeps the file as it was read, so changing its arrays changes nothing. It has no `matrix`.
    """
    return _exported(run("python-export", [path], flags).require())


def as_instance(instance: InstanceLike) -> Instance:
    if isinstance(instance, Instance):
        return instance
    if not isinstance(instance, Mapping):
        raise InputError(
            f"expected an Instance or a dict from vrplib, not a {type(instance).__name__}: deltatank.read takes a path"
        )
    return _exported(run("python-export", ["-"], {}, _write_dict(instance)).require())


def _exported(output: bytes) -> Instance:
    fields = json.loads(output)
    demands = np.array(fields["demands"], dtype=float)
    instance = Instance(coords=np.zeros((len(demands), 2)), demands=demands, capacity=float(fields["capacity"]))
    instance.coords = np.array(fields["coords"], dtype=float) if fields["coords"] else None
    instance.name, instance.ids, instance.flags = fields["name"], fields["ids"], {}
    instance._file = fields["vrplib"].encode()
    return instance


def _write_dict(fields: Mapping[str, ArrayLike]) -> bytes:
    """Writes the file that vrplib has read, so that its distances and limits mean what they do there."""
    values = {key.upper(): np.asarray(value) for key, value in fields.items()}
    matrix, depots = values.pop("EDGE_WEIGHT", None), values.pop("DEPOT", np.array([0]))
    coords = values.get("NODE_COORD")
    headers: dict[str, str | float] = {key: value.item() for key, value in values.items() if value.ndim == 0}
    sections = {key: _array(key.lower(), value, value.ndim) for key, value in values.items() if value.ndim > 0}
    headers.setdefault("DIMENSION", len(sections.get("DEMAND", [])))
    if matrix is not None and coords is not None and _is_euclidean(matrix, coords):
        matrix = None  # vrplib has computed it
    if matrix is None:
        headers.setdefault("EDGE_WEIGHT_TYPE", "EXACT_2D")
    return _write(headers, sections, None if matrix is None else _array("edge_weight", matrix, 2), depots.ravel().tolist())


def _is_euclidean(matrix: Floats, coords: Floats) -> bool:
    if matrix.shape != (len(coords), len(coords)):
        return False
    scale = np.abs(coords).max(initial=0)
    return all(np.allclose(row, np.linalg.norm(coords - at, axis=1), 0, 1e-7 * scale) for row, at in zip(matrix, coords))


def _write(
    headers: Mapping[str, str | float], sections: Mapping[str, Floats | None], matrix: Floats | None, depots: list[int]
) -> bytes:
    headers = {"EDGE_WEIGHT_TYPE": "EUC_2D", **headers}
    if matrix is not None:
        headers = {**headers, "EDGE_WEIGHT_TYPE": "EXPLICIT", "EDGE_WEIGHT_FORMAT": "FULL_MATRIX"}
    lines = [f"{key} : {' '.join(str(value).split())}" for key, value in headers.items()]
    for key, array in sections.items():
        if array is not None:
            lines.append(key + "_SECTION")
            lines += [f"{node} {_spell_row(row)}" for node, row in enumerate(array.reshape(len(array), -1).tolist(), 1)]
    if matrix is not None:
        lines += ["EDGE_WEIGHT_SECTION", *map(_spell_row, matrix.tolist())]
    lines += ["DEPOT_SECTION", *(str(int(depot) + 1) for depot in depots), "-1", "EOF\n"]
    return "\n".join(lines).encode()


def _spell_row(numbers: list[float]) -> str:
    return " ".join(map(repr, numbers))


def _array(name: str, values: ArrayLike, dimensions: int) -> Floats:
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not an array of numbers: {error}") from None
    if dimensions == 0 and array.size == 1:
        array = array.reshape(())
    if array.ndim != dimensions or array.size == 0:
        raise InputError(f"{name} has the shape {array.shape}, but needs {dimensions} dimensions, none of them empty")
    if np.isnan(array).any():
        raise InputError(f"{name} has NaN")
    return array


def _by_node(name: str, values: ArrayLike, nodes: int) -> Floats:
    array = _array(name, values, 1)
    if len(array) == nodes - 1:
        return np.concatenate([[0.0], array])
    if len(array) != nodes:
        raise InputError(f"{name} has {len(array)} entries for {nodes} nodes")
    if array[0] != 0:
        raise InputError(f"{name} gives the first node {array[0]:g}, but that is the depot: put the depot first in coords")
    return array
