import json
import os
import pickle
import signal
import threading
import time
from fractions import Fraction
from xml.etree import ElementTree

import brute
import numpy as np
import pytest

import deltatank

COORDS = np.random.RandomState(1).uniform(size=(7, 2))
DEMANDS = [4, 5, 3, 6, 2, 5]


@pytest.fixture
def small():
    return deltatank.Instance(coords=COORDS, demands=DEMANDS, capacity=10)


def test_optimize_finds_the_optimum_on_unrounded_costs(small):
    result = deltatank.optimize(small)
    matrix = brute.distances(COORDS)
    assert result.optimal and result.search.status == "optimal"
    assert result.cost == pytest.approx(brute.optimum(matrix, DEMANDS, 10)) == pytest.approx(brute.cost(matrix, result.routes))
    assert result.lower_bound == pytest.approx(result.cost, rel=1e-7)


def test_large_coordinates_are_rounded_only_when_asked():
    coords, matrix = (100 * COORDS).tolist(), 100 * brute.distances(COORDS)
    for flags, costs in [({}, matrix), ({"distances": "rounded"}, np.round(matrix))]:
        result = deltatank.optimize(deltatank.Instance(coords=coords, demands=[0, *DEMANDS], capacity=10, **flags))
        assert result.cost == pytest.approx(brute.optimum(costs, DEMANDS, 10))


def test_a_matrix_has_directions_and_forbidden_edges():
    matrix = np.random.RandomState(2).randint(1, 50, size=(7, 7)).astype(float)
    np.fill_diagonal(matrix, 0)
    matrix[1, 2] = np.inf
    result = deltatank.optimize(deltatank.Instance(matrix=matrix, demands=DEMANDS, capacity=10))
    assert result.cost == brute.optimum(matrix, DEMANDS, 10) == brute.cost(matrix, result.routes)
    assert result._repr_svg_() is None


def test_input_flags_make_another_problem():
    matrix = brute.distances(COORDS)
    matrix[:, 0] = 0
    result = deltatank.optimize(deltatank.Instance(coords=COORDS, demands=DEMANDS, capacity=10, open_routes=True))
    assert result.cost == pytest.approx(brute.optimum(matrix, DEMANDS, 10))


def test_shares_in_float32_still_fill_a_vehicle():
    shares = np.array([10, 10, 10, 7, 11, 12], dtype=np.float32) / np.float32(30)
    with pytest.warns(deltatank.Note, match="multiples of 1/30"):
        assert deltatank.check(deltatank.Instance(coords=COORDS, demands=shares, capacity=1), [[1, 2, 3], [4, 5, 6]]).feasible


def test_results_are_the_commands(town, command):
    instance = deltatank.read(town)
    assert (instance.name, instance.clients, instance.capacity, instance.coords.shape) == ("town", 60, 100, (61, 2))
    want = json.loads(command("solve", town, "--delta", "1/5", "--json").stdout)
    got = deltatank.solve(instance, delta=Fraction(1, 5))
    assert (got.cost, got.routes, got.lp.value, got["delta"]) == (want["cost"], want["routes"], want["lp"]["value"], "1/5")
    assert [row.delta for row in deltatank.sweep(instance, delta=["1/3", 0.2])] == ["1/3", "1/5"]
    rated = deltatank.bound(instance, against=got.routes, cuts="none", delta="1/5")
    assert rated.cost == got.cost > rated.lower_bound > 0
    assert pickle.loads(pickle.dumps(got)).lp.value == got.lp.value


@pytest.mark.filterwarnings("ignore::deltatank.Note")
def test_a_client_list_keeps_its_ids(tmp_path):
    (tmp_path / "stores.csv").write_text("id,x,y,demand\ndepot,0,0,0\nnorth,0,3,2\neast,4,0,2\n")
    result = deltatank.optimize(deltatank.read(tmp_path / "stores.csv", capacity=4))
    assert result.cost == 12 and sorted(result.route_ids[0]) == ["east", "north"]


