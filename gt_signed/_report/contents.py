"""Which sections a report has, and its notes and its paragraph of methods, which draw on all of them."""

from dataclasses import replace

import pandas as pd

from .._analyses import references
from .._analyses.balance.result import summary_row
from .._analyses.balance.rule import BALANCED
from .._analyses.closure_test import ClosureTest, cases_that_follow, closure_finding
from .._base.notes import Note, code_of
from .._base.sections import Section
from .._base.text import counted
from .._camps.find_camps import notes_on_finding
from .._graph.history import Cleaning, history_of
from .._inference.result import section_of
from .._inference.statistics import LEVEL
from .camps import camps_section
from .census import patterns_section, plain_section
from .effects import effects_figure
from .headline import NO_EVIDENCE, cautions, what_was_tested
from .study import Study

_CONFLICT_RULES = {
    "drop": "was dropped",
    "sum": "got the sign of the sum of its ties' values, and was dropped if that was zero",
    "negative": "counted as negative",
}
_EVENTS_METHOD = (
    "All exact nulls below kept each vertex's signed degrees within layers of pairs that have equally many events: one "
    "layer for each number up to 8, and one for each doubling beyond."
)


def sections_of(study: Study) -> list[Section]:
    """Return the sections in the order of the page. What a co-author asks comes first, and the statistics last."""
    sections = [*_further_sections(study), *_technical_sections(study)]
    if study.of_correlations:
        return [_as_no_evidence(section) for section in sections]
    return sections


def first_figure(study: Study) -> Section:
    """Return the figure that follows the conclusion, as a section without a heading."""
    figure = None if study.verdict == "undetermined" else effects_figure(study.exact)
    return Section(title="", parts=[], figures=[] if figure is None else [figure])


def _technical_sections(study: Study) -> list[Section]:
    sections = [section_of(study.balance), patterns_section(study)]
    if study.shows_plain:
        sections.append(plain_section(study))
    return sections


def _further_sections(study: Study) -> list[Section]:
    sections = [_networks_section(study)] if study.networks else []
    sections.append(camps_section(study))
    for part in (study.suspects, study.direction, study.by_size):
        if part is not None:
            sections.append(part.section())
    if study.closure is not None:
        sections.append(_closure_section(study, study.closure))
    return sections


def _as_no_evidence(section: Section) -> Section:
    if not section.finding:
        return section
    return replace(section, finding=f"{NO_EVIDENCE} {section.finding}", parts=[NO_EVIDENCE, *section.parts])


def _closure_section(study: Study, closure: ClosureTest) -> Section:
    """Like any count, the shares can move for other reasons. So they support copying only where balance is shown."""
    section = section_of(closure)
    finding = closure_finding(closure)
    if cases_that_follow(closure) and study.holds_given_periods:
        finding += (
            " That supports edge copying, the idea that people take over their friends' views. But balance of any "
            "origin predicts the same."
        )
    elif cases_that_follow(closure):
        finding += " Without balance within the periods, that is no support for edge copying."
    return replace(section, finding=finding, parts=[finding, *section.parts[1:]])


def _networks_section(study: Study) -> Section:
    results = study.networks
    n_balanced = sum(result.outcome == BALANCED for result in results.values())
    gist = (
        f"Tested one by one, balance is shown in {n_balanced} of {counted(len(results), 'network')}. Without any "
        f"balance, chance would give up to {LEVEL * len(results):.1f} on average."
    )
    meaning = "A test of all together can show that some are balanced, and not that every one is."
    table = pd.DataFrame([summary_row(result) for result in results.values()], [str(name) for name in results])
    methods = (
        f"The data hold {counted(len(results), 'network')}. We tested them together, with the sums taken over all and "
        "each signed on its own, and also one by one, without correcting for their number."
    )
    brief = f"{gist} {meaning}"
    notes = _notes_on_networks(study)
    if notes:
        brief += f" The page has {counted(len(notes), 'note')} on single networks."
    return Section(title="Each network", parts=[gist, meaning, table, *notes], brief=[brief], methods=methods)


