import io
import json
import pickle
import resource
import zipfile

import brute
import numpy as np
import pytest

import deltatank


@pytest.mark.parametrize("clients, count, capacity, seed", [(20, 10_000, 30, 1234), (50, 700, 40, 1234), (100, 3, 50, 2**32 - 1)])
def test_the_generator_draws_what_numpy_does(command, draw, tmp_path, clients, count, capacity, seed):
    command("generate", "uniform", "--clients", clients, "--count", count, "--seed", seed, "-o", "set.npz")
    with np.load(tmp_path / "set.npz") as got:
        want = draw(clients, count, capacity, seed)
        assert sorted(got) == sorted(want)
        for key, array in want.items():
            assert got[key].dtype == array.dtype and np.array_equal(got[key], array), key


def with_depots(arrays):
    return np.concatenate([arrays["depot"][:, None], arrays["locs"]], axis=1)


def as_route_finder(arrays, **others):
    count, nodes = with_depots(arrays).shape[:2]
    return {
        "locs": with_depots(arrays).astype(np.float32),
        "demand_linehaul": (arrays["demand"] / 30).astype(np.float32),
        "demand_backhaul": np.zeros((count, nodes - 1), np.float32),
        "vehicle_capacity": np.ones((count, 1), np.float32),
        "time_windows": np.tile([0, np.inf], (count, nodes, 1)),
        "distance_limit": np.full((count, 1), np.inf),
        "open_route": np.zeros((count, 1), bool),
        "speed": np.ones((count, 1)),
        **others,
    }


def as_lists(arrays):
    return list(zip(*(arrays[key].tolist() for key in ["depot", "locs", "demand", "capacity"])))


FORMS = {
    "plain": lambda a: a,
    "float32": lambda a: {key: array.astype(np.float32) for key, array in a.items()},
    "fortran": lambda a: {key: np.asfortranarray(array) for key, array in a.items()},
    "big-endian": lambda a: {**a, "locs": a["locs"].astype(">f8"), "demand": a["demand"].astype(">i2")},
    "shares": lambda a: {**a, "demand": (a["demand"] / 30).astype(np.float32)},
    "one capacity": lambda a: {**a, "capacity": np.array(30), "demand": a["demand"].astype(np.uint8)},
    "route finder": as_route_finder,
}


@pytest.mark.filterwarnings("ignore::deltatank.Note")
@pytest.mark.parametrize("form", [*FORMS, 2, 3, 4, 5])
def test_every_form_is_the_same_batch(draw, tmp_path, form):
    arrays = draw(12, 300)
    if form in FORMS:
        np.savez_compressed(path := tmp_path / "set.npz", **FORMS[form](arrays))
    else:
        (path := tmp_path / "set.pkl").write_bytes(pickle.dumps(as_lists(arrays), protocol=form))
    batch = deltatank.read_batch(path)
    assert len(batch) == 300 and np.allclose(batch.coords, with_depots(arrays), rtol=0, atol=3e-8)
    assert np.array_equal(batch.demands, arrays["demand"]) and (batch.capacities == 30).all()
    one = deltatank.read(f"{path}#299")
    assert one.name == batch[-1].name == batch[290:][9].name == "set#299"
    assert np.array_equal(one.coords, batch[299].coords) and np.array_equal(one.demands, batch[299].demands)


@pytest.mark.filterwarnings("ignore::deltatank.Note")
def test_limits_in_a_batch_are_obeyed(command, draw, tmp_path):
    arrays = draw(5, 2)
    limits = {"open_route": np.array([[True], [False]]), "distance_limit": np.array([[np.inf], [2.25]])}
    np.savez(tmp_path / "set.npz", **as_route_finder(arrays, **limits))
    first, second = deltatank.optimize_many(deltatank.read_batch(tmp_path / "set.npz"), progress=False)
    assert first.instance.open_routes and second.instance.max_length == 2.25
    for k, result in enumerate([first, second]):
        assert json.loads(command("optimize", f"set.npz#{k}", "--json").stdout)["cost"] == pytest.approx(result.cost)


def npy(header):
    return b"\x93NUMPY\x01\x00" + len(header).to_bytes(2, "little") + header.encode()


def saved(arrays, **members):
    np.savez(buffer := io.BytesIO(), **{key: array for key, array in arrays.items() if key not in members})
    with zipfile.ZipFile(buffer, "a") as archive:
        for key, data in members.items():
            archive.writestr(key + ".npy", data)
    return buffer.getvalue()


def claiming(shape):
    return npy(f"{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}")


def flip(data):
    return data[:200] + bytes([data[200] ^ 1]) + data[201:]


class Payload:
    def __reduce__(self):
        return open, ("ran", "w")


def laughs():
    items = [1.0] * 1000
    for _ in range(8):
        items = [items] * 1000
    return [(items, items, items, 30.0)] * 1000


