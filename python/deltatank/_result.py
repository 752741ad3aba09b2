"""Results are the command's JSON, with its fields as attributes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Union

from ._drawing import draw
from ._instance import Instance

Value = Union[None, bool, float, str, list["Value"], "Fields"]


class Fields(Mapping[str, Value]):
    """A JSON object. Each field is both an attribute and an item: result.search.status, or result["search"]["status"]."""

    def __init__(self, fields: Mapping[str, Value]) -> None:
        self._fields = dict(fields)

    def __getattr__(self, name: str) -> Value:
        fields: dict[str, Value] = self.__dict__.get("_fields", {})  # it has none while it is unpickled
        if name not in fields:
            raise AttributeError(f"there is no field {name!r}, only {', '.join(fields)}")
        return fields[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __getitem__(self, name: str) -> Value:
        return self._fields[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __repr__(self) -> str:
        return repr(self._fields)


class Result(Fields):
    """What solve, optimize, bound or a row of sweep found. In a notebook it draws its routes."""

    cost: float
    #: No routes cost less.
    lower_bound: float
    #: The bound has met the cost.
    optimal: bool
    #: Each lists its clients, from 1, without the depot. bound gives none.
    routes: list[list[int]]
    seconds: float

    def __init__(self, fields: Mapping[str, Value], problem: Instance) -> None:
        super().__init__({"routes": [], **fields})
        #: The instance that was solved. `instance` is the field that describes it.
        self.problem = problem
        if problem.ids is not None:
            self._fields["route_ids"] = [[problem.ids[client] for client in route] for route in self.routes]

    def _headline(self) -> str:
        proof = "optimal" if self.optimal else f"lower bound {self.lower_bound:.10g}"
        return f"{self.problem.name}: cost {self.cost:.10g}, {proof}"

    def __repr__(self) -> str:
        return f"<Result {self._headline()}>"

    def _repr_svg_(self) -> str | None:
        if self.problem.coords is None:
            return None
        summary = self._fields["instance"]
        open_routes = isinstance(summary, Fields) and "open_routes" in summary
        return draw(self.problem.coords, self.routes, self._headline(), closed=not open_routes)


class Check(Fields):
    """What check found. It is true if the routes are feasible and the certificate is valid, as far as they were given."""

    feasible: bool
    #: None if a route names a client that does not exist.
    cost: float | None
    faults: list[str]

    def __init__(self, fields: Mapping[str, Value], passed: bool) -> None:
        super().__init__({"cost": None, **fields})
        self._passed = passed

    def __bool__(self) -> bool:
        return self._passed
