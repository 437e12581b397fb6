"""Compressed files and archives."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest
import zstandard

import gt_signed as gs

TEXT = b"".join(b"%d %d %d\n" % (k, k * k % 1009, (-1) ** k) for k in range(2000))


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def konect(content):
    """Pack a network as the KONECT collection does, with other files beside it."""
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:bz2") as archive:
        for name, data in {"x/README.x": b"hello", "x/ent.x.name": b"a\n", "x/out.x": content}.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return buffer.getvalue()


PACKERS = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zst": lambda data: zstandard.compress(data[:100]) + zstandard.compress(data[100:]),
    "zip": lambda data: zipped({"ties.txt": data, "__MACOSX/._ties.txt": b"\0", "README": b"hello"}),
    "tar.bz2": konect,
    "gz in zip": lambda data: zipped({"ties.txt.gz": gzip.compress(data)}),
}


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_packed_files_are_read_in_memory_within_a_limit_and_whole(tmp_path, pack):
    path = tmp_path / "f"
    packed = pack(TEXT)
    path.write_bytes(packed)
    assert gs.read(path).num_edges() == 2000
    assert list(tmp_path.iterdir()) == [path]
    with pytest.raises(ValueError, match="max_bytes="):
        gs.read(path, max_bytes=len(TEXT) - 1)
    for size in (len(packed) // 2, len(packed) - 5):
        path.write_bytes(packed[:size])
        with pytest.raises(ValueError, match="truncated"):
            gs.read(path)


def test_an_archive_of_several_networks_needs_a_member(tmp_path):
    (tmp_path / "f").write_bytes(zipped({"waves/1.csv": b"a,b,-1", "waves/2.csv": TEXT}))
    with pytest.raises(ValueError, match="waves/1.csv.*member="):
        gs.read(tmp_path / "f")
    assert gs.read(tmp_path / "f", member="1.csv").num_edges() == 1
