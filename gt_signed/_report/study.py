"""Choosing the analyses that a network's kind and size allow, and running them."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from graph_tool import Graph, GraphView

from .._analyses.balance.balance_test import run_balance_test
from .._analyses.balance.result import BalanceTest
from .._analyses.balance.rule import BALANCED, UNDETERMINED
from .._analyses.closure_test import USUAL_PERIODS, ClosureTest, run_closure_test
from .._analyses.direction import Direction, weigh_theories
from .._analyses.patterns.results import Significance, verdict_of
from .._analyses.patterns.significance import census_test
from .._analyses.patterns.verdict import Obstacle
from .._analyses.strong_ties import BySize, balance_by_size
from .._base.notes import Note
from .._base.progress import progress_bar
from .._base.spelling import argument
from .._camps.find_camps import Camps, find_camps
from .._camps.frustration import Frustration, frustration
from .._graph.cautions import why_undirected
from .._graph.guard import checked, layout_of, unchecked_weights
from .._graph.history import forget_cleaning, history_of
from .._graph.times import edge_times, has_times
from .._graphlets.family import Graphlets
from .._inference.run import Sampling
from .._nulls.exact import exact_null
from .._prediction.sides import find_sides
from .people import with_labels
from .second_looks import SecondLook, given_periods, without_dropping_conflicts
from .source import Source
from .suspects import Suspects, suspects_by_camps, suspects_by_triangles

USUAL_SAMPLES = 1000
FEWER_SAMPLES = 256  # Four chains.

# The most edges on which each part runs, and beyond which there are fewer samples by default.
LIMITS = {"samples": 100_000, "plain": 100_000, "camps": 100_000, "frustration": 100_000, "direction": 1_000_000}

NO_EDGES = "No edge is left to report on. Check the data, and what cleaning dropped."

# On graphs this small, an integer program gets a moment to make the frustration index exact.
_SOLVER_EDGES = 2000
SOLVER_SECONDS = 2


@dataclass
class Study:
    """The results of a report. A part that was not run is None or empty."""

    source: Source
    graph: Graph  # Cleaned and undirected.
    sampling: Sampling
    balance: BalanceTest = field(init=False)
    exact: Significance = field(init=False)
    shows_plain: bool = False  # Whether the page has the census under plain STP.
    networks: dict[Hashable, BalanceTest] = field(default_factory=dict)
    camps: Camps | None = None
    frustration: dict[int | str, Frustration] = field(default_factory=dict)  # By the number of camps allowed.
    suspects: Suspects | None = None
    direction: Direction | None = None
    by_size: BySize | None = None
    closure: ClosureTest | None = None
    without_dropping: SecondLook | None = None
    given_periods: SecondLook | None = None
    notes: list[Note] = field(default_factory=list)  # On what was left out or cut short.

    @property
    def labelled(self) -> Graph:
        """The tested graph as tables and drawings show it."""
        return with_labels(self.graph)

    @cached_property
    def plain(self) -> Significance:
        return census_test(self.graph, None, "stp", _all_patterns(), self.sampling)

    @property
    def of_correlations(self) -> bool:
        return history_of(self.graph).correlations

    @property
    def shows_balance(self) -> bool:
        return self.balance.outcome == BALANCED and not self.of_correlations

    @property
    def holds_given_periods(self) -> bool:
        """Whether balance is shown, and reputations that change over time don't explain it."""
        second = None if self.given_periods is None else self.given_periods.result
        return self.shows_balance and (second is None or second.outcome == BALANCED)

    @property
    def named_camps(self) -> Camps | None:
        return self.camps if self.camps is not None and self.camps.count > 1 else None

    @property
    def has_triangles(self) -> bool:
        """Whether there are triangles to go by, and not just a few that rest on stray ties in two-mode data."""
        table = self.exact.table
        n_triangles = table.loc[table["shape"] == "triangle", "observed"].sum()
        return n_triangles > 0 and verdict_of(self.exact).triangle_obstacle is not Obstacle.STRAY

    @property
    def is_two_mode(self) -> bool:
        return not self.has_triangles and find_sides(self.graph, layout_of(self.graph)) is not None

    @property
    def verdict(self) -> str:
        if self.of_correlations or self.balance.outcome == UNDETERMINED:
            return "undetermined"
        if not self.shows_balance:
            return "none"
        return "strong" if self.exact.verdict == "strong" else "weak"

    @property
    def second_looks(self) -> list[SecondLook]:
        return [look for look in (self.without_dropping, self.given_periods) if look is not None]

    def leave_out(self, what: str, why: str) -> None:
        self.notes.append(Note("left_out", f"{what} is left out, as {why}"))

    def fits(self, part: str, g: Graph, what: str, cure: str) -> bool:
        if g.num_edges() <= LIMITS[part]:
            return True
        self.leave_out(what, f"it is slow beyond {LIMITS[part]:,} edges. Run {cure}.")
        return False


def start_study(source: Source, sampling: Sampling, may_draw_fewer: bool) -> Study | None:
    """Clean a network, and run what its verdict and its camps need. Return None if no edge is left."""
    study = Study(source, source.cleaned(), sampling)
    if not study.graph.num_edges():
        return None
    if may_draw_fewer and study.graph.num_edges() > LIMITS["samples"]:
        study.sampling = replace(sampling, n_samples=FEWER_SAMPLES)
        text = (
            f"The network has over {LIMITS['samples']:,} edges, so each test drew {FEWER_SAMPLES} samples and not "
            f"{USUAL_SAMPLES:,}. No p-value can then be below {1 / (FEWER_SAMPLES + 1):.2g}. For more, pass "
            f"{argument('n_samples', USUAL_SAMPLES)}."
        )
        study.notes.append(Note("fewer_samples", text))
    steps = {"tests": _test_balance_and_patterns, "conflicts": _look_at_conflicts, "camps": _find_camps}
    _run_steps(study, steps, sampling.progress)
    return study


