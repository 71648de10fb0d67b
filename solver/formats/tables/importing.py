"""Sheets in, shop out, with everything that the planner should know about it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from solver.formats.files import Pulse, no_pulse
from solver.formats.sources.sheet import Sheet
from solver.formats.tables.accounting import account_for_columns, account_for_tables, account_for_work
from solver.formats.tables.building import build_shop
from solver.formats.tables.choices import Fault, ImportChoices, Question, ReadingWarning
from solver.formats.tables.findings import Findings
from solver.formats.tables.held import held_fields
from solver.formats.tables.hidden import hidden_question, without_hidden
from solver.formats.tables.layout import Layout
from solver.formats.tables.layouts.offer import Offer
from solver.formats.tables.reader import Reader
from solver.formats.tables.sorting_sheets import sort_sheets
from solver.formats.tables.summary import Summary, summarise
from solver.model.errors import ShopError
from solver.model.shop import Shop

# Earlier answers may do away with later questions.
_ASKED_FIRST = ("hidden", "sheet", "header_row", "layout", "tables", "columns")


@dataclass
class Import:
    layouts: list[Layout]  # Operations first
    shop: Shop | None = None  # the likeliest reading; None where there is none
    faults: list[Fault] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)  # in the order to ask them
    warnings: list[ReadingWarning] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)  # the harmless ones
    # Which fields of the model the file spoke of, by table. Those of an `Option` count under "operations".
    held: dict[str, frozenset[str]] = field(default_factory=dict)

    @cached_property
    def summary(self) -> Summary | None:
        return summarise(self.shop, sum(1 for _ in self.layouts[0].body())) if self.shop else None


def import_sheets(sheets: list[Sheet], name: str, choices: ImportChoices, pulse: Pulse = no_pulse) -> Import:
    sheets = [without_hidden(sheet) if choices.hidden == "skip" else sheet for sheet in sheets]
    sheets = [sheet for sheet in sheets if any(map(any, sheet.rows))]
    if not sheets:
        raise ShopError(f"{name} is empty. It needs a table of operations with the columns Job, Machine and Time.")
    findings = Findings()
    found = sort_sheets(sheets, choices, findings)
    offer = found.offer
    layouts = [found.operations, *found.others, *(offer.also_uses if offer else ())]
    for question in (question for layout in layouts if choices.hidden is None for question in hidden_question(layout)):
        findings.ask(question)
    for sheet in (*sheets, found.operations.sheet):
        findings.notices |= dict.fromkeys(sheet.notices)
        for text in sheet.warnings:
            findings.warn(text)
    findings.faults += offer.faults if offer else []
    imported = Import(layouts)
    unusable = [layout for layout in found.others if layout.missing]
    if offer is None or (offer.layout.missing and not offer.visits):
        unusable.insert(0, found.operations)
    if offer and not unusable and not findings.faults:
        _read(imported, offer, found.others, name, choices, findings, pulse)
    asked_about = {question.sheet for question in findings.questions.values() if question.choice == "columns"}
    imported.faults = findings.faults or [
        _missing_columns(layout) for layout in unusable if layout.sheet.name not in asked_about
    ]
    rank = {choice: place for place, choice in enumerate(_ASKED_FIRST)}
    imported.questions = sorted(findings.questions.values(), key=lambda question: rank.get(question.choice, len(rank)))
    imported.warnings, imported.notices = list(findings.warnings.values()), list(findings.notices)
    if imported.shop:
        imported.shop = replace(
            imported.shop, notices=(*findings.notices, *findings.warnings), warnings=tuple(findings.warnings)
        )
    return imported


def _read(
    imported: Import,
    offer: Offer,
    others: list[Layout],
    name: str,
    choices: ImportChoices,
    findings: Findings,
    pulse: Pulse,
) -> None:
    is_guess = any(question.choice in ("columns", "header_row") for question in findings.questions.values())
    try:
        reader = Reader([offer.as_rows(), *others], choices, pulse)
        imported.shop = shop = build_shop(reader, name)
    except ShopError:
        if is_guess:
            return
        raise
    imported.held = held_fields(reader.layouts, shop, reader.stated_settings)
    # What is wrong under a guess at the columns may be the guess.
    findings.faults += [] if is_guess else reader.faults
    findings.notices |= dict.fromkeys(offer.notices) | reader.notices
    findings.warnings |= reader.warnings
    for text in offer.warnings:
        findings.warn(text)
    for question in reader.questions.values():
        findings.ask(question)
    for layout in imported.layouts:
        account_for_columns(findings, layout)
    account_for_tables(findings, shop)
    account_for_work(findings, shop)


def _missing_columns(layout: Layout) -> Fault:
    wanted = " or ".join(role.replace("_", " ").capitalize() for role in layout.missing)
    found = ", ".join(header for header in layout.headers[:12] if header)
    row = max(0, min(layout.header_row, len(layout.sheet.rows) - 1))
    return Fault(
        f"{layout.sheet.place}, row {layout.sheet.number(row)}: no column is headed {wanted} (found: {found[:200]}). "
        "Rename a header, or give the column its role in the preview or with --column.",
        layout.sheet.name,
        row,
    )
