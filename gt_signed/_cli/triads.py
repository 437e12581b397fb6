"""The command triads."""

from argparse import Namespace

from .._analyses.direction import weigh_theories
from .._base.text import as_text
from .common import load, sampling_of
from .outputs import check_result_outputs, deliver


def triads(arguments: Namespace) -> None:
    sampling = sampling_of(arguments)
    check_result_outputs(arguments)
    direction = weigh_theories(load(arguments, directed=True), sampling)
    exact = direction.exact
    parts = [*direction.tables(), *exact.notes, *direction.grounds(), f"Conclusion: {direction.conclusion()}."]
    deliver(as_text(parts), exact, exact.plot, arguments)
