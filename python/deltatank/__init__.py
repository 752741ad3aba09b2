"""Optimal or near-optimal routes for the capacitated vehicle routing problem, with a proof.

    instance = deltatank.Instance(coords=xy, demands=q, capacity=40)  # the depot first
    result = deltatank.optimize(instance, time_limit=10)
    result.routes, result.cost, result.lower_bound, result.optimal

Each function runs the command `deltatank`. Keyword arguments are its flags, and the attributes
of a result are its JSON fields. Clients are numbered from 1, and a route leaves out the depot.
"""

from ._batch import Batch, read_batch
from ._command import Error, InputError, Interrupted, NoRoutesError, Note
from ._instance import Instance, read
from ._many import optimize_many
from ._rating import Rating, rate
from ._result import Check, Fields, Result
from ._solving import bound, check, optimize, solve, sweep

__all__ = [
    "Batch",
    "Check",
    "Error",
    "Fields",
    "InputError",
    "Instance",
    "Interrupted",
    "NoRoutesError",
    "Note",
    "Rating",
    "Result",
    "bound",
    "check",
    "optimize",
    "optimize_many",
    "rate",
    "read",
    "read_batch",
    "solve",
    "sweep",
]
