"""The main job: which signed patterns are surprising, under one null model or several."""

from collections.abc import Iterable, Mapping
from typing import Any

from graph_tool import Graph

from .._core.files import PathLike
from .._core.guard import refuse_direction
from .._core.maps import Sign
from .._core.seeds import Rng, seed_of
from .._graphlets.family import Graphlets
from .._nulls.choose import DEFAULT, check_null, label
from .._workers.checkpoint import checkpoints_in
from .patterns import pattern_test
from .results import Comparison, Significance
from .run import Run, check_run

PAPER_NULLS = ("rewire", "signed_rewire", "sign_shuffle", "stp")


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
        A file that keeps the finished samples. The same call resumes from it, also with more samples, and any other is
        refused.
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
    family, how = Graphlets(max_size, induced), {"n_jobs": n_jobs, "executor": executor, "progress": progress}
    refuse_direction(g, sign)
    return Significance(**pattern_test(family, Run(g, sign, null, n_samples, rng, checkpoint, **how), n_jobs))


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
    paths = checkpoints_in(checkpoint, "null", len(labelled))
    seed, results = None if rng is None else seed_of(rng), {}
    shared: dict[str, Any] = {"max_size": max_size, "induced": induced, "n_jobs": n_jobs, "executor": executor}
    for (name, null), path in zip(labelled.items(), paths, strict=True):
        results[name] = significance(
            g, sign, null=null, n_samples=counts[name], rng=seed, checkpoint=path, progress=progress, **shared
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
