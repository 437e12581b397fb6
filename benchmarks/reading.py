"""Reading and cleaning, against pandas and against size."""

import tempfile
from pathlib import Path

import pandas as pd

import gt_signed as gs

from .common import check, header, in_process, medians


def main() -> None:
    path = gs.datasets.fetch("epinions")

    def with_pandas() -> pd.DataFrame:
        return pd.read_csv(path, sep="\t", comment="#", header=None)

    gs.simplify(gs.read(path))
    t = medians(ours=lambda: gs.simplify(gs.read(path)), pandas=with_pandas)
    header("work", "measured", "target")
    ratio = t["ours"] / t["pandas"]
    check(
        "Epinions: `read` and `simplify`",
        f"{t['ours']:.2f} s, {ratio:.1f} times `pandas.read_csv`",
        "at most 5",
        ratio <= 5,
    )

    rows, costs = with_pandas(), []
    with tempfile.TemporaryDirectory() as folder:
        for copies in (1, 10):
            file = Path(folder) / "copies.tsv"
            shifted = [rows + [10**6 * (k + 10), 10**6 * (k + 10), 0] for k in range(copies)]  # noqa: RUF005
            pd.concat(shifted).to_csv(file, sep="\t", header=False, index=False)
            work = f"lambda: gs.simplify(gs.read({str(file)!r}), largest_component=False)"
            before, time, after = in_process(f"network('congress'); print(peak(), medians(t={work})['t'])")
            costs.append((time, after - before))
    time, memory = (large / small for small, large in zip(*costs, strict=True))
    check(
        "Ten times the rows and names",
        f"{time:.1f} times the time, {memory:.1f} times the memory",
        "about 10 (under 15)",
        max(time, memory) < 15,
    )
