"""The command triads."""

from argparse import Namespace

from .._analyses.direction import weigh_theories
from .._base.text import as_text
from .._nulls.choose import Null
from .common import clean, controlled, read_file, sampling_of, say, what_was_loaded
from .outputs import check_result_outputs, deliver


def triads(arguments: Namespace) -> None:
    sampling = sampling_of(arguments)
    check_result_outputs(arguments)
    raw = read_file(arguments, arguments.file)
    g = clean(raw, arguments, directed=True)
    on_data = what_was_loaded(raw, g)
    say(on_data)
    null: Null = controlled("exact_stp", g) if arguments.controls else "exact_stp"
    direction = weigh_theories(g, sampling, exact_null=null)
    exact = direction.exact
    parts = [*direction.tables(), *exact.notes, *direction.grounds(), f"Conclusion: {direction.conclusion()}."]
    whole = direction.as_one_result(printed=as_text([on_data, *parts]))
    deliver(as_text(parts), whole, exact.plot, arguments, direction.spreadsheet())
