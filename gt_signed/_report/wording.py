"""What a report says. Each function gives one section, with its gist first."""

from typing import Any

import numpy as np
import pandas as pd

from .._balance.frustration import Frustration, camp_sizes
from .._core.cautions import CORRELATIONS
from .._core.guard import checked
from .._core.history import cleaning_report
from .._core.maps import vertex_names, vertex_values
from .._core.text import Parts, counted
from .._graphlets import catalogue
from .._inference.patterns import figures
from .._inference.results import Comparison
from .._inference.triads import outcome, theory_grounds
from .._inference.verdict import effect, level_for
from .study import Study

_DEGREES = "each vertex's numbers of positive and negative ties"
_MEANINGS = {
    "strong": ("Strong balance.", f"Unbalanced cycles are rarer than {_DEGREES} explain, as with two opposed camps."),
    "weak": ("Weak balance.", f"Cycles with one negative tie are rarer than {_DEGREES} explain."),
    "none": ("No balance is shown.", f"Cycles with one negative tie are not clearly rarer than {_DEGREES} explain."),
    "undetermined": ("No verdict.", "This network can't show whether it is balanced."),
}
NO_EVIDENCE = "These are correlations, so this is no evidence. "
_DESCRIBES = "It is fitted to these very signs, so its z describes and does not test: it finds patterns in coin flips."
_MEMBERS, _CAMPS = 8, 8


def conclusion(found: Study) -> list[str]:
    """Return the verdict, its meaning and its grounds."""
    grounds = found.exact._judged().grounds
    if found.of_correlations:
        return ["No verdict.", CORRELATIONS, f"Had the signs been ties, the exact test would read: {grounds}"]
    return [*_MEANINGS[found.exact.verdict], f"By the exact test: {grounds}"]


def kept(found: Study) -> str:
    network = found.exact.network
    return (
        f"{cleaning_report(found.graph)} The test uses {counted(network['vertices'], 'vertex', 'vertices')} and "
        f"{counted(network['edges'], 'undirected edge')}, {network['negative_edges']:,} of them negative."
    )


def patterns(found: Study, most: "int | None" = None) -> Parts:
    table = found.exact._marked()
    table["open"] = ~table.index.isin(catalogue.select(table.index, None))
    table["size"] = -table["z"].abs()
    holding = table[table["marked"]].sort_values(["open", "size"], kind="stable")
    count = f"{len(holding) or 'none'} of {len(table)} patterns {'differs' if len(holding) < 2 else 'differ'}"
    gist = f"{NO_EVIDENCE * found.of_correlations}After correction for testing them all, {count} from chance."
    if holding.empty:
        return [gist]
    shown = found.exact._printed(holding.head(most or len(holding))[found.exact.table.columns])
    some = f"The first {most}" if len(shown) < len(holding) else "They"
    return [f"{gist} {some} follow, cycles first and by the size of z:", shown]


def beside_plain(found: Study) -> Parts:
    both: Any = Comparison({"exact": found.exact, "plain": found.plain})._parts()[1]
    gist = f"Plain STP, the paper's model, gives the verdict {found.plain.verdict!r}. {_DESCRIBES}"
    return [NO_EVIDENCE * found.of_correlations + gist, both[both["", "observed"].gt(0) | both["exact", "z"].notna()]]


def camps(found: Study) -> Parts:
    def cost(split: Frustration) -> str:
        least = "none does better" if split.exact else f"none can leave fewer than {split.lower:,}"
        share = split.upper / found.graph.num_edges()
        return f"{camp_sizes(split)}, with {counted(split.upper, 'tie')} against it ({share:.1%}; {least})"

    if not found.camps:
        return []
    split, two = best_split(found), found.camps[0]
    gist = f"The best split found has {cost(split)}."
    gist += f" With no more than two, it has {cost(two)}." * (two is not split)
    camp, edges = np.array(split.partition.a), checked(found.graph, None)
    people = pd.DataFrame({"camp": camp, "name": vertex_names(found.graph, edges).astype(str), "ties": edges.degree()})
    if "side" in found.graph.vp and people["name"].duplicated().any():
        people["name"] += (
            " (side " + vertex_values(found.graph, edges, found.graph.vp["side"]).astype(str).astype(object) + ")"
        )
    groups = people.sort_values("ties", ascending=False, kind="stable").groupby("camp")["name"]
    members = groups.agg(lambda names: ", ".join(names[:_MEMBERS]) + ", ..." * (len(names) > _MEMBERS))
    table = pd.DataFrame({"size": groups.size(), "best connected members": members}).head(_CAMPS)
    meaning = "A tie is against a split if it is negative within a camp or positive between two."
    return [f"{gist} Any network can be split, so camps are no evidence of balance.", meaning, table.reset_index()]


def best_split(found: Study) -> Frustration:
    return min(found.camps, key=lambda split: split.upper)  # In a tie, that of two camps.


def suspects(found: Study, most: "int | None" = None) -> Parts:
    if found.suspects is None:
        return []
    if found.has_triangles:
        some = "The most suspicious ties lie in more unbalanced triangles than balanced ones:"
        none = "No tie is suspicious: none lies in more unbalanced triangles than balanced ones."
    else:
        some = "The most suspicious ties go against two camps, though at both ends the ties that fit lead by this many:"
        none = "No tie is suspicious: all fit two camps."
    return [some, found.suspects.iloc[:most]] if len(found.suspects) else [none]