def _notes_on_networks(study: Study) -> list[Note]:
    return [
        Note(code_of(note), f"In the network {name}: {note}")
        for name, result in study.networks.items()
        for note in result.notes
        if note not in study.balance.notes
    ]


def notes_of(study: Study) -> list[Note]:
    """Return each note once. One that is about a single part of the report says which."""
    notes_by_part = [("", study.balance.notes), ("", study.exact.notes)]
    if study.camps is not None:
        notes_by_part.append(("", tuple(notes_on_finding(study.camps))))
    if study.direction is not None:
        notes_by_part.append(("With direction: ", study.direction.exact.notes))
    if study.closure is not None:
        notes_by_part.append(("With times: ", study.closure.notes))
    if study.by_size is not None:
        notes_by_part.append(("Among the stronger ties: ", study.by_size.stronger.notes))
        notes_by_part.append(("Among the weaker ties: ", study.by_size.weaker.notes))

    labelled: dict[str, Note] = {}
    for label, notes in notes_by_part:
        for note in notes:
            labelled.setdefault(note, Note(code_of(note), label + note))
    return [*(look.note for look in study.second_looks), *labelled.values(), *_notes_on_networks(study), *study.notes]


def notes_below_headline(study: Study) -> list[Note]:
    """Return the notes but those that stand beside the answer, or under the table of networks."""
    shown_elsewhere = {*cautions(study), *_notes_on_networks(study)}
    return [note for note in notes_of(study) if note not in shown_elsewhere]


def _preparation(study: Study) -> list[str]:
    """Return the rules that made the tested graph from the data. A rule that never applied is left out."""
    source = study.source
    history = history_of(study.graph)
    cleaning = history.cleaning or Cleaning()
    sentences = [history.read_as] if history.read_as else []
    if source.raw.is_directed():
        sentences.append("For the test of balance we ignored direction.")
    has_conflicts = cleaning.dropped_conflicts + cleaning.resolved_conflicts > 0
    if history_of(source.raw).cleaning is not None:
        sentences.append("The graph had been cleaned before, which the following counts include.")
    elif has_conflicts and source.conflicts in _CONFLICT_RULES:
        sentences.append(f"A pair with both signs {_CONFLICT_RULES[source.conflicts]}.")
    return sentences


def methods_section(study: Study, opening: Section | None = None) -> Section:
    """Return the methods for a paper, and their references. Those of the section `opening` come first."""
    on_data = [] if opening is None else [opening.methods]
    on_data += [*_preparation(study), what_was_tested(study, verb="used")]
    if study.source.has_events:
        on_data.append(_EVENTS_METHOD)

    technical = _technical_sections(study)
    on_tests = [section.methods for section in technical]
    on_tests += [look.methods for look in study.second_looks]
    if study.of_correlations:
        on_tests.append(
            "The signs are those of correlations, which are transitive, so we draw no conclusion on balance."
        )

    further = _further_sections(study)
    on_the_rest = [*(section.methods for section in further), _software(study)]

    paragraphs = [" ".join(filter(None, sentences)) for sentences in (on_data, on_tests, on_the_rest)]
    cited = {reference for section in (*technical, *further) for reference in section.references}
    cited.add(references.PEIXOTO)
    if opening is not None:
        cited.update(opening.references)
    return Section(title="Methods", parts=[*paragraphs, *sorted(cited)])


def libraries(versions: dict[str, str]) -> str:
    """Name Python and the libraries that every test uses, with their versions."""
    packages = ", ".join(f"{name} {versions[name]}" for name in ("numpy", "scipy", "pandas", "numba"))
    return f"Python {versions['python']}, {packages}"


def _software(study: Study) -> str:
    versions = study.balance.versions
    return (
        f"We used gt_signed {versions['gt_signed']} with seed {study.balance.seed}, on graph-tool "
        f"{versions['graph_tool']} (Peixoto 2014), {libraries(versions)}."
    )
