"""Run the benchmarks that are named, or all. The exit status is 1 if a target is missed."""

import logging
import os
import platform
import sys
from importlib import import_module

import gt_signed as gs

from . import common

NAMES = (
    "speed",
    "process",
    "scale",
    "reading",
    "measures",
    "frustration",
    "errors",
    "calibration",
    "scenarios",
    "long_cycles",
    "camps",
    "balance",
    "report",
    "hubs",
    "controls",
    "factions",
    "blocks",
    "directed",
    "circuits",
    "weighted",
    "correlations",
    "prediction",
    "embedding",
    "public",
)


def main(names: list[str]) -> None:
    unknown = [name for name in names if name not in NAMES]
    if unknown:
        sys.exit(f"No benchmark is called {unknown[0]}. Choose among {', '.join(NAMES)}.")
    logging.getLogger("gt_signed").setLevel(logging.ERROR)
    print(platform.machine(), os.cpu_count(), "cores;", gs.significance(gs.edge_copying(100, rng=0)).versions)
    for name in names or NAMES:
        print(f"\n## {name}\n", flush=True)
        import_module(f".{name}", __package__).main()
    if common.missed:
        sys.exit(f"\nMissed: {'; '.join(common.missed)}")


if __name__ == "__main__":
    main(sys.argv[1:])