BROKEN = {
    "cut.npz": (lambda a: saved(a)[:-100], "truncated"),
    "flipped.npz": (lambda a: flip(saved(a)), "damaged"),
    "short.npz": (lambda a: saved(a, locs=claiming((1000, 10_000, 2))), "truncated"),
    "vast.npz": (lambda a: saved(a, locs=claiming((10**9, 10**9, 2))), "limit of 33554432 numbers"),
    "overflow.npz": (lambda a: saved(a, locs=claiming((10**30, 2))), "limit"),
    "header.npz": (lambda a: saved(a, locs=b"\x93NUMPY\x02\x00\xff\xff\xff\xff"), "header is damaged"),
    "objects.npz": (lambda a: saved({**a, "locs": a["locs"].astype(object)}), "no plain numbers"),
    "nan.npz": (
        lambda a: saved({**a, "locs": np.where(np.arange(4)[:, None, None] == 2, np.nan, a["locs"])}),
        "NaN in instance 2",
    ),
    "flat.npz": (lambda a: saved({**a, "locs": a["locs"][0]}), r"locs has the shape \(6, 2\)"),
    "empty.npz": (lambda a: saved({key: array[:0] for key, array in a.items()}), r"shape \(0, 6, 2\)"),
    "demands.npz": (lambda a: saved({**a, "demand": a["demand"].T}), r"demand has the shape \(6, 4\)"),
    "no-depot.npz": (lambda a: saved({key: array for key, array in a.items() if key != "depot"}), "depot missing"),
    "tsp.npz": (lambda a: saved({"locs": a["locs"]}), "needs the array demand"),
    "heavy.npz": (lambda a: saved({**a, "capacity": np.full(4, 3)}), "more than its capacity"),
    "negative.npz": (lambda a: saved({**a, "demand": -a["demand"]}), "demand has -"),
    "windows.npz": (lambda a: saved(as_route_finder(a, time_windows=np.tile([0, 4.6], (4, 7, 1)))), "time windows"),
    "backhauls.npz": (lambda a: saved(as_route_finder(a, demand_backhaul=np.full((4, 6), 0.1))), "backhauls"),
    "code.pkl": (lambda a: pickle.dumps([Payload()]), "names a class or a function"),
    "old-code.pkl": (lambda a: pickle.dumps([Payload()], protocol=2), "names a class or a function"),
    "arrays.pkl": (lambda a: pickle.dumps(list(zip(*a.values()))), "names a class or a function"),
    "dict.pkl": (lambda a: pickle.dumps({"locs": [1.0]}), "more than lists"),
    "cut.pkl": (lambda a: pickle.dumps(as_lists(a))[:-50], "truncated"),
    "ragged.pkl": (lambda a: pickle.dumps([*as_lists(a), ([0, 0], [[1, 1]], [1], 30)]), "instance 4 does not fit"),
    "laughs.pkl": (lambda a: pickle.dumps(laughs()), "limit"),
    "memo.pkl": (lambda a: b"\x80\x02]r\xff\xff\xff\xff.", "damaged"),
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_batch_is_refused_by_its_cause(command, draw, tmp_path, name):
    make, cause = BROKEN[name]
    (tmp_path / name).write_bytes(make(draw(6, 4)))
    with pytest.raises(deltatank.InputError, match=cause) as raised:
        deltatank.read_batch(tmp_path / name)

    def cap_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (300 << 20, 300 << 20))

    assert str(raised.value) in command("bench", tmp_path / name, code=2, preexec_fn=cap_memory).stderr
    assert not (tmp_path / "ran").exists()


@pytest.fixture
def tabled(command, draw, tmp_path):
    """A batch in float32, the table of its float64 original, and the optima by brute force."""
    arrays = draw(5, 6, capacity=15)
    np.savez(tmp_path / "original.npz", **arrays)
    np.savez(tmp_path / "copy.npz", **FORMS["float32"](arrays))
    command("bench", "original.npz", "--write-optima", "optima.tsv")
    optima = [brute.optimum(brute.distances(xy), q, 15) for xy, q in zip(with_depots(arrays), arrays["demand"])]
    return deltatank.read_batch(tmp_path / "copy.npz"), tmp_path / "optima.tsv", np.array(optima)


def test_rating_gives_the_true_gaps(tabled):
    batch, table, optima = tabled
    tours = [result.routes for result in deltatank.optimize_many(batch, progress=False)]
    best = deltatank.rate(batch, tours, optima=table, seconds=0.25)
    assert (best.mean_gap, best.worst_gap, best.optimal) == (0, 0, 1) and best.mean_cost == pytest.approx(optima.mean())
    assert "0.250" in str(best) and "100.00%" in str(best)

    tours[1], tours[2] = [[v] for v in range(1, 6)], [1, 2, 0, 3, 4, 0]
    gap = brute.cost(brute.distances(batch.coords[1]), tours[1]) / optima[1] - 1
    mixed = deltatank.rate(batch, tours[:5], optima=table)
    assert (mixed.infeasible, mixed.missing, mixed.optimal, sorted(mixed.faults)) == (1, 1, 0.5, [2, 5])
    assert gap <= mixed.worst_gap < gap + 2e-5 and gap / 4 <= mixed.mean_gap < gap / 4 + 2e-5
    assert np.isnan(mixed.costs).tolist() == [False, False, True, False, False, True]

    assert deltatank.rate(batch[3:5], tours[3:5], optima=table).optimal == 1


def test_a_table_of_another_batch_is_refused(tabled, draw, tmp_path):
    _, table, _ = tabled
    np.savez(tmp_path / "other.npz", **draw(5, 7, capacity=15))
    with pytest.raises(deltatank.InputError, match="not those of other.npz"):
        deltatank.rate(tmp_path / "other.npz", np.ones((7, 5), int), optima=table)
    with pytest.raises(deltatank.InputError, match="not those of"):
        deltatank.rate(deltatank.read_batch(tmp_path / "copy.npz", open_routes=True), np.ones((6, 5), int), optima=table)
