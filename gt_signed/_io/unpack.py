"""Taking compression and archives off a file, in memory and within a limit."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from .._core.options import optional

_DEPTH = 4
_DAMAGE = (EOFError, OSError, zlib.error, lzma.LZMAError, NotImplementedError, zipfile.BadZipFile, tarfile.TarError)
DAMAGE_INSIDE = (*_DAMAGE, KeyError, TypeError, ValueError)  # In a format that is a zip file.
_SIDE_FILES = re.compile(r"(?i)(\.|readme|licen[cs]e|meta\.|citation)")


def unpack(path: Path, member: "str | None", limit: int) -> "tuple[bytes, str | None]":
    """Return the content, and `member` unless an archive used it. Layers are known by their bytes, not by name."""
    with path.open("rb") as file:
        check_size(path.stat().st_size, limit)
        data = _joined(_pieces(file), limit)
    for _ in range(_DEPTH):
        try:
            if (pieces := _decompressed(data)) is not None:
                data = _joined(pieces, limit)
            elif data[257:262] == b"ustar" and b"\0" in data[:257]:
                data, member = _from_tar(data, member, limit), None
            elif data.startswith(b"PK\x03\x04") and zip_format(data, limit) is None:
                data, member = _from_zip(data, member, limit), None
            else:
                return data, member
        except _DAMAGE as error:
            raise ValueError(f"The compressed file is truncated or damaged ({error}). Get it again.") from None
    raise ValueError(f"The file is packed {_DEPTH} or more layers deep. Unpack it first.")


def zip_format(data: bytes, limit: int) -> "str | None":
    """Return the format, if a zip file is one network and not an archive of files."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        found = "xlsx" if "xl/workbook.xml" in names else "npz" if all(n.endswith(".npy") for n in names) else None
        if "content.xml" in names and "mimetype" in names:
            raise ValueError("This is an OpenDocument file, which we don't read. Save it as CSV or xlsx.")
        if found:
            check_size(sum(entry.file_size for entry in archive.infolist()), limit)
        return found


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise ValueError(f"Its unpacked size is over the limit of {limit:,} bytes. If that is right, raise max_bytes=.")


def _pieces(stream: "IO[bytes] | io.BufferedIOBase") -> Iterator[bytes]:
    return iter(partial(stream.read, 2**22), b"")


def _joined(pieces: Iterable[bytes], limit: int) -> bytes:
    kept, size = [], 0
    for piece in pieces:
        size += len(piece)
        check_size(size, limit)
        kept.append(piece)
    return b"".join(kept)


def _decompressed(data: bytes) -> "Iterator[bytes] | None":
    if data.startswith(b"\x1f\x8b"):
        return _pieces(gzip.GzipFile(fileobj=io.BytesIO(data)))
    if re.match(rb"BZh[1-9](1AY&SY|\x17rE8P)", data):
        return _pieces(bz2.BZ2File(io.BytesIO(data)))
    if data.startswith(b"\xfd7zXZ\0"):
        return _pieces(lzma.LZMAFile(io.BytesIO(data)))
    return _zstandard(data) if data.startswith(b"\x28\xb5\x2f\xfd") else None


def _zstandard(data: bytes) -> Iterator[bytes]:
    """Feed small pieces, which bounds each output. The library's own reader takes a truncated file for a whole one."""
    zstandard = optional("zstandard", "zstd", "Reading .zst files")
    frame: Any = None
    for start in range(0, len(data), 1024):
        piece = data[start : start + 1024]
        while piece:
            frame = zstandard.ZstdDecompressor().decompressobj() if frame is None or frame.eof else frame
            try:
                yield frame.decompress(piece)
            except zstandard.ZstdError as error:
                raise OSError(error) from None
            piece = frame.unused_data if frame.eof else b""
    if not frame.eof:
        raise EOFError("it ends in the middle of a frame")


def _from_zip(data: bytes, member: "str | None", limit: int) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entry = archive.getinfo(_choose([entry.filename for entry in archive.infolist() if not entry.is_dir()], member))
        check_size(entry.file_size, limit)
        try:
            with archive.open(entry) as stream:
                return _joined(_pieces(stream), limit)
        except RuntimeError:
            raise ValueError("The zip file is encrypted, or packed by an unusual method. Unpack it first.") from None


def _from_tar(data: bytes, member: "str | None", limit: int) -> bytes:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        stream: Any = archive.extractfile(_choose([entry.name for entry in archive if entry.isfile()], member))
        return _joined(_pieces(stream), limit)


def is_netzschleuder(names: list[str]) -> bool:
    return sorted(PurePosixPath(name).name for name in names) == ["edges.csv", "gprops.csv", "nodes.csv"]


def _choose(names: list[str], member: "str | None") -> str:
    if member is not None:
        found = [name for name in names if name == member] or [n for n in names if PurePosixPath(n).name == member]
    else:
        found = [name for name in names if not _SIDE_FILES.match(PurePosixPath(name).name)]
        found = [name for name in found if PurePosixPath(name).name.startswith("out.")] or found  # KONECT's network.
        found = [name for name in found if name.endswith("edges.csv")] if is_netzschleuder(found) else found
    if len(found) != 1:
        listed = ", ".join(map(repr, names[:12])) or "no file"
        raise ValueError(f"The archive holds {listed}. Name the one that is the network with member=.")
    return found[0]
