"""Benchmark outcomes as Markdown, beside the best known makespans and published results."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import fmean

from solver.benchmark.runner import Outcome
from solver.benchmark.statistics import friedman_p, gap, ranks, rpd
from solver.formats.files import read_bytes
from solver.model.errors import ShopError

# By instance, then by column.
Reference = dict[str, dict[str, str]]
_NOT_METHODS = ("instance", "set", "paper_bkv")


def read_reference(path: Path, *columns: str) -> Reference:
    rows = csv.DictReader(io.StringIO(read_bytes(path).decode("utf-8-sig", errors="replace")), restval="")
    if missing := [column for column in ("instance", *columns) if column not in (rows.fieldnames or ())]:
        raise ShopError(f"{path.name}, row 1: there is no column {missing[0]}.")
    reference = {}
    for row in rows:
        for column in columns or [column for column in rows.fieldnames or () if column not in ("instance", "set")]:
            if row[column] and not (row[column].replace(".", "", 1).isdecimal() and float(row[column]) > 0):
                raise ShopError(
                    f"{path.name}, row {rows.line_num}, column {column}: “{row[column]}” is not a makespan."
                )
        reference[row["instance"]] = row
    return reference


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (header, ["---"] * len(header), *rows))


def summarise(outcomes: list[Outcome], best_known: Reference, published: Reference) -> str:
    runs: dict[str, dict[str, list[Outcome]]] = {}
    for outcome in outcomes:
        runs.setdefault(f"{outcome.method} {outcome.budget}".strip(), {}).setdefault(outcome.instance, []).append(
            outcome
        )
    known = {name: float(row["best_known"]) for name, row in best_known.items() if row["best_known"]}
    makespans = {
        method: {
            name: found
            for name, own in by_instance.items()
            if (found := [run.makespan for run in own if run.makespan is not None])
        }
        for method, by_instance in runs.items()
    }
    parts = [_by_instance(runs, known), _by_method(runs, makespans, known)]
    best = {method: {name: min(found) for name, found in own.items()} for method, own in makespans.items()}
    for family in dict.fromkeys(row.get("set", "") for row in published.values()):
        rows = {
            name: row
            for name, row in published.items()
            if row.get("set", "") == family and any(name in own for own in best.values())
        }
        if rows:
            parts.append(
                f"Against published results{': ' + family if family else ''}\n\n{_against_published(best, rows, known)}"
            )
    return "\n\n".join(parts) + "\n"


def _by_instance(runs: dict[str, dict[str, list[Outcome]]], known: dict[str, float]) -> str:
    lateness = any(run.weighted_tardiness for own in runs.values() for found in own.values() for run in found)
    rows = []
    for name in dict.fromkeys(name for own in runs.values() for name in own):
        for method, own in runs.items():
            solved = [run for run in own.get(name, ()) if run.makespan is not None]
            if not solved:
                continue
            found = [run.makespan or 0 for run in solved]
            against = (f"{known[name]:g}", f"{gap(fmean(found), known[name]):.2f}%") if name in known else ("", "")
            late = [f"{fmean(run.weighted_tardiness or 0 for run in solved):.0f}"] if lateness else []
            rows.append((name, method, f"{min(found):.10g}", f"{fmean(found):.1f}", *against, *late))
    return _table(
        ("Instance", "Method", "Best", "Mean", "Best known", "Mean gap", *(["Weighted lateness"] * lateness)), rows
    )


def _by_method(
    runs: dict[str, dict[str, list[Outcome]]], makespans: dict[str, dict[str, list[float]]], known: dict[str, float]
) -> str:
    rows = []
    for method, own in makespans.items():
        rated = {name: found for name, found in own.items() if name in known}
        gaps = [gap(fmean(found), known[name]) for name, found in rated.items()]
        reached = sum(min(found) <= known[name] for name, found in rated.items())
        below = sum(min(found) < known[name] for name, found in rated.items())
        seconds = fmean(run.seconds for found in runs[method].values() for run in found)
        rows.append(
            (
                method,
                f"{len(own)} of {len(runs[method])}",
                f"{fmean(gaps):.3f}%" if gaps else "",
                reached,
                below,
                f"{seconds:.2f}",
            )
        )
    return _table(("Method", "Instances solved", "Mean gap", "At best known or below", "Below", "Mean seconds"), rows)


def _against_published(ours: dict[str, dict[str, float]], published: Reference, known: dict[str, float]) -> str:
    theirs: dict[str, dict[str, float]] = {}
    for name, row in published.items():
        for method in (column for column in row if column not in _NOT_METHODS and row[column]):
            theirs.setdefault(method, {})[name] = float(row[method])
    bases = known | {name: float(row["paper_bkv"]) for name, row in published.items() if row.get("paper_bkv")}
    methods = {
        method: {name: own[name] for name in published if name in own} for method, own in (ours | theirs).items()
    }
    deviations = {
        method: fmean(rpd(value, bases[name]) for name, value in own.items())
        for method, own in methods.items()
        if own and own.keys() <= bases.keys()
    }
    rank = dict(zip(deviations, ranks(list(deviations.values())), strict=True))
    rows = []
    for method, own in methods.items():
        cells: list[object] = [
            method,
            len(own),
            f"{deviations[method]:.4f}" if method in rank else "",
            rank.get(method, ""),
        ]
        for our_method in ours:
            pairs = [(methods[our_method][name], value) for name, value in own.items() if name in methods[our_method]]
            tally = "{} / {} / {}".format(
                *(sum((one > other) - (one < other) == sign for one, other in pairs) for sign in (-1, 0, 1))
            )
            p_value = friedman_p([one for one, _ in pairs], [other for _, other in pairs])
            cells += ["", ""] if method == our_method else [tally, f"{p_value:.4f}"]
        rows.append(cells)
    versus = [text for method in ours for text in (f"{method}: better / equal / worse", "Friedman p")]
    return _table(("Method", "Instances", "Mean RPD", "Rank", *versus), rows)
