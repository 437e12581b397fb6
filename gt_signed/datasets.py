"""The paper's four networks, by name.

Files are downloaded once, checked against a known checksum, and cached. They are other people's data:
please cite them as `citation` says.
"""

import hashlib
import os
from pathlib import Path
from typing import NamedTuple

from graph_tool import Graph

from ._core.files import PathLike
from ._core.options import one_of, optional
from ._io.options import MAX_BYTES
from ._io.read import read
from ._io.unpack import unpack

__all__ = ["citation", "fetch", "load", "names"]


class _Dataset(NamedTuple):
    address: str
    content: str  # The SHA-256 of the edge list, unpacked, since the same list can be compressed to other bytes.
    unpacked: str  # Its name as a plain file.
    citation: str

    @property
    def file(self) -> str:
        return self.address.rpartition("/")[2]


_SNAP = "https://snap.stanford.edu/data/"
_LESKOVEC = 'J. Leskovec, D. Huttenlocher and J. Kleinberg, "Signed networks in social media", CHI 2010. From SNAP.'
_DATASETS = {
    "congress": _Dataset(
        "http://konect.cc/files/download.tsv.convote.tar.bz2",
        "2ba3833b5e5c8dd92725339c839426aee367c67e48e91e9b056d2f0ab16c8d2d",
        "out.convote",
        'M. Thomas, B. Pang and L. Lee, "Get out the vote: determining support or opposition from Congressional '
        'floor-debate transcripts", EMNLP 2006. From KONECT.',
    ),
    "bitcoin_alpha": _Dataset(
        _SNAP + "soc-sign-bitcoinalpha.csv.gz",
        "1b2a970f327d0ceba0c57bd5919670257cbe4cc0704e2ddac09abc4b08e2ca4d",
        "soc-sign-bitcoinalpha.csv",
        'S. Kumar, F. Spezzano, V. S. Subrahmanian and C. Faloutsos, "Edge weight prediction in weighted signed '
        'networks", ICDM 2016. From SNAP.',
    ),
    "slashdot": _Dataset(
        _SNAP + "soc-sign-Slashdot090221.txt.gz",
        "dc6df37da82ebf1a936394a2a84804364e146354aece5e7c8bd3d93cffb37b1f",
        "soc-sign-Slashdot090221.txt",
        _LESKOVEC,
    ),
    "epinions": _Dataset(
        _SNAP + "soc-sign-epinions.txt.gz",
        "8120d06a0bb4e65d4b821eba1072647ef3429e4e0a3c02e72bf0c534664f6fee",
        "soc-sign-epinions.txt",
        _LESKOVEC,
    ),
}


def names() -> list[str]:
    """Return the names of the networks, smallest first.

    Examples
    --------
    >>> gs.datasets.names()
    ['congress', 'bitcoin_alpha', 'slashdot', 'epinions']
    """
    return list(_DATASETS)


def citation(name: str) -> str:
    """Return the work to cite for a network.

    Examples
    --------
    >>> gs.datasets.citation("epinions")
    'J. Leskovec, D. Huttenlocher and J. Kleinberg, ...'
    """
    return _dataset(name).citation


def load(name: str, *, folder: "PathLike | None" = None, download: bool = True, mirror: "str | None" = None) -> Graph:
    """Return a network as its file has it. `simplify` then gives the paper's graph. The options are those of `fetch`.

    Examples
    --------
    >>> g = gs.simplify(gs.datasets.load("congress"))
    >>> g.num_vertices(), g.num_edges()
    (219, 520)
    """
    return read(fetch(name, folder=folder, download=download, mirror=mirror))


def fetch(name: str, *, folder: "PathLike | None" = None, download: bool = True, mirror: "str | None" = None) -> Path:
    """Return the path of a network's checked file, downloading it if need be.

    Parameters
    ----------
    folder
        Where files are kept: by default ``$GT_SIGNED_DATA`` if that is set, or else the user's cache folder.
    download
        Whether a missing file may be downloaded.
    mirror
        An address that serves the same file names, to use in place of the publishers'.

    Examples
    --------
    >>> gs.datasets.fetch("bitcoin_alpha").name
    'soc-sign-bitcoinalpha.csv.gz'
    """
    dataset = _dataset(name)
    chosen = (
        folder or os.environ.get("GT_SIGNED_DATA") or optional("pooch", "datasets", "The cache").os_cache("gt_signed")
    )
    home = Path(chosen).expanduser()
    if (path := _present(name, home)) is not None:
        return _checked(path, dataset, f"{path} is not the published file of {name}. Delete or replace it.")
    address = dataset.address if mirror is None else f"{mirror.rstrip('/')}/{dataset.file}"
    by_hand = f"Download {address} and put it at {home / dataset.file}."
    if not download:
        raise FileNotFoundError(f"The network {name} is not in {home}. {by_hand}")

    pooch = optional("pooch", "datasets", "Downloading networks")

    def get(url: str, draft: str, cache: object) -> None:  # pooch moves the draft into place only if this returns.
        pooch.HTTPDownloader(timeout=60)(url, draft, cache)
        _checked(Path(draft), dataset, f"What {address} sent is not the published file of {name}. {by_hand}")

    try:
        return Path(
            pooch.create(home, "", registry={dataset.file: None}, urls={dataset.file: address}).fetch(
                dataset.file, downloader=get
            )
        )
    except OSError as error:
        raise OSError(f"Could not download {name} ({type(error).__name__}). {by_hand}") from error


def _dataset(name: str) -> _Dataset:
    plain = str(name).lower().replace("-", "_")
    one_of("name", plain, _DATASETS)
    return _DATASETS[plain]


def _present(name: str, home: Path) -> "Path | None":
    dataset = _dataset(name)
    return next((home / file for file in (dataset.file, dataset.unpacked) if (home / file).exists()), None)


def _checked(path: Path, dataset: _Dataset, complaint: str) -> Path:
    try:
        content = unpack(path, None, MAX_BYTES)[0]
    except ValueError:
        content = b""
    spellings = (content.replace(b"\t", blank) for blank in (b"\t", b" "))  # A copy may have tabs for spaces.
    if not any(hashlib.sha256(spelling).hexdigest() == dataset.content for spelling in spellings):
        raise ValueError(f"Wrong checksum. {complaint}")
    return path
