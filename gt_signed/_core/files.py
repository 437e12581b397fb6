"""Writing files safely."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeAlias

PathLike: TypeAlias = "str | os.PathLike[str]"


@contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """Write a file so that a reader, even after a crash, finds the whole old content or the whole new."""
    target = Path(path).expanduser()
    check_writable(target)
    draft = target.with_name(f".{target.name}.{uuid.uuid4().hex[:8]}.tmp")
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def check_writable(path: Path) -> None:
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder. Give the name of a file.")
    if not path.parent.is_dir():
        raise FileNotFoundError(f"Can't write {path}: the folder {path.parent} doesn't exist. Create it first.")
    if not os.access(path.parent, os.W_OK):
        raise PermissionError(f"Can't write {path}: the folder {path.parent} is read-only. Choose another.")
