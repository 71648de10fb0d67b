"""When can we deliver? Nothing changes until an offer is accepted."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QCompleter,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QFrame,
    QGroupBox,
    QHBoxLayout,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from garrhc_gui.dialogs.reports import present_field
from garrhc_gui.support.promise_wording import harm_lines, material_lines, moves_text
from garrhc_gui.support.widgets import button, choice_box, configured, heading, plain_label
from solver.analysis.times import when
from solver.editing.jobs import with_job_names_followed
from solver.formats.sources.sheet import clean
from solver.model.rows import Job
from solver.model.schedule import Schedule
from solver.planning.new_jobs import job_like, new_job_name, parts_left_out, products
from solver.planning.promising import Offer, Promise

MOST_NAMED = 200


class _OfferBox(QGroupBox):
    def __init__(self, title: str, take: Callable[[Offer], None]) -> None:
        super().__init__(title)
        self.offer: Offer | None = None
        self.date, self.details = heading(growth=1.5), plain_label(wrap=True)
        self.details.setAlignment(Qt.AlignmentFlag.AlignTop)
        scrolling = configured(QScrollArea(), widgetResizable=True, frameShape=QFrame.Shape.NoFrame)
        scrolling.setWidget(self.details)
        self.accept_button = button("Accept this date", lambda: take(self.offer) if self.offer else None)
        self.accept_button.setAccessibleDescription(title)
        layout = QVBoxLayout(self)
        layout.addWidget(self.date)
        layout.addWidget(scrolling, 1)
        layout.addWidget(self.accept_button)

    def show_offer(self, offer: Offer | None, lines: list[str]) -> None:
        self.offer = offer
        self.date.setText(when(offer.schedule.shop.scale, offer.finish) if offer else "–")
        self.details.setText("\n".join(lines))
        self.accept_button.setEnabled(offer is not None)


class PromiseDialog(QDialog):
    def __init__(
        self,
        plan: Schedule,
        selected: Job | None,
        find: Callable[[Job, Job, int, QWidget], Promise | None],
        parent: QWidget,
    ) -> None:
        """`find` takes the job to copy, the new job and the present time."""
        super().__init__(parent)
        self.setWindowTitle("When can we deliver?")
        self._plan, self._find, shop = plan, find, plan.shop
        self.offer: Offer | None = None
        made = products(shop)
        self._models = [*made.values(), *shop.jobs]
        names = [*made, *(f"Like job {job.name}" + f" ({job.product})" * bool(job.product) for job in shop.jobs)]
        current = len(made) + shop.jobs.index(selected) if selected else 0
        self.product = choice_box("Product", zip(names, range(len(names)), strict=True), current)
        self._make_searchable(self.product)
        self.quantity = configured(QDoubleSpinBox(), accessibleName="Quantity", maximum=10**9)
        self.name, self.customer = QLineEdit(new_job_name(shop)), QLineEdit()
        self.now = present_field(plan)
        self.find_button = configured(button("&Find the date", self.find_dates), autoDefault=True, default=True)
        self.safe, self.rush = _OfferBox("Harming no one", self._take), _OfferBox("At a rush", self._take)
        self.calm = _OfferBox("Moving nothing", self._take)
        self.trouble = plain_label(wrap=True)
        self._lay_out()
        self.product.currentIndexChanged.connect(self._product_changed)
        self.quantity.valueChanged.connect(self._forget)
        self.now.changed.connect(self._forget)
        self._product_changed()
        self.resize(900, 520)

    @staticmethod
    def _make_searchable(box: QComboBox) -> None:
        configured(box, editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        configured(
            box.completer() or QCompleter(),
            filterMode=Qt.MatchFlag.MatchContains,
            completionMode=QCompleter.CompletionMode.PopupCompletion,
        )

    def _lay_out(self) -> None:
        layout, form, offers = QVBoxLayout(self), QFormLayout(), QHBoxLayout()
        rows = {"&Product": self.product, "&Quantity": self.quantity, "&Job": self.name, "&Customer": self.customer}
        for label, field in (rows | {"It is &now": self.now, "": self.find_button}).items():
            form.addRow(label, field)
        for box in (self.calm, self.safe, self.rush):
            offers.addWidget(box, 1)
        closing = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        closing.rejected.connect(self.reject)
        layout.addLayout(form)
        layout.addLayout(offers, 1)
        layout.addWidget(self.trouble)
        layout.addWidget(closing)

    def _product_changed(self) -> None:
        usual = self._models[self.product.currentIndex()].quantity
        decimals = 0 if usual == int(usual) else 3
        configured(self.quantity, decimals=decimals, minimum=10**-decimals, value=usual)
        self._forget()

    def _forget(self) -> None:
        self.trouble.clear()
        self.calm.hide()
        self.safe.show_offer(None, ["The earliest date at which no job becomes late, or later."])
        self.rush.show_offer(None, ["The earliest date of all, and who would pay for it."])

    def find_dates(self) -> None:
        self.quantity.interpretText()
        if self.product.currentText() != self.product.itemText(self.product.currentIndex()):
            self._forget()
            self.trouble.setText(
                f"⚠ There is no product or job “{self.product.currentText()}”. Pick one from the list."
            )
            return
        plan, like = self._plan, self._models[self.product.currentIndex()]
        found = self._find(like, job_like(like, new_job_name(plan.shop), self.quantity.value()), self.now.ticks(), self)
        if found is None:
            return
        warnings = (f"⚠ {warning}" for warning in parts_left_out(plan.shop, like))
        self.trouble.setText("\n".join([*warnings, *material_lines(found.safe)]))
        self.safe.show_offer(found.safe, [moves_text(plan, found.safe), "No job becomes late, or later."])
        self.calm.show_offer(found.calm, ["It is fitted in, and harms no one."])
        self.calm.setVisible(found.calm is not found.safe)
        if found.rush is found.safe:
            self.rush.show_offer(None, ["Rushing it would be no sooner."])
        else:
            self.rush.show_offer(found.rush, [moves_text(plan, found.rush), *harm_lines(plan, found.rush, MOST_NAMED)])

    def _take(self, offer: Offer) -> None:
        shop, name = offer.schedule.shop, clean(self.name.text())
        if not name or any(job.name == name for job in self._plan.shop.jobs):
            self.trouble.setText("⚠ The job needs a name that no other job has.")
            self.name.setFocus()
            return
        named = replace(shop.jobs[-1], name=name, customer=clean(self.customer.text()))
        shop = with_job_names_followed(shop.with_job(len(shop.jobs) - 1, named), {shop.jobs[-1].name: name})
        self.offer = offer._replace(schedule=replace(offer.schedule, shop=shop))
        self.accept()
