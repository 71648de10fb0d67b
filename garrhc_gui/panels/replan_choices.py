"""After a disruption: the three ways to go on, side by side, above the chart."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QFrame, QHBoxLayout, QRadioButton, QSizePolicy, QVBoxLayout

from garrhc_gui.support.widgets import button, configured, plain_label
from garrhc_gui.support.wording import counted, finish_text, lateness_text
from solver.analysis.times import rough_duration
from solver.model.settings import Keep
from solver.planning.replanning import KEEPS, Choice

TITLES: dict[Keep, str] = {"order": "Keep the order", "close": "Stay close", "nothing": "Plan afresh"}
_MEANINGS: dict[Keep, str] = {
    "order": "Every operation keeps its machine and its turn. Times shift, and new work is fitted in.",
    "close": "The few changes that buy most of what a fresh plan would gain.",
    "nothing": "The best plan that was found, however much moves.",
}


def choice_text(choice: Choice) -> str:
    schedule = choice.result.schedule
    outcome = lateness_text(schedule) or finish_text(schedule)
    if late := schedule.weighted_tardiness_ticks:
        summed = "in all" if late == sum(schedule.tardiness_ticks) else "weighted"
        outcome += f", {rough_duration(schedule.shop.scale, late)} {summed}"
    moves = "1 operation moves" if choice.moved == 1 else f"{counted(choice.moved, 'operation')} move"
    return f"{outcome}\n{moves if choice.moved else 'Nothing moves'}"


class _Card(QFrame):
    def __init__(self, keep: Keep) -> None:
        super().__init__()
        configured(self, frameShape=QFrame.Shape.StyledPanel, toolTip=_MEANINGS[keep])
        self.option = configured(QRadioButton(TITLES[keep]), styleSheet="font-weight: bold")
        self.figures = plain_label()
        self.figures.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 4, 4)
        layout.setSpacing(0)
        layout.addWidget(self.option)
        layout.addWidget(self.figures)

    def say(self, text: str, *, ready: bool) -> None:
        self.figures.setText(text)
        self.option.setAccessibleDescription(text)
        self.setEnabled(ready)

    def mousePressEvent(self, event: object) -> None:
        self.option.click()


class ReplanChoices(QFrame):
    picked = Signal(str)
    settled = Signal()

    def __init__(self) -> None:
        super().__init__()
        configured(self, accessibleName="Ways to re-plan", visible=False)
        self.cards = {keep: _Card(keep) for keep in KEEPS}
        self.keep_button = button("Use this plan", self.settled.emit, "Close the comparison")
        self._options = QButtonGroup(self)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 2, 4, 2)
        for keep, card in self.cards.items():
            layout.addWidget(card, 1)
            self._options.addButton(card.option)
            card.option.clicked.connect(lambda _=False, keep=keep: self.picked.emit(keep))
        layout.addWidget(self.keep_button)

    def show_choices(self, choices: dict[Keep, Choice], shown: Keep | None, *, searching: bool) -> None:
        for keep, card in self.cards.items():
            missing = "Searching…\n" if searching else "No such plan was found\n"
            card.say(choice_text(choices[keep]) if keep in choices else missing, ready=keep in choices)
        self.cards[shown or "order"].option.setChecked(True)
        self.show()