def complete(study: Study, progress: bool | None) -> None:
    """Run all the other parts of a report."""
    steps = {
        "plain STP": _describe_under_plain_stp,
        "each network": _test_each_network,
        "frustration": _measure_frustration,
        "suspicious ties": _find_suspects,
        "direction": _test_direction,
        "weights": _test_weights,
        "times": _use_times,
    }
    _run_steps(study, steps, progress)


def _run_steps(study: Study, steps: Mapping[str, Callable[[Study], None]], progress: bool | None) -> None:
    with progress_bar(len(steps), 0, "report", progress, "parts", slow=True) as bar:
        for name, step in steps.items():
            bar.set_description(f"report, {name}")
            step(study)
            bar.update()


def _all_patterns() -> Graphlets:
    return Graphlets(max_size=4, induced=True)


def _test_balance_and_patterns(study: Study) -> None:
    null = exact_null(study.graph, study.source.keeps(study.graph))
    study.balance = run_balance_test(study.graph, None, null, study.sampling)
    study.exact = census_test(study.graph, None, null, _all_patterns(), study.sampling)


def _look_at_conflicts(study: Study) -> None:
    study.without_dropping = without_dropping_conflicts(study.source, study.graph, study.balance, study.sampling)


def _describe_under_plain_stp(study: Study) -> None:
    if study.fits("plain", study.graph, "The paper's plain STP", "gt-signed analyze, or significance"):
        study.shows_plain = True
        _ = study.plain  # This runs it now, under the report's progress bar.


def _test_each_network(study: Study) -> None:
    g = study.graph
    quiet = replace(study.sampling, progress=False)
    for number, name in enumerate(study.source.network_names or ()):
        view = GraphView(g, vfilt=g.vp["network"].a == number)
        forget_cleaning(view)
        study.networks[name] = run_balance_test(view, None, exact_null(view, study.source.keeps(view)), quiet)


def _find_camps(study: Study) -> None:
    # A search for camps can find some where there are only troublemakers, so it waits for the test of balance.
    if study.shows_balance and study.fits("camps", study.graph, "The search for camps", "find_camps"):
        study.camps = find_camps(study.graph)


def _measure_frustration(study: Study) -> None:
    g = study.graph
    if study.fits("frustration", g, "The frustration index", "gt-signed measures, or frustration"):
        seconds = SOLVER_SECONDS if g.num_edges() <= _SOLVER_EDGES else 0
        allowed: tuple[int | str, ...] = (2, "any")
        study.frustration = {k: frustration(g, camps=k, time_limit=seconds, progress=False) for k in allowed}


def _find_suspects(study: Study) -> None:
    # A tie that goes against balance is odd only where the others follow it.
    if not study.shows_balance:
        return
    named = study.named_camps
    networks = study.source.network_names
    if study.has_triangles:
        # Three mutual foes are in order if there are three camps, or if nothing shows that such triangles are rare.
        weak = study.verdict == "weak" if named is None else named.count > 2
        partition = None if named is None else named.partition
        study.suspects = suspects_by_triangles(study.labelled, weak, partition, study.sampling.n_jobs, networks)
    elif named is not None:
        study.suspects = suspects_by_camps(study.labelled, named.partition, networks)


def _test_direction(study: Study) -> None:
    what = "The test of direction"
    cure = "gt-signed triads, or triad_significance and status_test"
    if not study.source.raw.is_directed():
        return
    if not study.has_triangles:
        study.leave_out(what, "it needs triangles.")
        return
    g = study.source.cleaned(directed=True)
    reason = why_undirected(g, checked(g, None, True))
    if reason:
        study.leave_out(what, f"the arcs look like an undirected list: {reason}. If they have a direction, run {cure}.")
    elif study.fits("direction", g, what, cure):
        study.direction = weigh_theories(g, study.sampling, study.balance, exact_null(g, study.source.keeps(g)))


def _test_weights(study: Study) -> None:
    source = study.source
    if "weight" not in source.raw.ep:
        return
    try:
        _, weights = unchecked_weights(source.raw, None)
    except (ValueError, TypeError) as error:
        study.leave_out("The test of weights", f"they can't be used. {error}")
        return
    if len(np.unique(np.abs(weights[weights != 0]))) < 2:
        return
    g = source.cleaned(weights=True)
    study.by_size = balance_by_size(g, source.keeps(g), study.sampling)
    if study.by_size is None:
        study.leave_out("The test of weights", "they all have one size once the graph is cleaned.")


def _use_times(study: Study) -> None:
    g = study.graph
    if not has_times(g):
        return
    times = edge_times(g, layout_of(g), "time")
    if np.nanmin(times) == np.nanmax(times):  # One time, as in a single wave, gives no order.
        return
    if study.shows_balance:
        study.given_periods = given_periods(study.source, g, study.sampling)
    if study.has_triangles:
        study.closure = run_closure_test(
            g, None, "time", USUAL_PERIODS, "exact_stp", study.sampling, study.source.keeps(g)
        )
    else:
        study.leave_out("The test of closure", "it needs triangles.")
