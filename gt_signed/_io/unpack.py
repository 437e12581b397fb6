"""Taking compression and archives off a file, in memory and within a limit on the size."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from .._base.options import optional
from .._base.spelling import argument
from .errors import OverLimitError
from .members import unclear_member

# An archive can be made to contain itself, so unpacking must stop somewhere.
_MAX_LAYERS = 4
# Data is read in pieces of this many bytes, and the limit is checked after each.
_PIECE_SIZE = 2**22
# zstandard returns all that a piece unpacks to at once. That can be 30,000 times as much, so its pieces are small.
_ZSTANDARD_PIECE_SIZE = 1024

# How each kind of packed file starts.
ZIP_START = b"PK\x03\x04"
_GZIP_START = b"\x1f\x8b"
_BZIP2_START = re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)")
_XZ_START = b"\xfd7zXZ\0"
_ZSTANDARD_START = b"\x28\xb5\x2f\xfd"
_TAR_MARK = b"ustar"
_TAR_MARK_POSITION = 257

# What the unpacking libraries raise when a file is damaged.
_DAMAGE = (EOFError, OSError, zlib.error, lzma.LZMAError, NotImplementedError, zipfile.BadZipFile, tarfile.TarError)
# The same for a format that is packed inside, such as a workbook. Its reader may also stumble over the content.
DAMAGE_INSIDE = (*_DAMAGE, KeyError, TypeError, ValueError)

# How the names start of those files in an archive that are never the network.
_SIDE_FILE = re.compile(r"(?i)(\.|readme|licen[cs]e|meta\.|citation)")


class Unpacked(NamedTuple):
    data: bytes
    member: str | None  # The user's `member`, or None if it was used to pick a file from an archive.


def unpack(path: Path, member: str | None, limit: int) -> Unpacked:
    """Return a file's content without its layers of packing. A layer is known by its bytes, and not by the name."""
    with path.open("rb") as file:
        check_size(path.stat().st_size, limit)
        content = Unpacked(_joined(_pieces(file), limit), member)
    for _ in range(_MAX_LAYERS):
        try:
            inner = _without_one_layer(content.data, content.member, limit)
        except _DAMAGE as error:
            raise ValueError(f"The compressed file is truncated or damaged ({error}). Get it again.") from None
        if inner is None:
            return content
        content = inner
    raise ValueError(f"The file is packed {_MAX_LAYERS} or more layers deep. Unpack it first.")


def _without_one_layer(data: bytes, member: str | None, limit: int) -> Unpacked | None:
    """Take off the outermost layer of packing, or return None if there is none."""
    pieces = _decompressed(data)
    if pieces is not None:
        return Unpacked(_joined(pieces, limit), member)
    if _is_tar(data):
        return Unpacked(_from_tar(data, member, limit), None)
    if data.startswith(ZIP_START) and zip_format(data, limit) is None:
        return Unpacked(_from_zip(data, member, limit), None)
    return None


