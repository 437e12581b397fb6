"""The command triads."""

from argparse import Namespace

from .._core.text import as_text
from .._inference.run import check_run
from .._inference.triads import outcome, theory_grounds, triad_significance
from .common import check_figure, check_output, deliver, load, sampling


def triads(arguments: Namespace) -> None:
    check_run(arguments.samples, arguments.jobs, None)
    check_output(arguments, "out", (".csv", ".json"))
    check_figure(arguments)
    g = load(arguments, directed=True)
    exact = triad_significance(g, checkpoint=arguments.checkpoint, **sampling(arguments))
    arguments.seed = exact.seed
    shuffle = triad_significance(g, null="sign_shuffle", **sampling(arguments))
    tables, words = theory_grounds(shuffle, exact)
    deliver(as_text([*tables, *exact.notes, f"Conclusion: {outcome(shuffle, exact)}. {words}"]), exact, arguments)
