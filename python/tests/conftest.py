import subprocess
from pathlib import Path

import numpy as np
import pytest

from deltatank._command import program


@pytest.fixture
def town():
    return Path(__file__).parents[2] / "examples" / "town.vrp"


@pytest.fixture
def command(tmp_path):
    """Runs the command in the test's folder, and fails on another exit code."""

    def run(*arguments, code=0, **options):
        done = subprocess.run([program(), *map(str, arguments)], cwd=tmp_path, capture_output=True, text=True, **options)
        assert done.returncode == code, done.stderr
        return done

    return run


@pytest.fixture
def draw():
    """Draws a set with NumPy, as the papers do."""

    def arrays(clients, count, capacity=30, seed=1234):
        random = np.random.RandomState(seed)
        return {
            "depot": random.uniform(size=(count, 2)),
            "locs": random.uniform(size=(count, clients, 2)),
            "demand": random.randint(1, 10, size=(count, clients)),
            "capacity": np.full(count, float(capacity)),
        }

    return arrays
