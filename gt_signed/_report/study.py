"""Choosing the analyses that a network's kind and size allow, and running them."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._balance.camps import frustrated
from .._balance.frustration import Frustration, frustration
from .._balance.local import local_balance
from .._balance.triangles import triangle_intensity
from .._core.cautions import why_undirected
from .._core.guard import checked, unchecked_weights
from .._core.history import history_of
from .._core.maps import Sign, vertex_names
from .._core.simplify import simplify
from .._core.team import progress_bar
from .._inference.null_test import NullTest, null_test
from .._inference.results import Significance
from .._inference.significance import significance
from .._inference.triads import TriadSignificance, triad_significance

# The most edges on which each part runs.
LIMITS = {"camps": 1_000_000, "two camps": 100_000, "direction": 1_000_000, "weights": 50_000}
_SOLVER_EDGES, _SOLVER_SECONDS = 2000, 5
_FEW_EDGES, _WEIGHTED_SAMPLES = 2000, 200
_SUSPECTS = 10


@dataclass
class Study:
    """The results of a report. A part that was not run is None or empty."""

    graph: Graph  # Cleaned and undirected.
    exact: Significance = field(init=False)
    plain: Significance = field(init=False)
    camps: list[Frustration] = field(default_factory=list)  # The last allows any number.
    suspects: "pd.DataFrame | None" = None
    triads: "tuple[TriadSignificance, TriadSignificance] | None" = None  # Under the sign shuffle, and exact.
    weighted: "NullTest | None" = None
    left_out: list[str] = field(default_factory=list)

    @property
    def has_triangles(self) -> bool:
        return bool(self.exact.table["observed"].filter(like="triangle").any())

    @property
    def of_correlations(self) -> bool:
        return bool(self.graph.gp.get("correlations"))

    def fits(self, part: str, g: Graph, what: str, cure: str) -> bool:
        if slow := g.num_edges() > LIMITS[part]:
            self.left_out.append(f"{what} is left out, as it is slow beyond {LIMITS[part]:,} edges. Run {cure}.")
        return not slow


def study(raw: Graph, sign: Sign, cleaning: dict[str, Any], sampling: dict[str, Any]) -> Study:
    def cleaned(**kept: Any) -> Graph:
        if history_of(raw).cleaning is None:
            return simplify(raw, sign, **cleaning, **kept)
        return simplify(raw, sign, conflicts=cleaning["conflicts"], largest_component=False, **kept)

    found = Study(cleaned())
    if not found.graph.num_edges():
        raise ValueError("No edge is left to report on. Check the data, and what cleaning dropped.")
    steps: dict[str, Callable[[], None]] = {
        "exact test": lambda: _tests(found, sampling),
        "camps": lambda: _camps(found),
        "suspicious ties": lambda: _suspects(found, sampling["n_jobs"]),
        "direction": lambda: _direction(found, cleaned(directed=True), sampling) if raw.is_directed() else None,
        "weights": lambda: _weights(found, cleaned(weights=True), sampling) if _has_sizes(found, raw, sign) else None,
    }
    with progress_bar(len(steps), 0, "report", sampling["progress"], "parts", slow=True) as bar:
        for name, step in steps.items():
            bar.set_description(f"report, {name}")
            step()
            bar.update()
    return found


def _tests(found: Study, sampling: dict[str, Any]) -> None:
    found.exact, found.plain = (significance(found.graph, null=null, **sampling) for null in ("exact_stp", "stp"))


def _camps(found: Study) -> None:
    g, cure = found.graph, "gt-signed measures, or frustration"
    if found.fits("camps", g, "The search for camps", cure):
        kinds: list[Any] = [2] * found.fits("two camps", g, "The best split into two camps", cure) + ["any"]
        seconds = _SOLVER_SECONDS * (g.num_edges() <= _SOLVER_EDGES)
        found.camps = [frustration(g, camps=kind, time_limit=seconds) for kind in kinds]


def _suspects(found: Study, n_jobs: "int | None") -> None:
    if found.has_triangles:
        table = local_balance(found.graph, n_jobs=n_jobs).suspects("edges", _SUSPECTS).query("gain > 0")
        found.suspects = table[["source", "target", "sign", "balanced", "unbalanced"]].reset_index(drop=True)
    elif found.camps:
        edges = checked(found.graph, None)
        against, names = frustrated(edges, np.array(found.camps[0].partition.a)), vertex_names(found.graph, edges)
        lead = edges.degree(np.where(against, -1, 1)).astype(np.int64)
        ends = {"source": names[edges.u], "target": names[edges.v], "sign": edges.sign}
        table = pd.DataFrame(ends | {"lead": np.minimum(lead[edges.u], lead[edges.v])})[against]
        found.suspects = table.nlargest(_SUSPECTS, "lead").reset_index(drop=True)


def _direction(found: Study, g: Graph, sampling: dict[str, Any]) -> None:
    if not found.has_triangles:
        found.left_out.append("The test of direction is left out, as it needs triangles.")
    elif why := why_undirected(g, checked(g, None, True)):
        found.left_out.append(
            f"The test of direction is left out, as the arcs look like an undirected list: {why}. "
            "If they do have a direction, run gt-signed triads, or triad_significance."
        )
    elif found.fits("direction", g, "The test of direction", "gt-signed triads, or triad_significance"):
        found.triads = triad_significance(g, null="sign_shuffle", **sampling), triad_significance(g, **sampling)


def _has_sizes(found: Study, raw: Graph, sign: Sign) -> bool:
    if sign is None and "weight" not in raw.ep:
        return False
    try:
        sizes = np.abs(unchecked_weights(raw, sign)[1])
    except (ValueError, TypeError) as error:
        found.left_out.append(f"The test of weights is left out. {error}")
        return False
    return len(np.unique(sizes[sizes > 0])) > 1


def _weights(found: Study, g: Graph, sampling: dict[str, Any]) -> None:
    if not found.has_triangles:
        found.left_out.append("The test of weights is left out, as it needs triangles.")
    elif found.fits("weights", g, "The test of weights", "gt-signed measures --weighted, or null_test"):
        wanted = sampling["n_samples"]
        count = min(wanted, _WEIGHTED_SAMPLES) if g.num_edges() > _FEW_EDGES else wanted
        options: dict[str, Any] = sampling | {"n_samples": count, "n_jobs": 1}
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The statistic has its observed value")
            found.weighted = null_test(g, triangle_intensity, null="weighted_stp", **options)
        if found.weighted.z.isna().all():
            found.weighted = None
            found.left_out.append("The test of weights is left out, as the null model forces every intensity.")
