"""The front door: `report`, and what it returns."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from graph_tool import Graph, PropertyMap, VertexPropertyMap

from .._analyses.balance.result import BalanceTest
from .._analyses.circuits.regulation import regulation_of
from .._analyses.circuits.result import CircuitTest
from .._analyses.closure_test import ClosureTest
from .._analyses.patterns.results import Significance
from .._analyses.status_test import StatusTest
from .._analyses.triads import TriadSignificance
from .._base.files import PathLike
from .._base.notes import Note
from .._base.spelling import argument
from .._base.text import Parts, Printable, write_csv
from .._blocks.result import Blocks
from .._camps.find_camps import Camps
from .._camps.frustration import Frustration
from .._draw.page import Page, is_page_name
from .._graph.cautions import reader_notes
from .._graph.guard import unchecked
from .._graph.history import history_of, reading_report
from .._graph.join import joined_views
from .._graph.maps import Sign
from .._graph.split import find_group_map, split, split_report
from .._inference.run import Sampling
from .._io.own_graph import Time, as_if_read
from .._nulls.controls.carry import with_controls
from .._nulls.controls.read import Controls, read_controls
from .._numerics.seeds import Rng, seed_of
from .._workers.checkpoint import Folder
from .budget import USUAL_BUDGET, Budget, checked_seconds
from .chapter import Chapter, page_of
from .chapters import CHAPTERS
from .chapters.balance import BalanceChapter
from .chapters.blocks import BlocksChapter
from .chapters.camps import CampsChapter
from .chapters.circuits import CircuitsChapter
from .chapters.closure import ClosureChapter
from .chapters.conflicts import ConflictsChapter
from .chapters.direction import DirectionChapter
from .chapters.frustration import FrustrationChapter
from .chapters.headline import notes_of, verdict_word
from .chapters.networks import NetworksChapter
from .chapters.patterns import PatternsChapter
from .chapters.periods import PeriodsChapter
from .chapters.plain import PlainChapter
from .chapters.suspects import SuspectsChapter
from .chapters.waves import WavesChapter
from .chapters.weights import WeightsChapter
from .effect_rows import effects_table
from .find_waves import Waves, waves_among, waves_by_time
from .first_run import compile_on_two_cores
from .people import labels_by_index, mark_people
from .plan import compute
from .released_pickles import renewed
from .source import Source
from .study import NO_EDGES, Study, study_of, study_of_waves
from .thinning import USUAL_SAMPLES, thin
from .vertices import column_as_map, vertex_table


class _Given(NamedTuple):
    """The graph that the user passed."""

    graph: Graph
    labels: pd.Series  # By the vertices' indices.
    notes: tuple[Note, ...]  # On how it was taken apart.


@dataclass(frozen=True, repr=False, eq=False)
class Report(Printable):
    """What `report` returns.

    Printing gives one screen, and a notebook shows the whole page. Every result that it shows is an attribute, which
    is None or empty if that part was not run. If the network has `waves`, the others are about the latest one.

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
    _course: WavesChapter | None = None  # If the network has waves. The study is then that of the latest.
    _given: _Given | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state if "_given" in state else renewed(state))

    def _result(self, kind: type[Chapter]) -> Any:
        """Return a chapter's result, or None if it was not computed."""
        chapter = self._study.find(kind)
        return None if chapter is None else chapter.result

    @property
    def verdict(self) -> str:
        """``"strong"``, ``"weak"``, ``"none"`` or ``"undetermined"``.

        Where `balance` shows balance, it is "strong" if the census `exact` says so, and otherwise "weak". It is "none"
        where balance is not shown or is contradicted, and where the controls explain it. For a correlation matrix, and
        where twins carry the result, it is "undetermined".

        With `waves`, it is "strong" if every wave that can be judged is, "none" if no wave shows balance after
        correction for their number, and otherwise "weak".
        """
        return verdict_word(self._study) if self._course is None else self._course.verdict

    @property
    def graph(self) -> Graph:
        """The cleaned, undirected graph that was tested. The vertex maps of the other results belong to it.

        Its vertices are numbered afresh, and ``vp.original_index`` has their indices in the graph that was passed.
        `vertex_map` gives maps on that graph.
        """
        return self._study.graph

    @property
    def vertices(self) -> pd.DataFrame:
        """A table with a row for each vertex of the graph that was passed, by its own index.

        ``name`` is the vertex's label, and ``network`` its part of `by`, if that was given. ``component`` numbers the
        connected parts from the largest on, and ``camp`` the `camps` within each. ``split_two`` and ``split_any`` are
        the best splits that `frustration` found, which any network has, balanced or not. These are NaN where they are
        not known, as for a vertex that has no tested tie.

        ``positive`` and ``negative`` count the vertex's tested ties, and ``balanced`` and ``unbalanced`` its triangles.
        ``confidence`` is the chance that the vertex is in that camp. Groups that are not `Camps.hostile` stand in a
        column ``group``, and leave ``camp`` empty. With `blocks` there is also ``block``.

        ``friendliness`` is what the vertex adds to the log-odds that a tie is friendly, and is 0 for an average one.
        ``local_balance`` is the share of its triangles that are balanced. ``coefficient_share`` is its part in the
        balance coefficient, so that column adds up to the coefficient.
        """
        return self._vertices.copy()

    @property
    def _passed(self) -> _Given:
        if self._given is None:
            raise ValueError("This report is from a release that did not keep who is who. Make the report again.")
        return self._given

    @cached_property
    def _vertices(self) -> pd.DataFrame:
        return vertex_table(self._study, self._passed.labels)

    def vertex_map(self, column: str) -> VertexPropertyMap:
        """Return one column of `vertices` as a map on the graph that was passed.

        Parameters
        ----------
        column : str
            The column's name, such as ``"camp"``.

        Returns
        -------
        VertexPropertyMap
            It holds texts, whole numbers, or floats if some values are NaN.

        Examples
        --------
        >>> side = np.repeat([1, -1], [12, 8])
        >>> g = gs.from_adjacency(np.outer(side, side) - np.eye(20))
        >>> g.vp["negative"] = gs.report(g, rng=0).vertex_map("negative")
        >>> int(g.vp.negative[0]), int(g.vp.negative[19])
        (8, 12)
        """
        return column_as_map(self._passed.graph, self._vertices, column)

    @property
    def balance(self) -> BalanceTest:
        """The test of balance, which gives the headline and its coefficient, with any direction and controls."""
        return self._result(BalanceChapter)

    @property
    def effects(self) -> pd.DataFrame:
        """A table of every balance coefficient in the report, and of every test of how they differ.

        A row has a ``coefficient``, a ``difference`` or a ``slope``, and ``low`` and ``high`` are the ends of its 95%
        interval. ``p_value`` and ``outcome`` are those of the test of balance, or of the test of that difference.
        """
        return effects_table(self._study)

    @property
    def exact(self) -> Significance:
        """The census under the exact null, with the controls and without direction."""
        return self._result(PatternsChapter)

    @property
    def plain(self) -> Significance:
        """The census under the paper's plain STP, which describes and does not test.

        If the budget left it out of the page, it is run when you ask for it.
        """
        return self._plain

    @cached_property
    def _plain(self) -> Significance:
        return self._result(PlainChapter) or PlainChapter(self._study).compute()

    @property
    def networks(self) -> dict[Hashable, BalanceTest]:
        """The test of balance of each network alone, if the report was made with `by`."""
        return dict(self._result(NetworksChapter) or {})

    @property
    def waves(self) -> dict[Hashable, BalanceTest]:
        """The test of balance of each wave, if the same pairs were observed several times."""
        return {label: study[BalanceChapter].result for label, study in self._study.waves.items()}

    @property
    def conflicts_as_negative(self) -> BalanceTest | None:
        """The test of balance with every pair that has both signs as negative, if many such pairs were dropped."""
        return self._result(ConflictsChapter)

    @property
    def given_periods(self) -> BalanceTest | None:
        """The test of balance with periods as layers, if the ties have times and balance is shown."""
        return self._result(PeriodsChapter)

    @property
    def closure(self) -> ClosureTest | None:
        """The test of closure, if the ties have times."""
        return self._result(ClosureChapter)

    @property
    def circuits(self) -> CircuitTest | None:
        """The result of `circuit_test`, if the network is a regulatory one."""
        found = self._result(CircuitsChapter)
        return None if found is None else found.test

    @property
    def camps(self) -> Camps | None:
        """The result of `find_camps`, which is run only where balance is shown, or known groups explain it."""
        return self._result(CampsChapter)

    @property
    def blocks(self) -> Blocks | None:
        """The result of `find_blocks`, if the report was asked for it. `vertices` has its partition too."""
        found = self._result(BlocksChapter)
        return None if found is None else found.blocks

    @property
    def frustration(self) -> dict[int | str, Frustration]:
        """The frustration index for ``2`` camps and for ``"any"`` number."""
        return dict(self._result(FrustrationChapter) or {})

    @property
    def suspects(self) -> pd.DataFrame | None:
        """The most suspicious ties, by the labels of their ends. They are listed only where balance is shown."""
        suspects = self._result(SuspectsChapter)
        return None if suspects is None else suspects.table

    @property
    def triads(self) -> TriadSignificance | None:
        """The directed triads under the exact null."""
        direction = self._result(DirectionChapter)
        return None if direction is None else direction.exact

    @property
    def shuffled_triads(self) -> TriadSignificance | None:
        """The directed triads under the sign shuffle."""
        direction = self._result(DirectionChapter)
        return None if direction is None else direction.shuffled

    @property
    def status(self) -> StatusTest | None:
        """The test of status."""
        direction = self._result(DirectionChapter)
        return None if direction is None else direction.status

    @property
    def stronger(self) -> BalanceTest | None:
        """The test of balance on the stronger half of the ties."""
        by_size = self._result(WeightsChapter)
        return None if by_size is None else by_size.stronger

    @property
    def weaker(self) -> BalanceTest | None:
        """The test of balance on the weaker half of the ties."""
        by_size = self._result(WeightsChapter)
        return None if by_size is None else by_size.weaker

    @property
    def seed(self) -> int:
        """Passed as `rng`, it repeats the report. Only frustration bounds that ran out of time may differ."""
        return self.balance.seed

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader must be told, and the parts that were left out."""
        on_earlier_waves = [] if self._course is None else self._course.all_notes()
        return (*on_earlier_waves, *notes_of(self._study), *self._data_notes)

    @property
    def _data_notes(self) -> list[Note]:
        on_parts = () if self._given is None else self._given.notes
        return [*on_parts, *reader_notes(history_of(self.graph).warnings)]

    def save(self, path: PathLike) -> None:
        """Write the report as one HTML page, which needs no other file, no network and no script. Or write `effects`.

        Parameters
        ----------
        path : str or Path
            A file whose name ends in ``.html`` for the page, or in ``.csv`` for the table with the report's notes. For
            JSON, save one of the report's results instead.
        """
        if Path(path).suffix.lower() == ".csv":
            write_csv(self.effects.assign(notes=" ".join(self.notes)), path)
            return
        if not is_page_name(path):
            raise ValueError(
                f"A report is a page, so its name must end in .html, or in .csv for its coefficients. For JSON, use "
                f".balance.save({path!r}), or the same on .exact."
            )
        self._page.save(path)

    def export(self, folder: PathLike) -> None:
        """Write what goes into a paper: each table as CSV and LaTeX, each figure as SVG and PDF, and the methods.

        Parameters
        ----------
        folder : str or Path
            It also gets `effects` and `vertices` with all their digits, and ``contents.txt``, which has the captions.
            The files of an earlier export there are replaced.

        Examples
        --------
        >>> gs.report(gs.edge_copying(100, rng=0), n_samples=39, rng=0).export("paper")
        >>> pd.read_csv("paper/effects.csv")["about"][0]
        'the network'
        """
        on_vertices = {} if self._given is None else {"vertices": self.vertices}
        self._page.export(folder, {"effects": self.effects, **on_vertices})

    @cached_property
    def _page(self) -> Page:
        return page_of(self._study, self._title, self._reading, self._data_notes)

    def _repr_html_(self) -> str:
        return self._page.html

    def _parts(self) -> Parts:
        return self._page.screen()


def report(
    g: Graph,
    sign: Sign = None,
    *,
    title: str = "",
    controls: Controls | Literal[False] | None = None,
    by: PropertyMap | str | None = None,
    waves: bool | None = None,
    label: VertexPropertyMap | str | None = None,
    time: Time = None,
    find_blocks: bool = False,
    circuits: bool | None = None,
    conflicts: str = "drop",
    largest_component: bool = False,
    correlations: bool | None = None,
    n_samples: int | None = None,
    budget: float = USUAL_BUDGET,
    rng: Rng = None,
    n_jobs: int | None = None,
    checkpoint: "PathLike | None" = None,
    progress: bool | None = None,
) -> Report:
    """Clean a network, test it for balance, and describe its patterns, camps and odd ties.

    Direction, weights and times are used too where the graph has them. If the same pairs come again at a few times,
    each of those waves is tested alone. What does not fit the `budget` is left out, and the report says how to get it.

    Parameters
    ----------
    g : Graph
        Any graph or view. One that no reader made gets the readers' rules for its signs, names and times.
    sign : EdgePropertyMap or str, optional
        Its signs or signed weights, by default ``g.ep.sign`` and ``g.ep.weight``.
    title : str
        What the page calls the network.
    controls : control, list, dict or False, optional
        What else may explain the signs, such as ``["party", "age"]``. `ControlledSTP` says what a control may be. The
        report adds shared neighbours, and the number of events where ties were merged. False gives the plain test.
    by : PropertyMap or str, optional
        An edge or vertex map that cuts the graph into independent networks, such as classrooms, as in `split`. The
        headline is then for all of them together, and a table has each alone. Parts that repeat each other's ties are
        taken as waves, and are not pooled.
    waves : bool, optional
        Whether the parts of `by` are waves of one group. You are asked if numbered people come again in parts that are
        not named like times. Without `by`, it says whether each of the ties' times is a wave.
    label : VertexPropertyMap or str, optional
        The map that names people in tables and drawings. By default it is the column of names from ``nodes=``, or else
        a map called name, label or id. Without any, a vertex goes by its index in `g`.
    time : EdgePropertyMap, str or False, optional
        The ties' times, as numbers, dates or labels such as W1. By default they are ``g.ep.time``, or else a map called
        timestamp, date, year or wave. False uses no times.
    find_blocks : bool
        Also run `find_blocks`, and test for balance beyond what it finds. That takes longer than all the rest.
    circuits : bool, optional
        Whether this is a regulatory network. Its page then answers with `circuit_test`, and the other results are only
        attributes. By default it is one if it is directed, and its signs were words such as activation and inhibition.
    conflicts : {"drop", "sum", "negative", "error"}
        What becomes of a pair that has both signs, as in `simplify`. ``"sum"`` adds up the weights if there are any.
    largest_component : bool
        Keep only the largest component. By default all are kept.
    correlations : bool, optional
        Whether the signs are those of correlations, which get no verdict. By default that is guessed, as in `read`.
    n_samples : int, optional
        How many samples each test draws. By default it is 1,000, but fewer if the `budget` needs that, or if fewer
        settle the coefficient of a large network. A test that clearly shows nothing then stops at 512.
    budget : float
        About how many seconds the report may take on two cores, or ``math.inf``. It goes by the network's size and not
        by the clock, so a seed still repeats the report. A note names each part that was thinned or left out.
    rng : int, Generator or None
        The seed.
    n_jobs : int, optional
        The number of threads.
    checkpoint : str or Path, optional
        A folder in which each test keeps its finished samples. The same call then resumes a report that was stopped,
        with its seed. The fits, the camps and the blocks are made again.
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
    folder = None if checkpoint is None else Folder.made(checkpoint)
    if rng is None and folder is not None:
        rng = folder.latest_seed()
    sampling = Sampling(wanted, seed_of(rng), n_jobs, progress=progress, folder=folder, may_stop=n_samples is None)
    allowed = Budget(checked_seconds(budget))
    if waves is not None and not isinstance(waves, bool | np.bool_):
        raise TypeError(
            f"{argument('waves')} takes True or False, not {waves!r}. Name the waves with {argument('by')}."
        )
    waves = None if waves is None else bool(waves)
    view = as_if_read(g, sign, time, correlations)
    mark_people(view, label)
    edges, _ = unchecked(view, None)
    history = history_of(view)
    # The size of a graph that was already cleaned is not what was read.
    reading = history.read_as if history.cleaning else reading_report(view, int(edges.negative.sum()))

    view = with_controls(view, () if controls is None or controls is False else read_controls(g, edges, controls))
    sign = None if sign is None else "sign"
    if circuits:
        regulation_of(view, None)  # This refuses an undirected graph, before any work is done.
    source = Source(
        view,
        sign,
        conflicts,
        largest_component,
        adds_controls=controls is not False,
        finds_blocks=bool(find_blocks),
        of_regulation=history.regulation and view.is_directed() if circuits is None else bool(circuits),
    )
    found = Waves(None)
    if by is not None:
        views = _parts_by(view, find_group_map(g, by))
        reading += f" {split_report(view, views)}"
        found = waves_among(view, views, _name_of(g, by), waves)
        if found.views is None:
            source = _side_by_side(source, views)
    if found.views is None:
        # With `by`, the user's answer was about its parts. Each of those may still have waves of its own.
        found = waves_by_time(source.raw, waves if by is None else None)
    given = _Given(g, labels_by_index(view), found.notes)

    if found.views is None:
        study = study_of(source, sampling, allowed)
    else:
        study = study_of_waves(source, found.views, sampling, allowed)
    if study is None and source.of_regulation:
        raise ValueError(
            "A report needs two vertices whose arcs to each other have one sign. To count self-regulation and "
            "two-vertex loops without that, use circuits, or gt-signed circuits."
        )
    if study is None:
        raise ValueError(NO_EDGES)
    compile_on_two_cores(n_jobs)
    thin(study, may_draw_fewer=n_samples is None)
    compute(study, CHAPTERS)
    study.sampling = replace(study.sampling, folder=None)  # What is computed later, on request, needs no checkpoint.
    return Report(study, str(title), reading, study.find(WavesChapter), given)


def _name_of(g: Graph, by: PropertyMap | str) -> str:
    """Return the name under which the graph has a map, or an empty text."""
    if isinstance(by, str):
        return by
    return next((name for (_, name), values in g.properties.items() if values is by), "")


def _parts_by(g: Graph, by: PropertyMap) -> Mapping[Hashable, Graph]:
    views = split(g, by)
    if not views:
        raise ValueError(f"{argument('by')} has no value anywhere, so it makes no network. Check that column.")
    return views


def _side_by_side(source: Source, views: Mapping[Hashable, Graph]) -> Source:
    if source.largest_component:
        raise ValueError(
            f"{argument('largest_component', True)} would keep only one of the networks that {argument('by')} "
            "makes. Leave out one of the two."
        )
    joined = joined_views(source.raw, views)
    return replace(source, raw=joined, network_names=list(views))
