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
_CURE = "Delete it to start again, or give another checkpoint path."


def _read(given: "PathLike | None") -> "tuple[dict[str, Any], Array, Array] | None":
    """Return a checkpoint's header, `done` and `rows`, if there is one yet."""
    if given is None or not (path := Path(given).expanduser()).is_file() or not path.stat().st_size:
        return None
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as saved:
            header = json.loads(str(saved["header"]))
            if (version := {FORMAT: header["format_version"]}[header["format"]]) <= VERSION:
                return header, saved["done"], saved["rows"]
    except (ValueError, KeyError, TypeError, EOFError, AttributeError, zipfile.BadZipFile):
        raise ValueError(f"{path} is not a gt_signed checkpoint, or is damaged. {_CURE}") from None
    raise ValueError(f"{path} has checkpoint format {version}, from a later release. Upgrade gt_signed.")


def saved_identity(path: "PathLike | None") -> dict[str, Any]:
    return saved[0]["identity"] if (saved := _read(path)) else {}


def checkpoints_in(given: "PathLike | None", kind: str, count: int) -> "list[Path | None]":
    """Return a path for each of several runs, in a folder."""
    if given is None:
        return [None] * count
    if (folder := Path(given).expanduser()).is_file():
        raise NotADirectoryError(f"There is a checkpoint for each {kind}, and {folder} is a file. Give a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    return [folder / f"{kind}-{position}.npz" for position in range(count)]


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
        if saved := _read(path):
            self._resume(*saved, any_seed=rng is None)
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

    def _resume(self, header: dict[str, Any], done: Array, rows: Array, any_seed: bool) -> None:
        if any_seed:
            self.seed = header["seed"]
        theirs, ours = header["identity"] | {"seed": header["seed"]}, self._identity | {"seed": self.seed}
        if theirs.get("graph") != ours["graph"]:
            raise ValueError(f"The checkpoint {self.path} belongs to another graph or other signs. {_CURE}")
        if theirs.get("n_samples", 0) < len(self.done):  # A longer run starts with the samples of a shorter one.
            theirs["n_samples"] = len(self.done)
        if other := [key for key in ours | theirs if theirs.get(key) != ours.get(key)]:
            found = "; ".join(f"{key} was {theirs.get(key)!r}, not {ours.get(key)!r}" for key in other)
            raise ValueError(f"The checkpoint {self.path} has other settings: {found}. {_CURE}")
        self.done[: len(done)] = done
        self.rows[self.done] = rows