def zip_format(data: bytes, limit: int) -> str | None:
    """Return "xlsx" or "npz" if a zip file is in one of those formats, or None if it is an archive of files."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        unpacked_size = sum(entry.file_size for entry in archive.infolist())
    if "content.xml" in names and "mimetype" in names:
        raise ValueError("This is an OpenDocument file, which we don't read. Save it as CSV or xlsx.")

    if "xl/workbook.xml" in names:
        format_name = "xlsx"
    elif all(name.endswith(".npy") for name in names):
        format_name = "npz"
    else:
        return None
    check_size(unpacked_size, limit)
    return format_name


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise OverLimitError(
            f"Its unpacked size is over the limit of {limit:,} bytes. If that is right, raise {argument('max_bytes')}."
        )


def _pieces(stream: IO[bytes] | io.BufferedIOBase) -> Iterator[bytes]:
    while True:
        piece = stream.read(_PIECE_SIZE)
        if not piece:
            return
        yield piece


def _joined(pieces: Iterable[bytes], limit: int) -> bytes:
    """Join the pieces, but stop with an error as soon as they pass the limit."""
    kept = []
    size = 0
    for piece in pieces:
        size += len(piece)
        check_size(size, limit)
        kept.append(piece)
    return b"".join(kept)


def _decompressed(data: bytes) -> Iterator[bytes] | None:
    """Return the content of compressed data in pieces, or None if the data is not compressed."""
    if data.startswith(_GZIP_START):
        return _pieces(gzip.GzipFile(fileobj=io.BytesIO(data)))
    if _BZIP2_START.match(data):
        return _pieces(bz2.BZ2File(io.BytesIO(data)))
    if data.startswith(_XZ_START):
        return _pieces(lzma.LZMAFile(io.BytesIO(data)))
    if data.startswith(_ZSTANDARD_START):
        return _zstandard_pieces(data)
    return None


def _zstandard_pieces(data: bytes) -> Iterator[bytes]:
    """Decompress a .zst file, which is a series of parts called frames.

    The library's own file reader is not used, because it takes a truncated file for a whole one.
    """
    zstandard = optional("zstandard", "zstd", "Reading .zst files")
    frame = zstandard.ZstdDecompressor().decompressobj()
    for start in range(0, len(data), _ZSTANDARD_PIECE_SIZE):
        piece = data[start : start + _ZSTANDARD_PIECE_SIZE]
        while piece:
            if frame.eof:
                frame = zstandard.ZstdDecompressor().decompressobj()
            try:
                yield frame.decompress(piece)
            except zstandard.ZstdError as error:
                raise OSError(error) from None
            # If the frame ended inside this piece, the rest of the piece starts the next frame.
            piece = frame.unused_data if frame.eof else b""
    if not frame.eof:
        raise EOFError("it ends in the middle of a frame")


def _is_tar(data: bytes) -> bool:
    # A text file could have the mark's letters at that position, but it has no zero bytes.
    return data.startswith(_TAR_MARK, _TAR_MARK_POSITION) and b"\0" in data[:_TAR_MARK_POSITION]


def _from_zip(data: bytes, member: str | None, limit: int) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "" in archive.namelist():
            raise zipfile.BadZipFile("one of its entries has no name")
        names = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
        chosen = archive.getinfo(_choose_file(names, member))
        check_size(chosen.file_size, limit)
        try:
            with archive.open(chosen) as stream:
                return _joined(_pieces(stream), limit)
        except RuntimeError:
            raise ValueError("The zip file is encrypted, or packed by an unusual method. Unpack it first.") from None


def _from_tar(data: bytes, member: str | None, limit: int) -> bytes:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        names = [entry.name for entry in archive if entry.isfile()]
        stream = archive.extractfile(_choose_file(names, member))
        if stream is None:
            raise tarfile.ReadError("a file and a folder have the same name")
        return _joined(_pieces(stream), limit)


def is_netzschleuder(names: list[str]) -> bool:
    """Whether an archive's files are those of a CSV download from Netzschleuder, graph-tool's network collection."""
    return sorted(map(_base_name, names)) == ["edges.csv", "gprops.csv", "nodes.csv"]


def _base_name(name: str) -> str:
    """Return the name of a file in an archive without its folders."""
    return PurePosixPath(name).name


def _choose_file(names: list[str], member: str | None) -> str:
    """Return the name of the file in an archive that holds the network."""
    if member is None:
        candidates = _possible_networks(names)
    elif member in names:
        candidates = [name for name in names if name == member]
    else:
        candidates = [name for name in names if _base_name(name) == member]
    if len(candidates) != 1:
        raise unclear_member("The archive holds", names)
    return candidates[0]


def _possible_networks(names: list[str]) -> list[str]:
    candidates = [name for name in names if not _SIDE_FILE.match(_base_name(name))]
    # The KONECT collection calls the network "out.NAME", and puts other tables beside it.
    konect_networks = [name for name in candidates if _base_name(name).startswith("out.")]
    if konect_networks:
        return konect_networks
    if is_netzschleuder(candidates):
        return [name for name in candidates if name.endswith("edges.csv")]
    return candidates
