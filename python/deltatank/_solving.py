"""The commands that take one instance."""

from __future__ import annotations

import contextlib
import json
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Union

import numpy as np

from ._command import FilePath, Flag, InputError, Interrupted, Outcome, run
from ._instance import Instance, InstanceLike, as_instance
from ._result import Check, Fields, Result

#: A list of routes; or one tour, with a 0 for each return to the depot; or the path of a solution.
Routes = Union[Iterable[Iterable[int]], Iterable[int], FilePath]


def optimize(instance: InstanceLike, *, initial: Routes | None = None, **flags: Flag) -> Result:
    """Returns the best routes and the best bound within time_limit, 60 seconds by default, up to a proven optimum."""
    return _results("optimize", instance, {"initial": initial}, flags)[0]


def solve(instance: InstanceLike, *, initial: Routes | None = None, **flags: Flag) -> Result:
    """Runs the paper's algorithm, as in solve(instance, delta="1/5"), or another that `algorithm` names."""
    return _results("solve", instance, {"initial": initial}, flags)[0]


def bound(instance: InstanceLike, *, against: Routes | None = None, **flags: Flag) -> Result:
    """Returns the strongest lower bound within time_limit. The cost is that of `against`, or of routes that turned up."""
    return _results("bound", instance, {"against": against}, flags)[0]


def sweep(instance: InstanceLike, **flags: Flag) -> list[Result]:
    """Solves for each δ and γ, as in sweep(instance, delta=["1/3", "1/5"])."""
    return _results("sweep", instance, {}, flags)


def check(instance: InstanceLike, routes: Routes | None = None, **flags: Flag) -> Check:
    """Checks and costs routes, or with certificate=PATH proves a bound again. What fails the check is no exception."""
    problem = as_instance(instance)
    with _stored(routes) as path:
        outcome = run("check", ["-", *([path] if path else [])], json_flags(problem, flags), problem.vrplib())
    output = outcome.stdout if outcome.found_faults else outcome.require()
    return Check(json.loads(output, object_hook=Fields), passed=not outcome.found_faults)


def json_flags(problem: Instance, flags: Mapping[str, Flag]) -> dict[str, Flag]:
    return {**problem.flags, **flags, "json": True}


def parse(outcome: Outcome, problem: Instance) -> list[Result]:
    """Returns the results of a run, or raises its error."""
    if not (outcome.interrupted and outcome.stdout.endswith(b"\n")):
        outcome.require()
    found = json.loads(outcome.stdout, object_hook=Fields)
    results = [Result(fields, problem) for fields in (found if isinstance(found, list) else [found]) if "cost" in fields]
    if outcome.interrupted:
        raise Interrupted(results)
    return results


def _results(
    command: str, instance: InstanceLike, routes: Mapping[str, Routes | None], flags: Mapping[str, Flag]
) -> list[Result]:
    problem = as_instance(instance)
    with contextlib.ExitStack() as stack:
        paths = {name: stack.enter_context(_stored(given)) for name, given in routes.items()}
        outcome = run(command, ["-"], json_flags(problem, {**flags, **paths}), problem.vrplib())
    return parse(outcome, problem)


@contextlib.contextmanager
def _stored(routes: Routes | None) -> Iterator[FilePath | None]:
    """Gives the path of a file that holds the routes."""
    if routes is None or isinstance(routes, (str, os.PathLike)):
        yield routes
        return
    lines = [f"Route #{k}: {' '.join(map(str, route))}\n" for k, route in enumerate(split(routes), 1)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "routes.sol")
        path.write_text("".join(lines))
        yield path


def split(routes: Iterable[Iterable[int]] | Iterable[int]) -> list[list[int]]:
    """Returns routes or a tour as lists of clients."""
    found: list[list[int]] = [[]]
    for item in routes:
        nodes = np.asarray(item if not isinstance(item, Iterator) else list(item))
        if nodes.ndim > 1 or nodes.size > 0 and (nodes.dtype.kind not in "iuf" or (nodes % 1 != 0).any()):
            raise InputError(f"routes are lists of the clients' numbers, and {item!r} is none")
        for node in [0, *nodes.tolist(), 0] if nodes.ndim == 1 else [nodes.item()]:
            if node == 0:
                found.append([])
            else:
                found[-1].append(int(node))
    return [route for route in found if route]
