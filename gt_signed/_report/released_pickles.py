"""Opening a report that the release 02bf4c1 pickled. Its study had a field for each result, and no chapters."""

from typing import Any

from .chapter import Chapter
from .chapters import CHAPTERS
from .chapters.balance import BalanceChapter
from .chapters.camps import CampsChapter
from .chapters.closure import ClosureChapter
from .chapters.conflicts import ConflictsChapter
from .chapters.direction import DirectionChapter
from .chapters.frustration import FrustrationChapter
from .chapters.headline import HeadlineChapter
from .chapters.methods import MethodsChapter
from .chapters.networks import NetworksChapter
from .chapters.patterns import PatternsChapter
from .chapters.periods import PeriodsChapter
from .chapters.picture import PictureChapter
from .chapters.plain import PlainChapter
from .chapters.reputations import ReputationsChapter
from .chapters.suspects import SuspectsChapter
from .chapters.waves import WavesChapter
from .chapters.weights import WeightsChapter
from .people import mark_people
from .study import Study

_FIELD_OF_CHAPTER: dict[type[Chapter], str] = {
    BalanceChapter: "balance",
    PatternsChapter: "exact",
    NetworksChapter: "networks",
    CampsChapter: "camps",
    FrustrationChapter: "frustration",
    SuspectsChapter: "suspects",
    DirectionChapter: "direction",
    WeightsChapter: "by_size",
    ClosureChapter: "closure",
}
_FIELD_OF_SECOND_LOOK: dict[type[Chapter], str] = {
    ConflictsChapter: "without_dropping",
    PeriodsChapter: "given_periods",
}


def renewed(state: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of today's `Report` for those of an old one."""
    course = state["_course"]
    if course is None:
        study = _renewed_study(state["_study"], HeadlineChapter)
    else:
        waves = {label: _renewed_study(old, WavesChapter) for label, old in course.studies.items()}
        *_, study = waves.values()
        study.waves = waves
        study.notes_on_waves = course.notes
    texts = {name: state[name] for name in ("_title", "_reading")}
    return {"_study": study, "_course": study.find(WavesChapter), "_given": None, **texts}


def _renewed_study(old_study: object, opening: type[Chapter]) -> Study:
    old = vars(old_study)
    results: dict[type[Chapter], Any] = dict.fromkeys([opening, PictureChapter, MethodsChapter])
    results |= {kind: old[field] for kind, field in _FIELD_OF_CHAPTER.items() if old[field]}
    results |= {kind: old[field].result for kind, field in _FIELD_OF_SECOND_LOOK.items() if old[field]}
    if old["given_periods"]:
        results[ReputationsChapter] = {}
    if old["shows_plain"]:
        results[PlainChapter] = old["plain"]

    study = Study(source=old["source"], graph=old["graph"], sampling=old["sampling"], progress=None, notes=old["notes"])
    mark_people(study.graph, study.graph.vp.get("name"))
    for kind in CHAPTERS:
        if kind in results:
            kind(study).finish(results[kind])
    return study
