"""Write the seeded output of every command and result to a folder, to show that a change alters none of them.

    PYTHONPATH=OLD_CHECKOUT python scripts/record_outputs.py before
    python scripts/record_outputs.py after
    diff -r before after

It uses only the public names and the commands, so it runs on any checkout. Between two runs of the same code, only
those bounds on the frustration index differ that ran out of time.
"""

import contextlib
import io
import os
import re
import sys
import warnings
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import gt_signed as gs
from gt_signed._cli.main import main

DATA = Path(__file__).resolve().parent.parent / "docs" / "data"
FEW = {"n_samples": 99, "rng": 3}
SEEDED = "-n 99 --seed 3"


def ratings(n=26, density=0.4, flipped=0.08, camps=2, seed=0):
    """Return a table in which camps rate each other, with weights and times."""
    rng = np.random.default_rng(seed)
    u, v = np.nonzero((rng.random((n, n)) < density) & ~np.eye(n, dtype=bool))
    sign = np.where((u % camps == v % camps) != (rng.random(len(u)) < flipped), 1, -1)
    columns = {"source": [f"p{k}x" for k in u], "target": [f"p{k}x" for k in v]}
    return pd.DataFrame({**columns, "rating": sign * rng.integers(1, 4, len(u)), "time": rng.integers(0, 400, len(u))})


def tables():
    """Return a table of ties for each kind of network that the report treats in its own way."""
    waves = [ratings(16, 0.5, flipped, seed=wave).assign(time=wave) for wave, flipped in enumerate([0.5, 0.2, 0.05])]
    rooms = [ratings(12, 0.6, seed=room).assign(room=f"room {room}") for room in range(3)]
    for room, table in enumerate(rooms):
        table[["source", "target"]] += "abc"[room]
    return {
        "ratings": ratings(),
        "three_camps": ratings(45, 0.3, 0.02, camps=3).drop(columns="time"),
        "coins": ratings(flipped=0.5),
        "opposite": ratings(flipped=0.95).drop(columns="time"),
        "events": pd.concat([ratings(seed=seed) for seed in range(3)]),
        "waves": pd.concat(waves),
        "rooms": pd.concat(rooms),
        "tiny": ratings(3, 1.0).drop(columns="time"),
    }


def large_ring(n=17_000, reach=6):
    """Return two camps on a ring, with so many edges that the report leaves parts out."""
    u = np.repeat(np.arange(n), reach)
    v = (u + np.tile(np.arange(1, reach + 1), n)) % n
    camp = np.random.default_rng(0).choice([1, -1], n)
    return gs.from_pandas(pd.DataFrame({"source": u, "target": v, "sign": camp[u] * camp[v]}))


def observations():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(60, 10)) + rng.normal(size=(60, 1)) * np.resize([0.7, -0.7], 10)
    return pd.DataFrame(values, columns=list("abcdefghij"))


