"""The front door."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from graph_tool import Graph

from .._core.cautions import CORRELATIONS
from .._core.files import PathLike, replacing
from .._core.guard import unchecked
from .._core.history import reading_report
from .._core.maps import Sign
from .._core.seeds import Rng, seed_of
from .._core.text import Parts, Printable
from .._inference.results import Significance
from .._inference.run import check_run
from . import page, wording
from .study import Study, study


@dataclass(frozen=True, repr=False, eq=False)
class Report(Printable):
    """What `report` returns. Printing gives one screen, and a notebook shows the whole page.

    Examples
    --------
    >>> result = gs.report(gs.edge_copying(300, rng=0), rng=0)
    >>> result.exact.table.shape, result.seed
    ((60, 9), 0)
    """

    _found: Study
    _title: str
    _reading: str

    @property
    def verdict(self) -> str:
        """That of the exact test, as in `Significance`. For a correlation matrix it is ``"undetermined"``."""
        return "undetermined" if self._found.of_correlations else self.exact.verdict

    @property
    def exact(self) -> Significance:
        """The exact test's whole result."""
        return self._found.exact

    @property
    def seed(self) -> int:
        """Passed as `rng`, it repeats the report."""
        return self.exact.seed

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader must be told, and the parts that were left out."""
        return (CORRELATIONS,) * self._found.of_correlations + wording.notes(self._found)

    def save(self, path: PathLike) -> None:
        """Write the report as one HTML page, which needs no other file, no network and no script."""
        if Path(path).suffix.lower() not in (".html", ".htm"):
            raise ValueError(f"A report is a page, so its name must end in .html. For JSON, use .exact.save({path!r}).")
        with replacing(path) as file:
            file.write(page.document(self._title, self._content).encode(errors="replace"))

    @cached_property
    def _content(self) -> str:
        return page.content(self._found, self._title, self._reading)

    def _repr_html_(self) -> str:
        return self._content

    def _parts(self) -> Parts:
        found = self._found
        more = " ".join(wording.further_findings(found))
        return [
            f"{self._reading} {wording.kept(found)}".strip(),
            " ".join([*wording.conclusion(found), f"{len(self.exact.samples):,} samples, seed {self.seed}."]),
            *[more] * bool(more),
            *wording.patterns(found, 4),
            *wording.camps(found)[:1],
            *wording.suspects(found, 3),
            *wording.notes(found),
        ]


def report(
    g: Graph,
    sign: Sign = None,
    *,
    title: str = "",
    conflicts: str = "drop",
    largest_component: bool = True,
    n_samples: int = 1000,
    rng: Rng = None,
    n_jobs: "int | None" = None,
    progress: "bool | None" = None,
) -> Report:
    """Clean a network, test it for balance with the exact test, and describe its patterns, camps and odd ties.

    Direction and weights are tested too where the graph has them. On a large graph the slow parts are left out, and
    the report says how to get them. Arguments not listed here are those of `significance`.

    Parameters
    ----------
    g, sign
        Any graph, as `read` returns it, and its signs or signed weights.
    title
        What the page calls the network.
    conflicts, largest_component
        As in `simplify`. A graph that `simplify` made keeps the components that it has.

    Examples
    --------
    >>> gs.report(gs.edge_copying(1000, rng=0), rng=0).verdict
    'strong'
    """
    check_run(n_samples, n_jobs, None)
    negative = unchecked(g, sign)[0].negative
    reading = g.gp.get("read_as", "") if "kept_edges" in g.gp else reading_report(g, int(negative.sum()))
    cleaning = {"conflicts": conflicts, "largest_component": largest_component}
    sampling = {"n_samples": n_samples, "rng": seed_of(rng), "n_jobs": n_jobs, "progress": progress}
    return Report(study(g, sign, cleaning, sampling), str(title), reading)
