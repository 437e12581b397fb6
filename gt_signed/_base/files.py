"""Writing files safely."""

import os
import shutil
import stat
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, TypeAlias

PathLike: TypeAlias = str | os.PathLike[str]

_ANYONE_WRITES = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_PRIVATE = 0o600
_USUAL = 0o666  # The user's umask takes its bits away from this.
_NAME_IN_DRAFT = 40  # So many characters of a file's name go into that of its draft, which must not get too long.


@contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """Open a file for writing, so that a reader finds the whole old content or the whole new, even after a crash.

    The content goes to a hidden draft in the same folder. Renaming that draft replaces the file in a single step.
    The file keeps its permissions. A symbolic link stays a link, and the file that it points to is replaced.
    """
    given = Path(path).expanduser()
    check_writable(given)
    try:
        if _is_pipe_or_device(given):  # It has no old content to protect, and must never be replaced.
            with given.open("wb") as file:
                yield file
        else:
            with _draft_of(_behind_link(given)) as file:
                yield file
    except OSError as error:
        if error.errno is not None:
            error.filename = str(given)  # A full disk names no file, and the draft means nothing to the user.
        raise


@contextmanager
def _draft_of(target: Path) -> Iterator[IO[bytes]]:
    random_tag = uuid.uuid4().hex[:8]  # Two writers of one file must not share a draft.
    draft = target.with_name(f".{target.name[:_NAME_IN_DRAFT]}.{random_tag}.tmp")
    mode = _PRIVATE if target.exists() else _USUAL
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            if target.exists():
                _copy_permissions(target, draft)
            yield file
            # The content must be on the disk before the draft takes the file's name.
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _copy_permissions(old: Path, draft: Path) -> None:
    """Give a draft the owner, the group and the rights of the old file, as far as the system lets us."""
    status = old.stat()
    with suppress(OSError):  # A user may choose only among their own groups.
        os.chown(draft, -1, status.st_gid)
    with suppress(OSError):  # Only root may give a file away.
        os.chown(draft, status.st_uid, -1)
    try:
        shutil.copystat(old, draft)  # On Linux this also copies an access control list.
        os.utime(draft)
    except OSError:  # Some file systems, such as that of a memory stick, have no rights to set.
        return
    if draft.stat().st_gid != status.st_gid:  # The old group's rights must not pass to another group.
        draft.chmod(stat.S_IMODE(status.st_mode) & ~stat.S_IRWXG)


def _behind_link(path: Path) -> Path:
    return Path(os.path.realpath(path)) if path.is_symlink() else path


def _is_pipe_or_device(path: Path) -> bool:
    return path.exists() and not path.is_file() and not path.is_dir()


def check_writable(path: Path) -> None:
    """Refuse a path that can't be written, and say why."""
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder. Give the name of a file.")
    if _is_pipe_or_device(path):
        return
    target = _behind_link(path)
    if target.is_symlink():
        raise OSError(f"Can't write {path}: it is a link that leads back to itself. Choose another name.")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"Can't write {path}: the folder {target.parent} doesn't exist. Create it first.")
    if not os.access(target.parent, os.W_OK):
        raise PermissionError(f"Can't write {path}: the folder {target.parent} is read-only. Choose another.")
    # Root has access to every file, so the mode is asked too.
    if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & _ANYONE_WRITES):
        raise PermissionError(f"Can't write {path}: it is read-only. Choose another name, or allow it with chmod u+w.")