def calls():
    """Return the calls of the library, by the name of their record."""
    raw = {name: gs.from_pandas(table, keep="room" if name == "rooms" else ()) for name, table in tables().items()}
    g = gs.simplify(raw["ratings"], weights=True)
    g.vp["half"] = g.new_vp("int32_t", vals=np.arange(g.num_vertices()) // 13)
    arcs = gs.simplify(raw["ratings"], directed=True)
    votes = np.outer(np.resize([1, -1], 12), np.resize([1, -1, -1], 9))
    votes[3, 4] *= -1
    parts = gs.split(raw["rooms"], "room")

    def given_halves(h):
        return gs.ExactSTP(h, blocks=h.new_vp("int32_t", vals=np.arange(h.num_vertices()) % 2), effort=2)

    def given_periods(h):
        return gs.ExactSTP(h, layers=gs.periods(h, by=2))

    found = {f"report of {name}": partial(gs.report, graph, **FEW) for name, graph in raw.items()}
    return found | {
        "report by room": lambda: gs.report(raw["rooms"], by="room", **FEW),
        "report of votes": lambda: gs.report(gs.from_adjacency(votes, two_mode=True), **FEW),
        "report of signs of correlations": lambda: gs.report(gs.from_adjacency(observations().corr()), **FEW),
        "report of a large network": lambda: gs.report(large_ring(), rng=3),
        "balance_test": lambda: gs.balance_test(g, **FEW),
        "balance_test given blocks": lambda: gs.balance_test(g, null=gs.ExactSTP(g, blocks="half"), **FEW),
        "significance": lambda: gs.significance(g, null="exact_stp", **FEW),
        "compare": lambda: gs.compare(g, n_samples=20, rng=3),
        "compare_networks": lambda: gs.compare_networks(parts, **FEW),
        "compare_networks given blocks": lambda: gs.compare_networks(parts, null=given_halves, **FEW),
        "compare_networks given periods": lambda: gs.compare_networks(parts, null=given_periods, **FEW),
        "null_test": lambda: gs.null_test(g, gs.triangle_balance, null="exact_stp", **FEW),
        "closure_test": lambda: gs.closure_test(g, by=3, **FEW),
        "triad_significance": lambda: gs.triad_significance(arcs, **FEW),
        "status_test": lambda: gs.status_test(arcs, **FEW),
        "correlation_test": lambda: gs.correlation_test(observations(), **FEW),
        "find_camps": lambda: gs.find_camps(g, rng=3),
        "frustration": lambda: gs.frustration(g, rng=3),
        "local_balance": lambda: gs.local_balance(g),
        "polarization": lambda: gs.polarization(g),
        "walk_balance": lambda: gs.walk_balance(g),
        "evaluate_prediction": lambda: gs.evaluate_prediction(g, rng=3),
        "block_signs": lambda: gs.block_signs(g, gs.fit_blocks(g, rng=3)),
    }


COMMANDS = [
    f"report ratings.csv {SEEDED} --out out.html",
    f"report waves.csv {SEEDED} --out out.html",
    f"report rooms.csv --by room {SEEDED} --out out.html",
    f"report observations.csv --observations {SEEDED} --out out.html",
    f"report matrix.csv --n-observations 60 {SEEDED} --out out.html",
    f"report alliances.csv --positive alliance --negative dispute {SEEDED} --out out.html",
    f"report classrooms.csv --midpoint 3 --missing 9 --by class {SEEDED} --out out.html",
    f"report questionnaire.csv --observations {SEEDED} --out out.html",
    f"analyze ratings.csv {SEEDED} --out out.json --plot out.png --checkpoint out.npz",
    f"analyze rooms.csv --by room {SEEDED} --out out.json",
    "compare ratings.csv -n 20 --seed 3 --out out.csv",
    f"triads ratings.csv {SEEDED} --out out.json --plot out.png",
    f"triads ratings.csv {SEEDED} --out out.csv",
    "measures ratings.csv --null exact_stp -n 20 --seed 3 --out out.csv --vertices-out out-vertices.csv",
    "predict ratings.csv --missing 3 --suspicious 3 --seed 3",
    f"demo {SEEDED} --triangles",
    "reproduce --networks sb -n 20 --out out-paper",
]


def record_call(name, call):
    stem = name.replace(" ", "_")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call()
        lines = [str(result), *(f"{note.code}: {note}" for note in getattr(result, "notes", ()))]
        if isinstance(result, gs.Report):
            result.save(f"{stem}.html")
            lines += [result.verdict, result.vertices.to_csv()]
            for attribute in sorted(name for name in dir(result) if not name.startswith("_")):
                if attribute not in ("graph", "save", "vertex_map", "plain"):
                    lines.append(f"{attribute}: {getattr(result, attribute)}")
        elif hasattr(result, "save"):
            result.save(f"{stem}.json")
            result.plot().figure.savefig(f"{stem}.png")
    plt.close("all")
    ours = sorted(str(each.message) for each in caught if each.category in (RuntimeWarning, UserWarning))
    Path(f"{stem}.txt").write_text("\n\n".join([*lines, *ours]) + "\n")


def record_command(number, command):
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed):
        status = main(command.replace(" out", f" {number}-out").split())
    Path(f"{number}-{command.split()[0]}.txt").write_text(f"{command}\n{printed.getvalue()}status {status}\n")


def record_all():
    for name, table in tables().items():
        table.to_csv(f"{name}.csv", index=False)
    observations().to_csv("observations.csv", index=False)
    observations().corr().to_csv("matrix.csv")
    for path in DATA.glob("*.csv"):
        Path(path.name).write_bytes(path.read_bytes())
    for name, call in calls().items():
        record_call(name, call)
    for number, command in enumerate(COMMANDS):
        record_command(number, command)

    for path in Path().rglob("*.npz"):  # These hold the time at which they were packed.
        with np.load(path) as saved:
            path.with_suffix(".txt").write_text(str({name: saved[name].tolist() for name in saved}))
        path.unlink()
    for path in Path().glob("*.html"):  # With a line for each tag, a difference can be read.
        path.write_text(re.sub("><", ">\n<", path.read_text()))


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir()
    os.chdir(folder)
    plt.switch_backend("agg")
    record_all()
