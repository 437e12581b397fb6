"""What only a whole process shows: memory, start-up, and Ctrl-C."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import gt_signed as gs

from .common import check, header, in_process, medians, planted, seconds

COMMAND = [sys.executable, "-m", "gt_signed", "analyze"]


def interrupt(path: Path, null: str) -> float:
    """Return the seconds from Ctrl-C, in the midst of sampling, to the end of the process."""
    with subprocess.Popen(
        [*COMMAND, str(path), "--null", null, "-n", "100000", "--progress"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr or () if "samples" in line)
        time.sleep(1)
        process.send_signal(signal.SIGINT)
        return seconds(process.communicate)


def main() -> None:
    header("work", "measured", "target")
    code = "gs.significance(network('epinions'), null='exact_stp', n_samples={}, n_jobs=2)"
    few, many = (in_process(code.format(n))[0] for n in (1000, 4000))
    check(
        "Epinions: peak memory at 1,000 and 4,000 exact samples",
        f"{few:.2f} and {many:.2f} GB",
        "under 1.5 GB, flat",
        many < min(1.5, 1.1 * few),
    )

    with tempfile.TemporaryDirectory() as folder:
        env, errors = os.environ | {"NUMBA_CACHE_DIR": folder}, []

        def congress() -> None:
            command = [*COMMAND, str(gs.datasets.fetch("congress"))]
            errors.append(subprocess.run(command, env=env, capture_output=True, check=True).stderr)

        cold, warm = seconds(congress), medians(warm=congress)["warm"]
        check(
            "Congress from the command line, first run",
            f"{cold:.0f} s",
            "under 30 s, and says why",
            cold < 30 and b"compiling" in errors[0],
        )
        check("The same, warm", f"{warm:.1f} s", "under 3 s", warm < 3)

        dense = Path(folder) / "dense.csv"
        gs.to_pandas(planted(800, 2, 0.3755, 0.2, 0)).to_csv(dense, index=False)
        for name, path in (("Epinions", gs.datasets.fetch("epinions")), ("the dense graph", dense)):
            wait = max(interrupt(path, null) for null in ("stp", "exact_stp", "rewire"))
            check(f"Ctrl-C on {name}, slowest of STP, exact STP and rewire", f"{wait:.1f} s", "under 5 s", wait < 5)
