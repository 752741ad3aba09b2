"""Optima by trying everything."""

import itertools
import math

import numpy as np


def distances(coords):
    coords = np.asarray(coords, dtype=float)
    return np.linalg.norm(coords[:, None] - coords[None], axis=2)


def cost(matrix, routes):
    return sum(matrix[u][v] for route in routes for u, v in zip([0, *route], [*route, 0]))


def optimum(matrix, demands, capacity):
    """Cuts every order of the clients in the best way. The demands are those of the clients."""
    best = math.inf
    for order in itertools.permutations(range(1, len(matrix))):
        least = [0.0]
        for end in range(1, len(order) + 1):
            starts = [k for k in range(end) if sum(demands[v - 1] for v in order[k:end]) <= capacity]
            least.append(min(least[k] + cost(matrix, [order[k:end]]) for k in starts))
        best = min(best, least[-1])
    return best
