"""The report on correlations: one screen, or one page."""

from dataclasses import dataclass

from .._core.files import PathLike, replacing
from .._core.sections import Section
from .._core.text import Parts, Printable
from .._correlations.result import CorrelationTest, conclusion, what_was_tested
from .._inference.result import section_of
from . import page


@dataclass(frozen=True, repr=False, eq=False)
class CorrelationReport(Printable):
    """A test of correlations, laid out as the report on a network is."""

    test: CorrelationTest
    title: str
    reading: str  # What was read, in words.

    @property
    def _data(self) -> str:
        return f"{self.reading} The test uses {what_was_tested(self.test)}"

    def _parts(self) -> Parts:
        return [self._data, " ".join(conclusion(self.test)), *section_of(self.test).brief, *self.test.notes]

    def save(self, path: PathLike) -> None:
        test_section = section_of(self.test)
        versions = self.test.versions
        libraries = ", ".join(f"{name} {versions[name]}" for name in ("numpy", "scipy", "pandas", "numba"))
        software = (
            f"We used gt_signed {versions['gt_signed']} with seed {self.test.seed}, on Python {versions['python']}, "
            f"{libraries}."
        )
        sections = [
            Section(title="Assumptions and notes", parts=list(self.test.notes)),
            Section(title="The data", parts=[self._data]),
            test_section,
            Section(title="Methods", parts=[f"{test_section.methods} {software}", *test_section.references]),
        ]
        content = page.content(self.title, conclusion(self.test), sections)
        with replacing(path) as file:
            file.write(page.document(self.title, content).encode(errors="replace"))
