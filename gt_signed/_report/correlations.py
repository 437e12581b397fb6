"""The report on correlations: one screen, or one page."""

from dataclasses import dataclass, replace

from .._analyses.correlations.not_data import LEFT_OUT
from .._analyses.correlations.result import CorrelationTest, conclusion, what_was_tested
from .._base.files import PathLike
from .._base.notes import Note, code_of
from .._base.sections import Section
from .._base.text import Parts, Printable
from .._draw import page
from .._inference.result import section_of
from .contents import libraries


@dataclass(frozen=True, repr=False, eq=False)
class CorrelationReport(Printable):
    """A test of correlations, laid out as the report on a network is."""

    test: CorrelationTest
    title: str
    reading: str  # What was read, in words.
    reader_notes: list[Note]

    @property
    def _data(self) -> str:
        low, high = self.test.network["values"]
        return f"{self.reading} The values run from {low:.4g} to {high:.4g}. The test uses {what_was_tested(self.test)}"

    def _parts(self) -> Parts:
        return [
            " ".join(conclusion(self.test)),
            *self.test.notes,
            self._data,
            *section_of(self.test).brief,
            *self.reader_notes,
        ]

    def save(self, path: PathLike) -> None:
        test_section = section_of(self.test)
        versions = self.test.versions
        software = f"We used gt_signed {versions['gt_signed']} with seed {self.test.seed}, on {libraries(versions)}."
        references = test_section.references
        left_out = [note for note in self.test.notes if code_of(note) in LEFT_OUT]
        sections = [
            Section(title="", parts=[], figures=test_section.figures),
            Section(title="The data", parts=[self._data]),
            replace(test_section, figures=[]),
            Section(
                title="Methods", parts=[self.reading, *left_out, f"{test_section.methods} {software}", *references]
            ),
        ]
        content = page.content(self.title, conclusion(self.test), [*self.test.notes, *self.reader_notes], sections)
        page.save(path, self.title, content)
