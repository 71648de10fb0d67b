"""Other forms in which the classic job shop is published, put into its usual text."""

import re

_TAILLARD = re.compile(r"\s*(?:nb|number) of jobs[^\n]*\n\s*(\d+)\s+(\d+)[^\n]*\n\s*(?:processing )?times\s*:?", re.I)
_WITH_COMMAS = re.compile(r"(\d+)([,;\t])(\d+)\2*\r?\n")


def as_benchmark_text(text: str) -> str | None:
    if opening := _TAILLARD.match(text):
        return _from_matrices(int(opening[1]), int(opening[2]), text[opening.end() :])
    if (opening := _WITH_COMMAS.match(text)) and not re.search(rf"[^\d\s{opening[2]}]", text):
        lines = [line.replace(opening[2], " ").split() for line in text.splitlines() if line.strip(opening[2] + " ")]
        if len(lines) == int(opening[1]) + 1 and all(len(words) > 2 for words in lines[1:]):
            return "\n".join(map(" ".join, lines))
    return None


def _from_matrices(jobs: int, machines: int, body: str) -> str | None:
    """Taillard's: times and then machines, a row per job; or for a flow shop times alone, a row per machine."""
    times, *routes = (part.split() for part in re.split(r"(?im)^\s*machines\s*:?\s*$", body))
    if any(len(numbers) != jobs * machines for numbers in (times, *routes)) or len(routes) > 1:
        return None

    def step(job: int, place: int) -> str:
        at = job * machines + place
        return f"{routes[0][at]} {times[at]}" if routes else f"{place + 1} {times[place * jobs + job]}"

    lines = (" ".join(step(job, place) for place in range(machines)) for job in range(jobs if machines else 0))
    return "\n".join((f"{jobs} {machines}", *lines))
