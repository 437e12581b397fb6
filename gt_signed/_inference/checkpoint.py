"""The finished samples of a run, in memory and, if asked, on disk."""

import json
import time
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from .._core.edges import Array
from .._core.files import PathLike, replacing
from .._core.seeds import Rng, seed_of

FORMAT, VERSION = "gt_signed.checkpoint", 1


class Ledger:
    """Rows by sample number, and which of them are done.

    `identity` holds, as JSON values, all that decides the rows but the seed. A checkpoint must agree with it. A run
    that was given no seed takes the checkpoint's, so that the same call resumes it.
    """

    def __init__(self, empty: Array, identity: dict[str, Any], rng: Rng, path: "PathLike | None") -> None:
        self.rows, self.done = empty, np.zeros(len(empty), bool)
        self.path = None if path is None else Path(path).expanduser()
        self.seed = seed_of(rng)
        self._identity = json.loads(json.dumps(identity))
        self._next_write = 0.0
        if self.path is not None and self.path.is_file() and self.path.stat().st_size:
            self._resume(self.path, any_seed=rng is None)
        else:
            self.write()  # Find out now, not after hours, if it can't be written.

    def add(self, start: int, rows: Array) -> None:
        self.rows[start : start + len(rows)] = rows
        self.done[start : start + len(rows)] = True
        if time.monotonic() >= self._next_write:
            self.write()

    def write(self) -> None:
        if self.path is None:
            return
        began = time.monotonic()
        header = {"format": FORMAT, "format_version": VERSION, "seed": self.seed, "identity": self._identity}
        with replacing(self.path) as file:
            np.savez(file, header=np.array(json.dumps(header)), done=self.done, rows=self.rows[self.done])
        self._next_write = began + 20 * (time.monotonic() - began)  # Spend a twentieth of the time writing, at most.

    def _resume(self, path: Path, any_seed: bool) -> None:
        cure = "Delete it to start again, or give another checkpoint path."
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as saved:
                header = json.loads(str(saved["header"]))
                version = {FORMAT: header["format_version"]}[header["format"]]
                done, rows = (saved["done"], saved["rows"]) if version <= VERSION else (None, None)
        except (ValueError, KeyError, TypeError, EOFError, AttributeError, zipfile.BadZipFile):
            raise ValueError(f"{path} is not a gt_signed checkpoint, or is damaged. {cure}") from None
        if done is None:
            raise ValueError(f"{path} has checkpoint format {version}, from a later release. Upgrade gt_signed.")
        if any_seed:
            self.seed = header["seed"]
        theirs, ours = header["identity"] | {"seed": header["seed"]}, self._identity | {"seed": self.seed}
        if theirs.get("graph") != ours["graph"]:
            raise ValueError(f"The checkpoint {path} belongs to another graph or other signs. {cure}")
        if other := [key for key in ours | theirs if theirs.get(key) != ours.get(key)]:
            found = "; ".join(f"{key} was {theirs.get(key)!r}, not {ours.get(key)!r}" for key in other)
            raise ValueError(f"The checkpoint {path} has other settings: {found}. {cure}")
        self.done = done
        self.rows[done] = rows
