"""Benchmark outcomes as Markdown, beside the best known values and published results."""

from collections.abc import Iterable, Sequence
from statistics import fmean

from solver.benchmark.references import Record, Reference, records_of
from solver.benchmark.runner import Outcome
from solver.benchmark.statistics import friedman_p, gap, ranks, rpd

# By method, then by instance.
_Runs = dict[str, dict[str, list[Outcome]]]
_NOT_METHODS = ("instance", "set", "paper_bkv")
_NO_RECORD = Record(None)


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (header, ["---"] * len(header), *rows))


def summarise(outcomes: list[Outcome], best_known: Reference, published: Reference) -> str:
    runs: _Runs = {}
    for outcome in outcomes:
        runs.setdefault(f"{outcome.method} {outcome.budget}".strip(), {}).setdefault(outcome.instance, []).append(
            outcome
        )
    records = records_of(best_known)
    known = {name: record.value for name, record in records.items() if record.value and record.goal == "makespan"}
    parts = [_by_instance(runs, records), _by_method(runs, records)]
    if any(records.get(outcome.instance, _NO_RECORD).set for outcome in outcomes):
        parts.append(_by_set(runs, records))
    best = {
        method: {name: min(found) for name, own in by_instance.items() if (found := _values(own, _NO_RECORD))}
        for method, by_instance in runs.items()
    }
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


def _values(outcomes: Iterable[Outcome], record: Record) -> list[float]:
    return [value for outcome in outcomes if (value := record.found(outcome)) is not None]


def _by_instance(runs: _Runs, records: dict[str, Record]) -> str:
    """Best and Mean are of the makespan, unless the best known value is of the weighted lateness."""
    lateness = any(run.weighted_tardiness for own in runs.values() for found in own.values() for run in found)
    rows = []
    for name in dict.fromkeys(name for own in runs.values() for name in own):
        record = records.get(name, _NO_RECORD)
        for method, own in runs.items():
            solved = [run for run in own.get(name, ()) if run.makespan is not None]
            if found := _values(solved, record):
                known = record.value
                against = (f"{known:.10g}", f"{gap(fmean(found), known):.2f}%") if known else ("", "")
                late = [f"{fmean(run.weighted_tardiness or 0 for run in solved):.0f}"] if lateness else []
                rows.append((name, method, f"{min(found):.10g}", f"{fmean(found):.1f}", *against, *late))
    return _table(
        ("Instance", "Method", "Best", "Mean", "Best known", "Mean gap", *(["Weighted lateness"] * lateness)), rows
    )


_STANDING = ("Instances solved", "Mean gap", "At best known or below", "Below")


def _standing(by_instance: dict[str, list[Outcome]], records: dict[str, Record]) -> list[object]:
    judged = ((own, records.get(name, _NO_RECORD)) for name, own in by_instance.items())
    solved = [(found, record.value) for own, record in judged if (found := _values(own, record))]
    rated = [(found, known) for found, known in solved if known]
    return [
        f"{len(solved)} of {len(by_instance)}",
        f"{fmean(gap(fmean(found), known) for found, known in rated):.3f}%" if rated else "",
        sum(min(found) <= known for found, known in rated),
        sum(min(found) < known for found, known in rated),
    ]


def _by_method(runs: _Runs, records: dict[str, Record]) -> str:
    rows = [
        (method, *_standing(own, records), f"{fmean(run.seconds for found in own.values() for run in found):.2f}")
        for method, own in runs.items()
    ]
    return _table(("Method", *_STANDING, "Mean seconds"), rows)


def _by_set(runs: _Runs, records: dict[str, Record]) -> str:
    rows = []
    for family in dict.fromkeys(record.set for record in records.values() if record.set):
        for method, by_instance in runs.items():
            if own := {name: by_instance[name] for name in by_instance if records.get(name, _NO_RECORD).set == family}:
                shares = [
                    bound / known
                    for name, outcomes in own.items()
                    for outcome in outcomes
                    if (bound := records[name].bound(outcome)) is not None and (known := records[name].value)
                ]
                rows.append((family, method, *_standing(own, records), f"{fmean(shares):.1%}" if shares else ""))
    return _table(("Set", "Method", *_STANDING, "Bound, of best known"), rows)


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
