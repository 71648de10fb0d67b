"""`wide`: a row per operation, and a column of times per machine, as alternatives."""

from solver.formats.headers import sounds_like_a_machine
from solver.formats.importing.choices import ImportChoices
from solver.formats.importing.guessing.candidates import guess_columns
from solver.formats.importing.guessing.layouts.machine_columns import (
    MachineColumns,
    are_kinds_of_work,
    find_machine_columns,
    flags_fault,
    is_vouched_for,
)
from solver.formats.importing.guessing.layouts.offer import Fit, Offer, with_job_column
from solver.formats.importing.layout import Layout
from solver.formats.importing.roles import IGNORE, MACHINE_TIMES, TIME_ROLES


def offer(table: Layout, choices: ImportChoices) -> Offer | None:
    forced = choices.layout is not None
    if "machine" in table.roles and not forced:
        return None
    table = table.with_roles(dict.fromkeys(table.columns("machine"), IGNORE))
    found = find_machine_columns(with_job_column(table, table.free[:1]) if forced else table, choices)
    if not any(table.sample[column].filled for column in found.columns) and not (
        found.columns and not table.sample.rows
    ):
        return None
    layout, questions = guess_columns(found.layout)
    fit = _fit(table, found._replace(layout=layout))
    doubted = {column for question in found.questions for column in question.columns}
    questions = [question for question in questions if not doubted.issuperset(question.columns)]
    job = layout.column("job", "product")
    first = {column: table.sample[column].cells[0] for column in found.columns if table.sample.rows}
    times = [f"{layout.column_name(column)} ({text})" for column, text in first.items() if text]
    example = ("" if job is None or not first else f"{table.sample[job].cells[0]}: ") + " or ".join(times[:6])
    label = "Each row is one operation, done on any one of the machines"
    evidence = f"{', '.join(map(layout.column_name, found.columns[:6]))} may be machines"
    dense = (column for column in found.columns if table.sample[column].is_dense and column not in table.chosen)
    unvouched = tuple(column for column in dense if not is_vouched_for(table, column))
    questions += found.questions
    return Offer("wide", label, fit, evidence, layout, example, questions, flags_fault(found), unvouched=unvouched)


def _fit(table: Layout, found: MachineColumns) -> Fit:
    layout, sample = found.layout, table.sample
    if MACHINE_TIMES in table.roles and len(layout.groups) < len(sample.rows):
        return Fit.CLEAR
    has_gaps = not any(sample[column].is_dense for column in found.columns)
    machine_like = all(sounds_like_a_machine(table.headers[column]) for column in found.columns)
    if table.columns(*TIME_ROLES, "rate") and not (len(found.columns) > 1 and (has_gaps or machine_like)):
        return Fit.POSSIBLE
    if (
        not has_gaps
        and len(found.questions) >= len(found.columns)
        and any(sample[column].holds_names for column in layout.free)
    ):
        return Fit.POSSIBLE
    has_choice = any(
        sum(bool(sample[column].cells[row]) for column in found.columns) > 1 for row in range(len(sample.rows))
    )
    may_be_jobs = len(layout.groups) == len(sample.rows) or are_kinds_of_work(table, found.columns)
    if has_choice and may_be_jobs and not layout.columns("operation", "sequence"):
        return Fit.POSSIBLE
    return Fit.CLEAR if has_gaps or machine_like else Fit.LIKELY
