"""All the measures of balance at once: for one graph, and as one statistic that `null_test` can test."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from graph_tool import EdgePropertyMap, Graph

from .._camps.camps import is_balanced
from .._camps.frustration import Frustration, camp_sizes, frustration
from .._embedding.centrality import centrality
from .._embedding.polarization import Polarization, polarization
from .._graph.maps import Sign
from .._graphlets import catalogue
from .._measures.local import LocalBalance
from .._measures.triangles import triangle_balance, triangle_intensity
from .._measures.walks import walk_balance


@dataclass(frozen=True)
class Measures:
    ratios: dict[str, float]  # The measures that are one number, by name.
    errors: dict[str, float]  # The standard errors of those that may be estimates.
    polarization: Polarization
    two_camps: Frustration
    chosen_camps: Frustration  # With as many camps as the user allowed.
    is_balanced: bool
    is_weakly_balanced: bool

    def descriptions(self) -> dict[str, str]:
        """Return each measure's value in words."""
        texts = {name: f"{value:.7g}" for name, value in self.ratios.items()}
        for name, error in self.errors.items():
            if error:
                texts[name] += f" (estimated, standard error {error:.1g})"
        texts["frustration"] = _bounds(self.two_camps)
        texts[_frustration_name(self.chosen_camps.camps)] = _bounds(self.chosen_camps)
        texts["camps"] = camp_sizes(self.chosen_camps)
        if self.is_balanced:
            texts["perfectly balanced"] = "yes"
        else:
            texts["perfectly balanced"] = "only weakly" if self.is_weakly_balanced else "no"
        return texts

    def table(self) -> pd.DataFrame:
        chosen = _frustration_name(self.chosen_camps.camps)
        values = {
            **self.ratios,
            "walk balance error": self.errors["walk balance"],
            "frustration lower": self.two_camps.lower,
            "frustration upper": self.two_camps.upper,
            "balanced": self.is_balanced,
            "weakly balanced": self.is_weakly_balanced,
            "polarization error": self.errors["polarization"],
            f"{chosen} lower": self.chosen_camps.lower,
            f"{chosen} upper": self.chosen_camps.upper,
        }
        return pd.Series(values, dtype=object).rename_axis("measure").to_frame("value")


def measure(
    g: Graph, weighted: bool, camps: int | str, time_limit: float, n_jobs: int | None, progress: bool | None = None
) -> Measures:
    ratios = _ratios(g, None, weighted)
    polar = polarization(g, weighted=weighted, n_jobs=n_jobs)
    ratios["polarization"] = polar.score
    index = partial(frustration, g, weighted=weighted, time_limit=time_limit, progress=progress)
    two_camps = index(max_camps=2)
    chosen_camps = two_camps if camps == 2 else index(max_camps=camps)
    return Measures(
        ratios=ratios,
        errors={"walk balance": getattr(ratios["walk balance"], "error", 0), "polarization": polar.error},
        polarization=polar,
        two_camps=two_camps,
        chosen_camps=chosen_camps,
        is_balanced=is_balanced(g),
        is_weakly_balanced=is_balanced(g, weak=True),
    )


def all_measures(g: Graph, sign: EdgePropertyMap, weighted: bool, camps: int | str) -> pd.Series:
    """The measures as a statistic. Frustration is that of one short search, the same for the graph and its samples."""
    index = frustration(g, sign, max_camps=camps, weighted=weighted, time_limit=0, prove=False)
    values = _ratios(g, sign, weighted)
    values["polarization"] = polarization(g, sign, weighted=weighted, n_jobs=1).score
    values[_frustration_name(camps)] = index.upper
    return pd.Series(values, dtype=float)


def local_table(local: LocalBalance, kind: str) -> pd.DataFrame:
    """Return the local balance of all ``"edges"`` or ``"vertices"``, with the gain of those that have one."""
    gain = local.suspects(kind, None)["gain"].astype("Int64")
    return local.surprising(kind, None).join(gain)


def vertex_table(g: Graph, local: LocalBalance, measures: Measures) -> pd.DataFrame:
    table = local_table(local, "vertices")
    maps = {
        "camp": measures.chosen_camps.partition,
        "polarization": measures.polarization.by_vertex,
        "centrality": centrality(g),
    }
    for name, values in maps.items():
        table[name] = np.array(values.a)[table.index]
    return table


def _ratios(g: Graph, sign: Sign, weighted: bool) -> dict[str, float]:
    ratios = {
        "triangle balance": triangle_balance(g, sign, weighted=weighted),
        "weak triangle balance": triangle_balance(g, sign, weak=True, weighted=weighted),
        "walk balance": walk_balance(g, sign, weighted=weighted),
    }
    if weighted:
        for name, intensity in triangle_intensity(g, sign).items():
            ratios[f"intensity of {catalogue.parse(name).signs}"] = intensity
    return ratios


def _frustration_name(camps: int | str) -> str:
    return f"frustration, {camps} camps"


def _bounds(index: Frustration) -> str:
    if index.exact:
        return f"{index.upper:,.10g} (exact)"
    return f"{index.lower:,.10g} to {index.upper:,.10g} (bounds)"
