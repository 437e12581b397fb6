"""What the manual says of the public networks, where no other benchmark prints it."""

import warnings

import gt_signed as gs

from .common import data_file, header, network, row

REWIRED_SAMPLES = 10


def coefficients() -> None:
    header("cleaned, without direction", "coefficient", "95% interval")
    graphs = {"tribes": gs.simplify(gs.read(data_file("out.ucidata-gama")))}
    graphs |= {name: network(name) for name in ("congress", "bitcoin_alpha", "epinions")}
    for name, g in graphs.items():
        result = gs.balance_test(g, rng=0)
        low, high = result.interval
        row(name, f"{result.coefficient:.2f}", f"{low:.2f} to {high:.2f}")


def status() -> None:
    header("`status_test`", "correlation", "outcome")
    for name in ("bitcoin_alpha", "slashdot", "epinions"):
        result = gs.status_test(network(name, directed=True), rng=0)
        row(name, f"{result.correlation:+.2f}", result.outcome)


def closure() -> None:
    header("Bitcoin-Alpha, periods", "case", "positive", "by chance", "adjusted p")
    g = network("bitcoin_alpha", largest_component=False)
    for periods in (8, 1):
        for case, figures in gs.closure_test(g, periods=periods, rng=0).table.iterrows():
            row(periods, case, f"{figures['observed']:.1%}", f"{figures['mean']:.1%}", figures["p_adjusted"])


def coherence() -> None:
    header("E. coli, null", "feed-forward loops", "coherent", "by chance", "p")
    path = data_file("formats/coliInterFullVec.txt")
    g = gs.read(path, source=1, target=0, positive=1, negative=2, missing=3, directed=True)
    for null in ("exact_stp", "sign_shuffle"):
        found = gs.circuit_test(g, null=null, rng=0).coherence
        row(null, found.loops, round(found.share * found.loops), f"{found.by_chance:.0%}", found.p_value)


def more_swaps() -> None:
    """Whether the usual four attempts to swap each edge are enough."""
    g = network("slashdot")
    means = {}
    for n_iter in (4, 16):
        null = gs.SignedRewire(g, n_iter=n_iter, engine="compiled")
        means[n_iter] = gs.significance(g, null=null, max_size=3, n_samples=REWIRED_SAMPLES, rng=0).table["mean"]
    header("Slashdot under `SignedRewire`", "mean with `n_iter=4`", "what `n_iter=16` changes")
    for pattern, mean in means[4].items():
        row(pattern, f"{mean:,.0f}", f"{means[16][pattern] / mean - 1:+.1%}")


def main() -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The results repeat these warnings as notes.
        coefficients()
        status()
        closure()
        coherence()
        more_swaps()
