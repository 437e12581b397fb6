"""Which sections a report has, and its notes and its paragraph of methods, which draw on all of them."""

from dataclasses import replace

import pandas as pd

from .._balance.find_camps import notes_on_finding
from .._core.cautions import CORRELATIONS
from .._core.notes import Note, code_of
from .._core.sections import Section
from .._core.text import counted
from .._inference import references
from .._inference.balance_result import summary_row
from .._inference.balance_rule import BALANCED
from .._inference.closure_test import ClosureTest, cases_that_follow, closure_finding
from .._inference.result import section_of
from .._inference.statistics import LEVEL
from .camps import camps_section
from .census import patterns_section, plain_section
from .headline import HEADLINE_CAUTIONS, NO_EVIDENCE, what_was_tested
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
    sections = [section_of(study.balance)]
    if study.networks:
        sections.append(_networks_section(study))
    sections += [patterns_section(study), plain_section(study), camps_section(study)]
    for part in (study.suspects, study.direction, study.by_size):
        if part is not None:
            sections.append(part.section())
    if study.closure is not None:
        sections.append(_closure_section(study, study.closure))
    if study.of_correlations:
        return [_as_no_evidence(section) for section in sections]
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
        finding += " That supports edge copying, though balance of any origin predicts the same."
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
    return Section(title="Each network", parts=[gist, meaning, table], brief=[f"{gist} {meaning}"], methods=methods)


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
    for name, result in study.networks.items():
        notes_by_part.append((f"In the network {name}: ", result.notes))

    labelled: dict[str, Note] = {}
    for label, notes in notes_by_part:
        for note in notes:
            labelled.setdefault(note, Note(code_of(note), label + note))
    return [*(look.note for look in study.second_looks), *labelled.values(), *study.notes]


def notes_below_headline(study: Study) -> list[Note]:
    """Return the notes but those that already stand beside the answer."""
    shown_above = {note for note in study.balance.notes if code_of(note) in (*HEADLINE_CAUTIONS, CORRELATIONS.code)}
    shown_above |= {look.note for look in study.second_looks}
    return [note for note in notes_of(study) if note not in shown_above]


def methods_section(study: Study, sections: list[Section], opening: Section | None = None) -> Section:
    """Return a paragraph for a paper, and its references. The methods of the section `opening` come first."""
    sentences = [] if opening is None else [opening.methods]
    sentences.append("We ignored direction, removed self-loops, and merged the ties between each pair of vertices.")
    if study.source.conflicts in _CONFLICT_RULES:
        sentences.append(f"A pair with both signs {_CONFLICT_RULES[study.source.conflicts]}.")
    sentences.append(what_was_tested(study, verb="used"))
    if study.source.has_events:
        sentences.append(_EVENTS_METHOD)
    sentences += [section.methods for section in sections if section.methods]
    sentences += [look.methods for look in study.second_looks if look.methods]
    if study.of_correlations:
        sentences.append(
            "The signs are those of correlations, which are transitive, so we draw no conclusion on balance."
        )

    versions = study.balance.versions
    libraries = ", ".join(f"{name} {versions[name]}" for name in ("numpy", "scipy", "pandas", "numba"))
    sentences.append(
        f"We used gt_signed {versions['gt_signed']} with seed {study.balance.seed}, on graph-tool "
        f"{versions['graph_tool']} (Peixoto 2014), Python {versions['python']}, {libraries}."
    )
    cited = {reference for section in sections for reference in section.references}
    cited.add(references.PEIXOTO)
    if opening is not None:
        cited.update(opening.references)
    return Section(title="Methods", parts=[" ".join(sentences), *sorted(cited)])