def test_a_dict_of_vrplib_means_what_its_file_does():
    coords = np.round(100 * COORDS)
    fields = {
        "name": "seven", "type": "CVRP", "dimension": 7, "edge_weight_type": "EUC_2D", "capacity": 10,
        "node_coord": coords, "demand": np.array([0, *DEMANDS]), "depot": np.array([0]), "edge_weight": brute.distances(coords),
    }  # fmt: skip
    assert deltatank.optimize(fields).cost == brute.optimum(np.round(fields["edge_weight"]), DEMANDS, 10)
    doubled = {**fields, "edge_weight": 2 * np.round(fields["edge_weight"])}
    assert deltatank.optimize(doubled).cost == brute.optimum(doubled["edge_weight"], DEMANDS, 10)
    with pytest.raises(deltatank.InputError, match="time windows"):
        deltatank.optimize({**fields, "time_window": np.tile([10, 20], (7, 1))})


def test_check_takes_routes_tours_and_certificates(small, tmp_path):
    routes = [[1, 2], [3, 4], [5, 6]]
    want = brute.cost(brute.distances(COORDS), routes)
    for given in [routes, np.array(routes), np.array([1, 2, 0, 3, 4, 0, 5, 6, 0, 0]), [[0, 1, 2, 0], [3, 4], [5, 6]]]:
        assert deltatank.check(small, given).cost == pytest.approx(want)
    overloaded = deltatank.check(small, [[1, 2, 3], [4], [5, 6]])
    assert not overloaded and not overloaded.feasible and "more than the capacity" in overloaded.faults[0]
    best = deltatank.optimize(small, certificate=tmp_path / "proof.cert")
    assert deltatank.check(small, certificate=tmp_path / "proof.cert").certificate.bound == best.lower_bound


@pytest.mark.parametrize(
    "change, message",
    [
        ({"capacity": 5}, "more than the capacity 5"),
        ({"demands": [1, 2]}, "2 entries for 7 nodes"),
        ({"demands": [1, *DEMANDS]}, "that is the depot"),
        ({"coords": COORDS.T}, r"shape \(2, 7\)"),
        ({"coords": np.where(COORDS > 0.7, np.nan, COORDS)}, "NaN"),
        ({"coords": None}, "coords or a matrix"),
        ({"vehicles": 2}, "vehicles"),
        ({"speed": 2}, "no flag --speed"),
    ],
)
def test_bad_input_raises_the_cause(change, message):
    with pytest.raises(deltatank.InputError, match=message):
        deltatank.optimize(deltatank.Instance(**{"coords": COORDS, "demands": DEMANDS, "capacity": 10, **change}))


def test_a_result_draws_each_route(small):
    result = deltatank.optimize(small)
    lines = ElementTree.fromstring(result._repr_svg_()).findall("{*}polyline")
    assert [len(line.get("points").split()) for line in lines] == [len(route) + 2 for route in result.routes]


def test_many_come_back_in_order(capsys):
    instances = [deltatank.Instance(coords=scale * COORDS, demands=DEMANDS, capacity=10) for scale in range(1, 8)]
    best = brute.optimum(brute.distances(COORDS), DEMANDS, 10)
    assert [result.cost for result in deltatank.optimize_many(instances, jobs=2)] == pytest.approx(best * np.arange(1, 8))
    assert "7 of 7 done, 7 optimal" in capsys.readouterr().err
    instances[2].capacity = 1
    with pytest.raises(deltatank.InputError, match="instance 2: ") as raised:
        deltatank.optimize_many(instances, jobs=1, progress=False)
    assert [result is not None for result in raised.value.results] == [True, True] + 5 * [False]


@pytest.mark.parametrize("many", [False, True])
def test_ctrl_c_stops_the_work_and_keeps_what_is_done(small, many):
    random = np.random.RandomState(3)
    hard = deltatank.Instance(coords=random.uniform(size=(400, 2)), demands=random.randint(1, 10, 399), capacity=100)
    threading.Timer(1.5, os.kill, [os.getpid(), signal.SIGINT]).start()  # only Python gets it, as in a notebook
    began = time.monotonic()
    with pytest.raises(deltatank.Interrupted) as raised:
        if many:
            deltatank.optimize_many([small, hard, hard], jobs=1, time_limit=600)
        else:
            deltatank.optimize(hard, time_limit=600)
    assert time.monotonic() - began < 100
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
    first, *others = raised.value.results
    assert deltatank.check(first.problem, first.routes) and others == ([None, None] if many else [])
