"""The literature's text formats: flexible job shop (.fjs) and classic job shop."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

from solver.formats.files import Pulse, no_pulse
from solver.formats.headers import header_rank
from solver.model.errors import ShopError
from solver.model.limits import MAX_OPERATIONS, enforce_limits
from solver.model.rows import Job, Machine, Operation, Option
from solver.model.shop import Shop

_HEADER = re.compile(r"\d+[ \t]+\d+(?:[ \t]+\d*[.,]?\d+)?", re.ASCII)
_Line = tuple[int, str]
_Steps = list[list[tuple[int, float]]]


class _Numbers:
    """The numbers of some lines in turn, with errors that name the line."""

    def __init__(self, name: str, lines: list[_Line]) -> None:
        self._name, self.line = name, lines[0][0]
        self._words = ((number, word) for number, text in lines for word in text.split())

    def error(self, cause: str) -> ShopError:
        return ShopError(f"{self._name}, line {self.line}: {cause}.")

    def time(self, what: str = "a time") -> float:
        self.line, word = next(self._words, (self.line, ""))
        if not word:
            raise self.error(f"the line ends early, where {what} should follow")
        if not word.isascii() or not word.replace(",", ".").replace(".", "", 1).isdigit() or len(word) > 20:
            raise self.error(
                f"“{word[:40]}” is {'negative' if re.fullmatch(r'-[0-9.,]+', word) else 'not a number'}; "
                f"{what} should stand here"
            )
        return float(word.replace(",", "."))

    def whole(self, what: str, lowest: int = 0, highest: int = 10**20) -> int:
        value = self.time(what)
        if value != int(value) or not lowest <= value <= highest:
            span = f"from {lowest} to {highest}" if highest < 10**20 else f"of at least {lowest}"
            raise self.error(f"{what} must be a whole number {span}, not {value:g}")
        return int(value)

    def finish(self) -> None:
        self.line, word = next(self._words, (self.line, ""))
        if word:
            raise self.error(f"“{word[:40]}” is left over after the job's last operation")


def _content_lines(text: str) -> list[_Line]:
    lines = ((number, line.partition("#")[0].strip()) for number, line in enumerate(text.splitlines(), 1))
    return [(number, line) for number, line in lines if line]


def is_benchmark_text(text: str) -> bool:
    lines = _content_lines(text[:20_000])
    if lines and any(header_rank(role, lines[0][1][:100]) is not None for role in ("job", "machine")):
        return False  # a table of one column
    return any(_HEADER.fullmatch(line) for _, line in lines[:6]) and all(line[0].isdigit() for _, line in lines[6:9])


def read_benchmark(text: str, name: str, pulse: Pulse = no_pulse) -> Shop:
    lines = _content_lines(text)
    titles = next((index for index, (_, line) in enumerate(lines[:6]) if _HEADER.fullmatch(line)), None)
    if titles is None:
        raise ShopError(
            f"{name}, line {lines[0][0] if lines else 1}: the numbers of jobs and machines should stand here."
        )
    header, body = _Numbers(name, [lines[titles]]), lines[titles + 1 :]
    job_count, machine_count = (header.whole("the number of jobs", 1), header.whole("the number of machines", 1))
    enforce_limits(operations=job_count, machines=machine_count, place=f"{name}, line {header.line}: the shop")
    if not body:
        raise header.error("no jobs follow the header")

    def read_with(job_reader: Callable[[_Numbers, int, int], _Steps], wrapped: bool) -> list[_Steps]:
        jobs: list[_Steps] = []
        stream, operations, options = _Numbers(name, body), 0, 0
        for index in range(job_count if wrapped else min(job_count, len(body))):
            numbers = stream if wrapped else _Numbers(name, [body[index]])
            jobs.append(job_reader(numbers, machine_count, 0 if wrapped else len(body[index][1].split())))
            if not wrapped or index == job_count - 1:
                numbers.finish()
            operations, options = operations + len(jobs[-1]), options + sum(map(len, jobs[-1]))
            enforce_limits(operations=operations, options=options, place=name)
            pulse(index / job_count)
        if not wrapped and len(body) != job_count:
            line = body[min(job_count, len(body) - 1)][0]
            raise ShopError(f"{name}, line {line}: the header promises {job_count} jobs, but {len(body)} lines follow.")
        return jobs

    # Only the flexible form has a third number in its header.
    forms = [(_flexible_job, False), (_flexible_job, True)]
    if len(lines[titles][1].split()) == 2:
        forms.insert(
            0 if _looks_classic(body, machine_count) and not name.lower().endswith(".fjs") else 1, (_classic_job, False)
        )
    errors = []
    for job_reader, wrapped in sorted(forms, key=lambda form: form[0] is _classic_job):
        try:
            jobs = read_with(job_reader, wrapped)
        except ShopError as error:
            errors.append(((job_reader, wrapped), error))
        else:
            notices = tuple(f"{name}, line {number} was taken for a title." for number, _ in lines[:titles])
            return _shop(jobs, machine_count, name, notices)
    raise dict(errors)[forms[0]]


def _looks_classic(body: list[_Line], machine_count: int) -> bool:
    """Decides only whose error is shown, where no form fits."""
    lines = [text.split() for _, text in body[:20]]
    fitting = sum(
        len(words) % 2 == 0
        and all(word.isdecimal() and len(word) < 9 and int(word) <= machine_count for word in words[::2])
        for words in lines
    )
    return fitting * 2 >= len(lines)


def _flexible_job(numbers: _Numbers, machine_count: int, word_count: int) -> _Steps:
    steps: _Steps = []
    count = numbers.whole("the number of operations", 1)
    if count > MAX_OPERATIONS:
        raise numbers.error(f"{count:,} operations are more than the limit of {MAX_OPERATIONS:,}")
    for step in range(1, count + 1):
        options = numbers.whole(f"the number of machines for operation {step}", 1, machine_count)
        steps.append([(numbers.whole("a machine", 0, machine_count), numbers.time()) for _ in range(options)])
        if len(dict(steps[-1])) < len(set(steps[-1])):
            raise numbers.error(f"operation {step} has two different times on one machine")
    return steps


def _classic_job(numbers: _Numbers, machine_count: int, word_count: int) -> _Steps:
    return [[(numbers.whole("a machine", 0, machine_count), numbers.time())] for _ in range(-(-word_count // 2))]


def _shop(jobs: list[_Steps], machine_count: int, name: str, notices: tuple[str, ...]) -> Shop:
    used = {machine for steps in jobs for options in steps for machine, _ in options}
    if 0 in used and machine_count in used:
        raise ShopError(f"{name}, line 1: the header has {machine_count} machines, but 0 to {machine_count} are used.")
    names = [f"M{number}" for number in range(int(0 in used), machine_count + 2)]
    option = lru_cache(2**16)(lambda pair: Option(names[pair[0]], pair[1]))

    def operations(steps: _Steps) -> Iterator[Operation]:
        return (Operation(str(step), tuple(map(option, sorted(set(pairs))))) for step, pairs in enumerate(steps, 1))

    return Shop(
        tuple(Job(f"J{number}", tuple(operations(steps))) for number, steps in enumerate(jobs, 1)),
        tuple(Machine(f"M{number}") for number in range(1, machine_count + 1)),
        name=name.rsplit(".", 1)[0],
        notices=notices,
    )
