"""Which signed patterns are surprising, under one null model or several."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from graph_tool import Graph

from ..._base.files import PathLike
from ..._graph.guard import refuse_direction
from ..._graph.maps import Sign
from ..._graphlets.family import Graphlets
from ..._inference.patterns import pattern_test
from ..._inference.run import Run, Sampling
from ..._nulls.choose import DEFAULT, Null, check_null, model_for, traits_of
from ..._numerics.seeds import Rng, seed_of
from ..._workers.checkpoint import checkpoints_in
from ..._workers.executors import Executor
from .results import Comparison, Significance

PAPER_NULLS = ("rewire", "signed_rewire", "sign_shuffle", "stp")


def significance(
    g: Graph,
    sign: Sign = None,
    *,
    null: Null = DEFAULT,
    max_size: int = 4,
    induced: bool = True,
    n_samples: int = 1000,
    rng: Rng = None,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: "PathLike | None" = None,
    progress: bool | None = None,
) -> Significance:
    """Test every signed pattern's count against a null model.

    The result also has a verdict on balance, which describes the triangles. To test for balance, use `balance_test`.

    Parameters
    ----------
    g : Graph
        A simple undirected graph.
    sign : EdgePropertyMap or str, optional
        Its signs, by default ``g.ep.sign``.
    null : str, model or callable
        ``"exact_stp"``, ``"stp"``, ``"sign_shuffle"``, ``"rewire"`` or ``"signed_rewire"``; or a model made from the
        same graph and signs; or any object whose ``sample(rng)`` returns ``(graph, sign)``; or a class or function
        that makes such a model from the graph. The default is the paper's ``"stp"``, whose z describes and does not
        test. To test, pass ``"exact_stp"``.
    max_size : {3, 4}
        The most vertices in a pattern.
    induced : bool
        Count graphlets, or else motifs, as in `census`.
    n_samples : int
        How many graphs to draw from the null model. With fewer than 19 nothing can be significant.
    rng : int, Generator or None
        The seed. It alone decides the samples: the next three arguments never change a result.
    n_jobs : int, optional
        Threads where the null keeps the topology, and worker processes otherwise.
    executor : Executor or Client, optional
        A `concurrent.futures.Executor` or a Dask ``Client`` to draw the samples on instead.
    checkpoint : str or Path, optional
        A file that keeps the finished samples. The same call resumes from it, also with more samples, and any other is
        refused.
    progress : bool, optional
        Whether to show a bar. By default long work shows one in a terminal or notebook.

    Returns
    -------
    Significance
        A table with a row for each pattern, the samples, and the verdict.

    See Also
    --------
    balance_test : Tests for balance alone, with more power.
    compare : The same under several nulls.
    compare_networks : The same on several networks.
    null_test : Tests any other statistic.
    triad_significance : The same for directed triads.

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
    family = Graphlets(max_size, induced)
    return census_test(g, sign, null, family, Sampling(n_samples, rng, n_jobs, executor, checkpoint, progress))


def census_test(g: Graph, sign: Sign, null: Null, family: Graphlets, sampling: Sampling) -> Significance:
    refuse_direction(g, sign)
    return pattern_test(Significance, family, Run(g, sign, null, sampling))


def compare(
    g: Graph,
    sign: Sign = None,
    *,
    nulls: Iterable[Null] | Mapping[str, Null] = PAPER_NULLS,
    max_size: int = 4,
    induced: bool = True,
    n_samples: int | Mapping[str, int] = 1000,
    rng: Rng = None,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: "PathLike | None" = None,
    progress: bool | None = None,
) -> Comparison:
    """Run `significance` under several null models, all with one seed.

    Parameters
    ----------
    g : Graph
        A simple undirected graph.
    sign : EdgePropertyMap or str, optional
        Its signs, by default ``g.ep.sign``.
    nulls : list or dict
        Nulls of any kind that `significance` takes, or a mapping from labels of your own to those. By default the
        paper's four.
    max_size : {3, 4}
        As in `significance`.
    induced : bool
        As in `significance`.
    n_samples : int or dict
        One number, or a mapping with a number for each label.
    rng : int, Generator or None
        The seed.
    n_jobs : int, optional
        As in `significance`.
    executor : Executor or Client, optional
        As in `significance`.
    checkpoint : str or Path, optional
        A folder, which gets a file for each null.
    progress : bool, optional
        Whether to show a bar.

    Returns
    -------
    Comparison
        A mapping from each label to its `Significance`.

    See Also
    --------
    significance : One null.
    compare_networks : Several networks under one null.

    Examples
    --------
    >>> g = gs.edge_copying(1000, rng=0)
    >>> result = gs.compare(g, n_samples={"rewire": 20, "stp": 500}, nulls=["rewire", "stp"], rng=0)
    >>> result.verdict["stp"]
    'strong'
    >>> result.table.loc["rewire"].shape
    (60, 9)
    """
    labelled = _labelled(nulls, g, sign)
    counts = n_samples if isinstance(n_samples, Mapping) else dict.fromkeys(labelled, n_samples)
    if set(counts) != set(labelled):
        raise ValueError(f"n_samples has numbers for {list(counts)}, and needs one for each of {list(labelled)}.")
    # Check every argument before the first run, which may take hours.
    samplings = {label: Sampling(counts[label], None, n_jobs, executor, None, progress) for label in labelled}
    family = Graphlets(max_size, induced)
    paths = checkpoints_in(checkpoint, "null", len(labelled))

    seed = None if rng is None else seed_of(rng)
    results = {}
    for (label, null), path in zip(labelled.items(), paths, strict=True):
        results[label] = census_test(g, sign, null, family, replace(samplings[label], rng=seed, checkpoint=path))
        seed = results[label].seed  # If none was given, the first run drew it or found it in its checkpoint.
    return Comparison(results)


def _labelled(nulls: Iterable[Null] | Mapping[str, Null], g: Graph, sign: Sign) -> dict[str, Null]:
    pairs: list[tuple[str, Null]] = []
    if isinstance(nulls, Mapping):
        pairs = [(str(label), null) for label, null in nulls.items()]
    else:
        for null in [nulls] if isinstance(nulls, str) else nulls:
            if isinstance(null, str):
                pairs.append((null, null))
            else:
                model = model_for(null, g, sign)
                pairs.append((traits_of(model).label, model))
    for _, null in pairs:
        check_null(null)
    labels = [label for label, _ in pairs]
    if not labels or len(set(labels)) < len(labels):
        raise ValueError(
            f"nulls needs models with distinct labels, and has {labels}. Pass a mapping from labels to models."
        )
    return dict(pairs)
