"""The front door: `report`, and what it returns."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd
from graph_tool import Graph, PropertyMap

from .._balance.find_camps import Camps
from .._balance.frustration import Frustration
from .._core.files import PathLike, replacing
from .._core.guard import unchecked
from .._core.history import history_of, reading_report
from .._core.join import joined_views
from .._core.maps import Sign
from .._core.sections import Section
from .._core.seeds import Rng, seed_of
from .._core.spelling import argument
from .._core.split import split, split_report
from .._core.text import Parts, Printable
from .._inference.balance_test import BalanceTest
from .._inference.results import Significance
from .._inference.run import Sampling
from .._inference.status_test import StatusTest
from .._inference.triads import TriadSignificance
from . import page
from .contents import methods_section, notes_below_headline, notes_of, sections_of
from .headline import conclusion, what_was_tested
from .study import USUAL_SAMPLES, Source, Study, run_study


@dataclass(frozen=True, repr=False, eq=False)
class Report(Printable):
    """What `report` returns.

    Printing gives one screen, and a notebook shows the whole page. Every result that it shows is an attribute, which
    is None or empty if that part was not run.

    See Also
    --------
    BalanceTest : The result behind the headline.

    Examples
    --------
    >>> result = gs.report(gs.edge_copying(300, rng=0), rng=0)
    >>> result.balance.outcome, result.exact.table.shape, result.seed
    ('balanced', (60, 9), 0)
    """

    _study: Study
    _title: str
    _reading: str  # What was read, in words.

    @property
    def verdict(self) -> str:
        """``"strong"``, ``"weak"``, ``"none"`` or ``"undetermined"``.

        Where `balance` shows balance, it is "strong" if the census `exact` says so, and otherwise "weak". It is "none"
        where balance is not shown or is contradicted. For a correlation matrix it is "undetermined".
        """
        return self._study.verdict

    @property
    def graph(self) -> Graph:
        """The cleaned, undirected graph that was tested. The vertex maps of the other results belong to it."""
        return self._study.graph

    @property
    def balance(self) -> BalanceTest:
        """The test of balance, which gives the headline."""
        return self._study.balance

    @property
    def exact(self) -> Significance:
        """The census under the exact null, which gives the sizes of the effects."""
        return self._study.exact

    @property
    def plain(self) -> Significance:
        """The census under the paper's plain STP, which describes and does not test."""
        return self._study.plain

    @property
    def networks(self) -> dict[Hashable, BalanceTest]:
        """The test of balance of each network alone, if the report was made with `by`."""
        return dict(self._study.networks)

    @property
    def camps(self) -> Camps | None:
        """The result of `find_camps`, which is run only where balance is shown."""
        return self._study.camps

    @property
    def frustration(self) -> dict[int | str, Frustration]:
        """The frustration index for ``2`` camps and for ``"any"`` number."""
        return dict(self._study.frustration)

    @property
    def suspects(self) -> pd.DataFrame | None:
        """The most suspicious ties, which are listed only where balance is shown."""
        suspects = self._study.suspects
        return None if suspects is None else suspects.table

    @property
    def triads(self) -> TriadSignificance | None:
        """The directed triads under the exact null."""
        direction = self._study.direction
        return None if direction is None else direction.exact

    @property
    def shuffled_triads(self) -> TriadSignificance | None:
        """The directed triads under the sign shuffle."""
        direction = self._study.direction
        return None if direction is None else direction.shuffled

    @property
    def status(self) -> StatusTest | None:
        """The test of status."""
        direction = self._study.direction
        return None if direction is None else direction.status

    @property
    def stronger(self) -> BalanceTest | None:
        """The test of balance on the stronger half of the ties."""
        by_size = self._study.by_size
        return None if by_size is None else by_size.stronger

    @property
    def weaker(self) -> BalanceTest | None:
        """The test of balance on the weaker half of the ties."""
        by_size = self._study.by_size
        return None if by_size is None else by_size.weaker

    @property
    def seed(self) -> int:
        """Passed as `rng`, it repeats the report."""
        return self.balance.seed

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader must be told, and the parts that were left out."""
        return tuple(notes_of(self._study))

    def save(self, path: PathLike) -> None:
        """Write the report as one HTML page, which needs no other file, no network and no script.

        Parameters
        ----------
        path : str or Path
            A file whose name ends in ``.html``. For JSON, save one of the report's results instead.
        """
        if Path(path).suffix.lower() not in (".html", ".htm"):
            raise ValueError(
                f"A report is a page, so its name must end in .html. For JSON, use .balance.save({path!r}), "
                "or the same on .exact."
            )
        with replacing(path) as file:
            file.write(page.document(self._title, self._content).encode(errors="replace"))

    @cached_property
    def _sections(self) -> list[Section]:
        return sections_of(self._study)

    @property
    def _data(self) -> str:
        return f"{self._reading} {what_was_tested(self._study)}".strip()

    @property
    def _findings(self) -> list[str]:
        return [section.finding for section in self._sections if section.finding]

    @cached_property
    def _content(self) -> str:
        sections = [
            Section(title="Notes", parts=list(notes_below_headline(self._study))),
            Section(title="The data", parts=[self._data]),
            *self._sections,
            methods_section(self._study, self._sections),
        ]
        return page.content(self._title, [*conclusion(self._study), *self._findings], sections)

    def _repr_html_(self) -> str:
        return self._content

    def _parts(self) -> Parts:
        run = f"{len(self.balance.samples):,} samples, seed {self.seed}."
        parts: Parts = [self._data, " ".join([*conclusion(self._study), run])]
        if self._findings:
            parts.append(" ".join(self._findings))
        for section in self._sections:
            parts += section.brief
        return [*parts, *notes_below_headline(self._study)]


def report(
    g: Graph,
    sign: Sign = None,
    *,
    title: str = "",
    by: PropertyMap | str | None = None,
    conflicts: str = "drop",
    largest_component: bool = False,
    n_samples: int | None = None,
    rng: Rng = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Report:
    """Clean a network, test it for balance, and describe its patterns, camps and odd ties.

    Direction and weights are tested too where the graph has them. On a large graph the slow parts are left out, and
    the report says how to get them.

    Parameters
    ----------
    g : Graph
        Any graph, as `read` returns it.
    sign : EdgePropertyMap or str, optional
        Its signs or signed weights, by default ``g.ep.sign`` and ``g.ep.weight``.
    title : str
        What the page calls the network.
    by : PropertyMap or str, optional
        An edge or vertex map that cuts the graph into independent networks, such as classrooms, as in `split`. The
        headline is then for all of them together, and a table has each alone.
    conflicts : {"drop", "sum", "negative", "error"}
        What becomes of a pair that has both signs, as in `simplify`. ``"sum"`` adds up the weights if there are any.
    largest_component : bool
        Keep only the largest component. By default all are kept.
    n_samples : int, optional
        How many samples each test draws. By default 1,000, or 256 beyond 100,000 edges, which a note then says.
    rng : int, Generator or None
        The seed.
    n_jobs : int, optional
        The number of threads.
    progress : bool, optional
        Whether to show a bar.

    Returns
    -------
    Report
        It prints as one screen, saves as one page, and holds every result.

    See Also
    --------
    balance_test : The test behind the headline.
    find_camps : The search for camps.
    status_test : The test of status.

    Examples
    --------
    >>> gs.report(gs.edge_copying(1000, rng=0), rng=0).verdict
    'strong'
    """
    wanted = USUAL_SAMPLES if n_samples is None else n_samples
    sampling = Sampling(wanted, seed_of(rng), n_jobs, progress=progress)
    edges, _ = unchecked(g, sign)
    history = history_of(g)
    # The size of a graph that was already cleaned is not what was read.
    reading = history.read_as if history.cleaning else reading_report(g, int(edges.negative.sum()))

    if by is None:
        source = Source(g, sign, conflicts, largest_component, network_names=None)
    else:
        if largest_component:
            raise ValueError(
                f"{argument('largest_component', True)} would keep only one of the networks that {argument('by')} "
                "makes. Leave out one of the two."
            )
        views = split(g, by)
        if not views:
            raise ValueError(f"{argument('by')} has no value anywhere, so it makes no network. Check that column.")
        reading += f" {split_report(g, views)}"
        joined_sign = None if sign is None else "sign"
        source = Source(joined_views(g, sign, views), joined_sign, conflicts, False, network_names=list(views))
    return Report(run_study(source, sampling, may_draw_fewer=n_samples is None), str(title), reading)
