"""Writing files safely."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeAlias

PathLike: TypeAlias = str | os.PathLike[str]


@contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """Open a file for writing, so that a reader finds the whole old content or the whole new, even after a crash.

    The content goes to a hidden draft in the same folder. Renaming that draft replaces the file in a single step.
    """
    target = Path(path).expanduser()
    check_writable(target)
    random_tag = uuid.uuid4().hex[:8]  # Two writers of one file must not share a draft.
    draft = target.with_name(f".{target.name}.{random_tag}.tmp")
    try:
        with draft.open("wb") as file:
            yield file
            # The content must be on the disk before the draft takes the file's name.
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def check_writable(path: Path) -> None:
    """Refuse a path that can't be written, and say why."""
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder. Give the name of a file.")
    if not path.parent.is_dir():
        raise FileNotFoundError(f"Can't write {path}: the folder {path.parent} doesn't exist. Create it first.")
    if not os.access(path.parent, os.W_OK):
        raise PermissionError(f"Can't write {path}: the folder {path.parent} is read-only. Choose another.")
