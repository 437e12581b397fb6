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
    "errors",
    "calibration",
    "factions",
    "directed",
    "weighted",
    "prediction",
    "embedding",
)

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"No benchmark is called {unknown.pop()}. Choose among {', '.join(NAMES)}.")
logging.getLogger("gt_signed").setLevel(logging.ERROR)
print(platform.machine(), os.cpu_count(), "cores;", gs.significance(gs.edge_copying(100, rng=0)).versions)
for name in sys.argv[1:] or NAMES:
    print(f"\n## {name}\n", flush=True)
    import_module(f".{name}", __package__).main()
sys.exit(f"\nMissed: {'; '.join(common.missed)}" if common.missed else 0)
