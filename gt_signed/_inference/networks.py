"""One test on many networks."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pandas as pd
from graph_tool import Graph

from .._core.files import PathLike
from .._core.guard import checked
from .._core.options import warn
from .._core.seeds import Rng, seed_of
from .._core.simplify import simplify
from .._core.team import progress_bar
from .._core.text import Parts, Printable
from .._draw.overview import plot_overview
from .._draw.style import Axes, literal
from .._graphlets.family import Graphlets
from .._nulls.choose import WEIGHTED, check_null
from .._workers.checkpoint import checkpoints_in
from . import storage
from .results import Significance
from .run import check_run
from .significance import significance
from .verdict import deciding_classes


@dataclass(frozen=True, repr=False, eq=False)
class NetworkComparison(Printable):
    """What `compare_networks` returns. ``comparison[name]`` is that network's `Significance`.

    Attributes
    ----------
    results, errors : dict
        A `Significance` for each network that was tested, and the reason for each that could not be.

    Examples
    --------
    >>> result = gs.compare_networks({n: gs.edge_copying(n, rng=0) for n in (4, 300)}, rng=0)
    >>> result.verdict.to_dict()
    {4: 'undetermined', 300: 'strong'}
    >>> ax = result.plot()
    """

    results: dict[Any, Significance]
    errors: dict[Any, str]
    _names: tuple[Any, ...]

    def __getitem__(self, name: Any) -> Significance:
        return self.results[name]

    @property
    def table(self) -> pd.DataFrame:
        """The networks' tables, indexed by network and pattern."""
        return pd.concat({name: result.table for name, result in self.results.items()}, names=["network"])

    @property
    def verdict(self) -> pd.Series:
        """Each network's verdict, which is ``"undetermined"`` if it could not be tested."""
        words = [self.results[name].verdict if name in self.results else "undetermined" for name in self._names]
        return pd.Series(words, pd.Index(self._names, name="network", tupleize_cols=False), name="verdict")

    @property
    def seed(self) -> int:
        """Passed as `rng`, it repeats the run."""
        return next(iter(self.results.values())).seed

    def plot(self, *, patterns: Any = None, ax: "Axes | None" = None) -> Axes:
        """Draw z for each network beside its verdict. `patterns` are by default the classes that verdicts rest on."""
        if patterns is None:
            patterns = [
                "triangle",
                *dict.fromkeys(deciding_classes(result.table)[0].split(":")[0] for result in self.results.values()),
            ]
        drawn = plot_overview({str(name): result for name, result in self.results.items()}, patterns=patterns, ax=ax)
        drawn.set_yticklabels([literal(f"{name}: {result.verdict}") for name, result in self.results.items()])
        left_out = f"\nNot tested: {', '.join(map(str, self.errors))}." * bool(self.errors)
        drawn.xaxis.label.set_text(drawn.get_xlabel() + literal(left_out))
        return drawn

    def save(self, path: PathLike) -> None:
        """Write the whole comparison as JSON, for `load_result`. Names that are no numbers become text."""
        names = {name: name if isinstance(name, int | float) else str(name) for name in self._names}
        results = [[names[name], storage.encode(result)] for name, result in self.results.items()]
        errors = [[names[name], error] for name, error in self.errors.items()]
        storage.write(path, "networks", {"names": list(names.values()), "results": results, "errors": errors})

    def _parts(self) -> Parts:
        first, rows = next(iter(self.results.values())), {}
        said: dict[str, list[str]] = {f"Not tested: {error}": [] for error in self.errors.values()}
        for name, error in self.errors.items():
            said[f"Not tested: {error}"].append(str(name))
        for name, result in self.results.items():
            row = (
                result._printed(result.table)
                .loc[deciding_classes(result.table)[0]]
                .drop(["balanced", "p_adj"], errors="ignore")
            )
            rows[str(name)] = {"edges": result.network["edges"], **row, "verdict": result.verdict}
            why = [f"The verdict is {result._judged().grounds}"] * (result.verdict == "undetermined")
            for note in (*result.notes, *why):
                said.setdefault(note, []).append(str(name))
        null = first.settings["null"]
        heading = (
            f"{len(first.samples):,} samples of {null} for each network, seed {self.seed}. The figures are those of "
            "triangle:++-, which balance makes rare, or where there is no triangle of square:+++-."
        )
        notes = [
            note if len(names) == len(self._names) else f"{', '.join(names)}: {note}" for note, names in said.items()
        ]
        counts = ", ".join(f"{count} {word}" for word, count in self.verdict.value_counts().items())
        ending = (
            f"Verdicts: {counts}. Each is a test of its own, so among many networks a few may show balance by chance. "
            "Compare networks by fold change, since z grows with size."
        )
        return [heading, pd.DataFrame.from_dict(rows, orient="index"), *notes, ending]


