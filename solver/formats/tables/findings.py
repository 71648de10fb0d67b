"""What one import has to tell the planner."""

from collections.abc import Iterable

from solver.formats.tables.choices import Fault, Mend, Question, ReadingWarning
from solver.model.errors import ShopError

_MOST_FAULTS = 5000
_MOST_NAMED = 10


class Findings:
    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self.questions: dict[str, Question] = {}  # by choice; those about columns by their text
        self.warnings: dict[str, ReadingWarning] = {}
        self.notices: dict[str, None] = {}

    def notice(self, text: str) -> None:
        self.notices[text] = None

    def warn(self, text: str, *mends: Mend) -> None:
        self.warnings.setdefault(text, ReadingWarning(text, mends))

    def ask(self, question: Question) -> None:
        self.questions.setdefault(
            question.text if question.choice in ("columns", "tables") else question.choice, question
        )

    def add_fault(self, fault: Fault) -> None:
        self.faults.append(fault)
        if len(self.faults) >= _MOST_FAULTS:
            raise ShopError(*(found.message for found in self.faults), "Reading stopped here, after so many problems.")


def some_of(names: Iterable[object]) -> str:
    listed = list(dict.fromkeys(map(str, names)))
    more = len(listed) - _MOST_NAMED
    return ", ".join(listed[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