def direction(found: Study) -> Parts:
    if found.triads is None:
        return []
    tables, words = theory_grounds(*found.triads)
    meaning = (
        f"This uses {found.triads[1].network['edges']:,} arcs. A semicycle takes one arc from each side of a triangle. "
        "It fits balance if its signs multiply to plus, and status if its vertices can be ranked so that positive arcs "
        "point up and negative ones down."
    )
    return [f"With direction, {outcome(*found.triads)}.", words, meaning, *tables]


def weights(found: Study) -> Parts:
    if found.weighted is None:
        return []
    table, name = figures(found.weighted.observed.to_numpy(), found.weighted.samples), "triangle:++-"
    p = table.loc[name, "p_adjusted"]
    within = ", which is within chance" * bool(p > level_for(len(found.weighted.samples)))
    grounds = effect(table, name) + f", with an adjusted p of {p:.2g}{within}" * pd.notna(table.loc[name, "z"])
    meaning = "Each triangle counts by its intensity, the geometric mean of the sizes of its three weights."
    return [f"{NO_EVIDENCE * found.of_correlations}With weights, {grounds}.", meaning, found.exact._printed(table)]


def further_findings(found: Study) -> list[str]:
    """Return the gists of direction and weights, which stand with the verdict."""
    return [str(parts[0]) for parts in (direction(found), weights(found)) if parts]


def notes(found: Study) -> tuple[str, ...]:
    """Return all notes but those on plain STP and correlations, which stand where they apply."""
    labelled = {
        "": found.exact,
        "With direction: ": found.triads[1] if found.triads else None,
        "With weights: ": found.weighted,
    }
    first: dict[str, str] = {}
    for label, result in labelled.items():
        for note in result.notes if result else ():
            first.setdefault(note, label + note)
    return (*(text for note, text in first.items() if note != CORRELATIONS), *found.left_out)


def methods(found: Study) -> Parts:
    """Return a paragraph for a paper, and its references."""
    exact, versions = found.exact, found.exact.versions
    options, cited = exact.settings["null_options"], ["Hao", "Westfall", "Peixoto"]
    text = [
        "We ignored direction, removed self-loops, and merged the ties between each pair of vertices.",
        kept(found).replace("The test uses", "The test used"),
        f"We counted the {len(exact.table)} classes of connected, induced signed subgraphs on three and four vertices, "
        f"and compared each count with {len(exact.samples):,} random signings that keep the topology and exactly keep "
        "each vertex's numbers of positive and negative ties, an exact form of the STP null model (Hao and Kovács "
        "2024). Signings were drawn by Markov chain Monte Carlo, in chains of 64 that start at the observed signs, "
        f"with a burn-in of {options['burn_in']:,} moves and {options['spacing']:,} moves between samples, set by a "
        "pilot run. A move flips the signs along one closed walk on which they alternate.",
        f"The smallest effective sample size was {exact.ess.min():,.0f}." * bool(exact.ess.notna().any()),
        "P-values are two-sided and empirical, and were adjusted over all classes by the largest absolute z "
        "(Westfall and Young 1993). The verdict on balance rests on the unadjusted test of one class that was fixed "
        f"beforehand, the {'triangle' if found.has_triangles else 'square'} with one negative tie, and the other "
        "classes of that shape tell strong from weak. The maximum-entropy STP model is shown for description only.",
    ]
    if found.camps:
        text.append("Camps were found by simulated annealing on the frustration index (Harary 1959).")
        cited.append("Harary")
    if found.triads:
        text.append(
            "With direction kept, we tested the share of semicycles that fit balance against signings that keep each "
            "vertex's signed degrees as a source, as a target and in mutual pairs, and the share that fits status "
            f"(Leskovec et al. 2010) against shuffled signs, each with {len(exact.samples):,} samples."
        )
        cited.append("Leskovec")
    if found.weighted:
        text.append(
            f"We compared triangle intensities (Onnela et al. 2005) with {len(found.weighted.samples):,} arrangements "
            "of the weights that keep each vertex's number of ties at each of up to "
            f"{found.weighted.settings['null_options']['levels']} levels of weight a sign."
        )
        cited.append("Onnela")
    if found.of_correlations:
        text.append("The signs are those of correlations, which are transitive, so we draw no conclusion on balance.")
    others = ", ".join(f"{name} {versions[name]}" for name in ("numpy", "scipy", "pandas", "numba"))
    text.append(
        f"We used gt_signed {versions['gt_signed']} with seed {exact.seed}, on graph-tool {versions['graph_tool']} "
        f"(Peixoto 2014), Python {versions['python']}, {others}."
    )
    return [" ".join(filter(None, text)), *(_REFERENCES[name] for name in sorted(cited))]


_REFERENCES = {
    "Hao": "Hao, B. and Kovács, I. A. (2024). Proper network randomization is key to assessing social balance. "
    "Science Advances 10, eadj0104.",
    "Harary": "Harary, F. (1959). On the measurement of structural balance. Behavioral Science 4, 316-323.",
    "Leskovec": "Leskovec, J., Huttenlocher, D. and Kleinberg, J. (2010). Signed networks in social media. "
    "Proceedings of CHI 2010, 1361-1370.",
    "Onnela": "Onnela, J.-P., Saramäki, J., Kertész, J. and Kaski, K. (2005). Intensity and coherence of motifs in "
    "weighted complex networks. Physical Review E 71, 065103.",
    "Peixoto": "Peixoto, T. P. (2014). The graph-tool python library. figshare, doi:10.6084/m9.figshare.1164194.",
    "Westfall": "Westfall, P. H. and Young, S. S. (1993). Resampling-Based Multiple Testing. Wiley.",
}