def compare_networks(
    graphs: Mapping[Any, Graph],
    sign: "str | None" = None,
    *,
    null: Any = "exact_stp",
    max_size: int = 4,
    induced: bool = True,
    n_samples: int = 1000,
    rng: Rng = None,
    n_jobs: "int | None" = None,
    executor: Any = None,
    checkpoint: "PathLike | None" = None,
    progress: "bool | None" = None,
) -> NetworkComparison:
    """Run `significance` on many networks with one seed. One that can't be tested gets a warning, and the rest go on.

    Arguments not listed here are those of `significance`.

    Parameters
    ----------
    graphs, sign
        A graph for each name, such as `split` returns, and the name of their sign maps. One that is directed or not
        simple is first cleaned by `simplify`, with all its components, and its result records what that dropped.
    null
        A null's name, or a function that makes a model from a graph.
    checkpoint
        A folder, which gets a file for each network.

    Examples
    --------
    >>> waves = {year: gs.edge_copying(200, rng=year) for year in (2020, 2021)}
    >>> gs.compare_networks(waves, max_size=3, rng=0).table.shape
    (14, 9)
    """
    if not isinstance(graphs, Mapping) or not graphs:
        raise TypeError(
            "compare_networks takes a mapping from names to graphs, with at least one, such as split returns."
        )
    if isinstance(null, str):
        check_null(null)
    elif not callable(null):
        raise TypeError(
            "A model belongs to one graph. Pass a null's name, or a function that makes a model from a graph."
        )
    check_run(n_samples, n_jobs, executor)
    shared: dict[str, Any] = Graphlets(max_size, induced).settings | {
        "n_samples": n_samples,
        "n_jobs": n_jobs,
        "executor": executor,
    }
    paths, seed, results, errors = (
        checkpoints_in(checkpoint, "network", len(graphs)),
        None if rng is None else seed_of(rng),
        {},
        {},
    )
    with progress_bar(len(graphs), 0, "testing", progress, "networks") as bar:
        for (name, given), path in zip(graphs.items(), paths, strict=True):
            try:
                g, own = _cleaned(given, sign, isinstance(null, str) and null in WEIGHTED)
                model = null if isinstance(null, str) else null(g)
                results[name] = significance(g, own, null=model, rng=seed, checkpoint=path, progress=False, **shared)
                seed = results[name].seed
            except (ValueError, TypeError, OverflowError) as error:
                errors[name] = str(error)
                warn(f"The network {name!r} was not tested: {error}")
            bar.update(1)
    if not results:
        raise ValueError(f"None of the networks could be tested. The first: {next(iter(errors.values()))}")
    return NetworkComparison(results, errors, tuple(graphs))


def _cleaned(g: Any, sign: "str | None", weights: bool) -> "tuple[Graph, str | None]":
    if isinstance(g, Exception):  # From a file that could not be read.
        raise ValueError(g)
    with suppress(ValueError):
        checked(g, sign)
        return g, sign
    return simplify(g, sign, largest_component=False, weights=weights), None
