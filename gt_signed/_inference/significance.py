"""The main job: which signed patterns are surprising, under one null model or several."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._core.edges import Array, Sign
from .._core.files import PathLike
from .._core.seeds import Rng, seed_of
from .._core.team import Team
from .._graphlets import catalogue
from .._graphlets.census import as_asked
from .._graphlets.passes import count_one
from .._graphlets.topology import Topology
from .._nulls.choose import DEFAULT, check_null, is_ours, label
from .._nulls.rewire import SignedRewire
from . import runner
from .checkpoint import Ledger
from .jobs import WORD, BatchCensus, SingleCensus, draws_words
from .results import Comparison, Significance
from .run import Run, check_run, versions
from .statistics import score, z_errors
from .verdict import THRESHOLD

PAPER_NULLS = ("rewire", "signed_rewire", "sign_shuffle", "stp")
_UNSTEADY, _KURTOSIS = 0.05, 5


def significance(
    g: Graph,
    sign: Sign = None,
    *,
    null: Any = DEFAULT,
    max_size: int = 4,
    induced: bool = True,
    n_samples: int = 1000,
    rng: Rng = None,
    n_jobs: "int | None" = None,
    executor: Any = None,
    checkpoint: "PathLike | None" = None,
    progress: "bool | None" = None,
) -> Significance:
    """Test every signed pattern's count against a null model, and say whether the graph is balanced.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    null
        ``"exact_stp"``, ``"stp"``, ``"sign_shuffle"``, ``"rewire"`` or ``"signed_rewire"``; or a model made from the
        same graph and signs; or any object whose ``sample(rng)`` returns ``(graph, sign)``. The default is the
        paper's ``"stp"``, whose z describes and does not test. To test, pass ``"exact_stp"``.
    max_size, induced
        As in `census`.
    n_samples
        How many graphs to draw from the null model.
    rng
        The seed. It alone decides the samples: the next three arguments never change a result.
    n_jobs
        Threads where the null keeps the topology, and worker processes otherwise.
    executor
        A `concurrent.futures.Executor` or a Dask ``Client`` to draw the samples on instead.
    checkpoint
        A file that keeps the finished samples. The same call resumes from it, and any other is refused.
    progress
        Whether to show a bar. By default long work shows one in a terminal or notebook.

    Notes
    -----
    Means are exact under STP and the sign shuffle, and so are STP's deviations for triangles.
    Everything else is estimated from the samples.

    References
    ----------
    B. Hao and I. A. Kovács, "Proper network randomization is key to assessing social balance",
    Science Advances 10, eadj0104 (2024).

    Examples
    --------
    >>> result = gs.significance(gs.edge_copying(1000, rng=0), null="exact_stp", rng=0)
    >>> result.verdict
    'strong'
    >>> int(result.table.loc["triangle:++-", "observed"]), result.samples.shape
    (0, (1000, 60))
    """
    names, induced = catalogue.index(max_size), bool(induced)
    n_samples, max_size = check_run(n_samples, n_jobs, executor), int(max_size)
    run = Run.of(g, sign, null, n_samples, checkpoint)
    model, edges, batched = run.model, run.edges, draws_words(run.model)
    identity = run.identity(checkpoint is not None, max_size=max_size, induced=induced)
    ledger = Ledger(np.zeros((n_samples, len(names) + (not batched)), np.int64), identity, rng, checkpoint)

    exact_mean = exact_std = None
    with Team(n_jobs) as team:
        topology = model._topology if batched else Topology(edges)
        observed = as_asked(count_one(topology, edges.negative, max_size, team), induced)
        if batched:
            exact_mean = model._exact_means(max_size, induced, team, observed)
            exact_std = pd.Series(model._exact_deviations(team), dtype=float).reindex(names).to_numpy()

    def as_frame(rows: Array) -> pd.DataFrame:
        return pd.DataFrame(as_asked(rows[:, : len(names)], induced), columns=names)

    job = (BatchCensus if batched else SingleCensus)(model, ledger.seed, max_size)
    samples = runner.run(job, ledger, as_frame, label(model), n_jobs, executor, progress)
    ess, notes = run.review(samples)
    has_overlaps = isinstance(model, SignedRewire) and is_ours(model)
    table = _table(max_size, observed, samples, exact_mean, exact_std)
    return Significance(
        table=table,
        samples=samples,
        seed=ledger.seed,
        settings=run.settings(max_size=max_size, induced=induced),
        network=run.network(),
        versions=versions(),
        ess=ess,
        overlaps=pd.Series(edges.m - ledger.rows[:, -1], samples.index, name="overlaps") if has_overlaps else None,
        notes=notes + _unsteady(table, samples, None if ess is None else WORD),
    )


def _unsteady(table: pd.DataFrame, samples: pd.DataFrame, chain: "int | None") -> tuple[str, ...]:
    """Point out the large z whose deviations rest on a few samples with huge counts."""
    z, error = table["z"], z_errors(table, samples, chain)
    names = z.index[(z.abs() > THRESHOLD) & (error > _UNSTEADY * z.abs()) & (samples.kurt() > _KURTOSIS)]
    listed = ", ".join(f"{name} ({z[name]:+.1f} ± {error[name]:.1f})" for name in names[:4])
    more = f" and {len(names) - 4} more" * (len(names) > 4)
    return (
        f"A few samples have huge counts of {listed}{more}. Such a z changes from seed to seed, perhaps by more "
        "than its z_error shows: draw more samples, and quote the fold change.",
    ) * bool(len(names))


def _table(
    max_size: int, observed: Array, samples: pd.DataFrame, mean: "Array | None", std: "Array | None"
) -> pd.DataFrame:
    scores = score(observed, samples.to_numpy(), mean, std)
    with np.errstate(divide="ignore", invalid="ignore"):
        fold_change = observed / scores.mean
    columns = {
        "shape": [pattern.shape for pattern in catalogue.patterns(max_size)],
        "balanced": [pattern.balanced for pattern in catalogue.patterns(max_size)],
        "observed": observed,
        "mean": scores.mean,
        "std": scores.std,
        "z": scores.z,
        "fold_change": fold_change,
        "p_value": scores.p_value,
        "p_adjusted": scores.p_adjusted,
    }
    return pd.DataFrame(columns, index=samples.columns)


def compare(
    g: Graph,
    sign: Sign = None,
    *,
    nulls: "Iterable[Any] | Mapping[str, Any]" = PAPER_NULLS,
    max_size: int = 4,
    induced: bool = True,
    n_samples: "int | Mapping[str, int]" = 1000,
    rng: Rng = None,
    n_jobs: "int | None" = None,
    executor: Any = None,
    checkpoint: "PathLike | None" = None,
    progress: "bool | None" = None,
) -> Comparison:
    """Run `significance` under several null models, by default the paper's four, all with one seed.

    Arguments not listed here are those of `significance`.

    Parameters
    ----------
    nulls
        Names or model objects, or a mapping from labels of your own to either.
    n_samples
        One number, or a mapping with a number for each label.
    checkpoint
        A folder, which gets a file for each null.

    Examples
    --------
    >>> g = gs.edge_copying(1000, rng=0)
    >>> result = gs.compare(g, n_samples={"rewire": 20, "stp": 500}, nulls=["rewire", "stp"], rng=0)
    >>> result.verdict["stp"]
    'strong'
    >>> result.table.loc["rewire"].shape
    (60, 9)
    """
    labelled = _labelled(nulls)
    if isinstance(n_samples, Mapping) and set(n_samples) != set(labelled):
        raise ValueError(f"n_samples has numbers for {list(n_samples)}, and needs one for each of {list(labelled)}.")
    counts = {
        name: check_run(n_samples[name] if isinstance(n_samples, Mapping) else n_samples, n_jobs, executor)
        for name in labelled
    }
    folder = None if checkpoint is None else Path(checkpoint).expanduser()
    if folder is not None:
        if folder.is_file():
            raise NotADirectoryError(
                f"compare keeps a checkpoint for each null, and {folder} is a file. Give a folder."
            )
        folder.mkdir(parents=True, exist_ok=True)
    seed = None if rng is None else seed_of(rng)
    results = {}
    for position, (name, null) in enumerate(labelled.items()):
        results[name] = significance(
            g,
            sign,
            null=null,
            max_size=max_size,
            induced=induced,
            n_samples=counts[name],
            rng=seed,
            n_jobs=n_jobs,
            executor=executor,
            checkpoint=None if folder is None else folder / f"null-{position}.npz",
            progress=progress,
        )
        seed = results[name].seed  # If none was given, the first run drew it or found it in its checkpoint.
    return Comparison(results)


def _labelled(nulls: "Iterable[Any] | Mapping[str, Any]") -> dict[str, Any]:
    given = [nulls] if isinstance(nulls, str) else list(nulls.values() if isinstance(nulls, Mapping) else nulls)
    for null in given:
        check_null(null)
    labels = [str(name) for name in nulls] if isinstance(nulls, Mapping) else [label(null) for null in given]
    if not labels or len(set(labels)) < len(labels):
        raise ValueError(
            f"nulls needs models with distinct labels, and has {labels}. Pass a mapping from labels to models."
        )
    return dict(zip(labels, given, strict=True))
