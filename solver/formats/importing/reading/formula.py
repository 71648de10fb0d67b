"""A planner's formula, parsed by its own small grammar. It is never run as code.

sum     = product {("+" | "-") product}
product = value {("*" | "/") value}
value   = number | "text" | [column] | "-" value | "(" sum ")" | if "(" test "," sum "," sum ")"
test    = sum ("=" | "!=" | "<>" | "<" | "<=" | ">" | ">=") sum
"""

import math
import operator
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from typing import NoReturn

from solver.formats.cells import is_blank
from solver.formats.sources.sheet import Exact, Unreadable
from solver.model.errors import ShopError
from solver.model.naming import loose_name, plain_name
from solver.model.timescale import SECONDS_PER_UNIT, Unit

MAX_LENGTH, MAX_NESTING = 1000, 20
_TOKEN = re.compile(r'\[[^\]]+\]|"(?:[^"]|"")*"|[0-9]+\.?[0-9]*|\.[0-9]+|[!<>]=|<>|[^\W\d]+|\S')
_TESTS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")

Value = str | float
# Reads the text of the formula's nth column as a number or a date, or raises a ValueError about it.
NumberReader = Callable[[int, str], float | datetime]
_Node = Callable[[Sequence[str]], Value]


class _Cell(str):
    """Text that knows which of the formula's columns it came from."""

    __slots__ = ("column", "text")
    column: int
    text: str


class CellError(ValueError):
    def __init__(self, cause: str, column: int | None = None) -> None:
        super().__init__(cause)
        self.column = column  # among the formula's own


class Formula:
    def __init__(self, text: str, unit: Unit | None = None) -> None:
        """Raises `ShopError` with the place and the cause. The time between two dates counts in `unit`."""
        if len(text) > MAX_LENGTH:
            raise ShopError(f"The formula “{text[:40]}…” is longer than the limit of {MAX_LENGTH:,} characters.")
        self.text, self.unit = text, unit
        self.columns: list[str] = []  # as it names them
        self._tokens = [(found[0], found.start()) for found in _TOKEN.finditer(text)] + [("", len(text))]
        self._at = 0
        self._read_number: NumberReader
        self._root = self._sum(0)
        if self._next:
            self._refuse("+, -, * or / is missing")

    def result(self, cells: Sequence[str], read_number: NumberReader) -> str:
        """For one row, given the cells of `columns`. Raises `CellError`."""
        self._read_number = read_number
        value = self._root(cells)
        if isinstance(value, str):
            return value.text if isinstance(value, _Cell) else value
        if not math.isfinite(value):
            raise CellError("the result is too large")
        value = float(f"{value:.15g}")
        return Exact(int(value) if value == int(value) else value)

    @property
    def _next(self) -> str:
        return self._tokens[self._at][0]

    def _take(self, *wanted: str) -> str:
        if wanted and self._next not in wanted:
            self._refuse(f"{' or '.join(f'“{own}”' for own in wanted)} is missing")
        self._at += 1
        return self._tokens[self._at - 1][0]

    def _refuse(self, cause: str) -> NoReturn:
        token, position = self._tokens[self._at]
        place = f"at character {position + 1} (“{token[:20]}”)" if token else "at its end"
        raise ShopError(f"The formula “{self.text[:200]}” cannot be read {place}: {cause}.")

    def _sum(self, depth: int) -> _Node:
        return self._chain(("+", "-"), lambda: self._chain(("*", "/"), lambda: self._value(depth)))

    def _chain(self, signs: tuple[str, str], operand: Callable[[], _Node]) -> _Node:
        first, rest = operand(), []
        while self._next in signs:
            rest.append((self._take(), operand()))

        def chained(cells: Sequence[str]) -> Value:
            value = first(cells)
            for sign, node in rest:
                value = self._combined(value, sign, node(cells))
            return value

        return chained if rest else first

    def _value(self, depth: int) -> _Node:
        if depth > MAX_NESTING:
            self._refuse(f"it is nested deeper than the limit of {MAX_NESTING} levels")
        token = self._next
        if len(token) > 1 and token[0] == "[":
            return self._column(self._take()[1:-1].strip())
        if (len(token) > 1 and token[0] == '"') or re.match(r"\.?[0-9]", token):
            constant = token[1:-1].replace('""', '"') if self._take()[0] == '"' else float(token)
            return lambda _: constant
        if token in ("[", '"'):
            self._refuse("it is not closed")
        if token not in ("-", "(") and token.lower() != "if":
            self._refuse('a number, a [column] or a "text" is needed')
        self._take()
        if token == "-":
            negated = self._value(depth + 1)
            return lambda cells: self._combined(-1.0, "*", negated(cells))
        node = self._sum(depth + 1) if token == "(" else self._choice(depth + 1)
        self._take(")")
        return node

    def _column(self, name: str) -> _Node:
        if name not in self.columns:
            self.columns.append(name)
        index = self.columns.index(name)

        def cell(cells: Sequence[str]) -> Value:
            if isinstance(text := cells[index], Unreadable):
                raise CellError(f"“{text}” {text.cause}", index)
            own = _Cell(text)
            own.column, own.text = index, text
            return own

        return cell

    def _choice(self, depth: int) -> _Node:
        self._take("(")
        left = self._sum(depth)
        sign = self._take() if self._next in _TESTS else self._take("=", "!=", "<", ">")
        right = self._sum(depth)
        comma = self._take() if self._next == ";" else self._take(",")  # Excel has a semicolon in many countries
        then = self._sum(depth)
        self._take(comma)
        otherwise = self._sum(depth)
        return lambda cells: (then if self._holds(left(cells), sign, right(cells)) else otherwise)(cells)

    def _number(self, value: Value) -> float | datetime | None:
        if isinstance(value, float):
            return value
        if is_blank(value):
            return None
        if not isinstance(value, _Cell):
            with suppress(ValueError):
                return datetime.fromisoformat(value if _ISO_DATE.match(value) else "").replace(tzinfo=None)
            raise CellError(f"the text “{value}” is not a number")
        try:
            return self._read_number(value.column, value.text)
        except ValueError as error:
            raise CellError(f"“{value[:80]}” {error}", value.column) from error

    def _combined(self, left: Value, sign: str, right: Value) -> Value:
        """An empty cell adds nothing. Its product is empty, so that a missing time is not taken for 0."""
        one, other = self._number(left), self._number(right)
        if isinstance(one, datetime) or isinstance(other, datetime):
            return self._between(one, sign, other)
        if sign in "+-":
            return "" if one is None and other is None else (one or 0.0) + (other or 0.0) * (1 if sign == "+" else -1)
        if one is None or other is None:
            return ""
        if sign == "/" and other == 0:
            raise CellError("this is a division by zero", right.column if isinstance(right, _Cell) else None)
        return one * other if sign == "*" else one / other

    def _between(self, end: float | datetime | None, sign: str, start: float | datetime | None) -> Value:
        if sign != "-" or isinstance(end, float) or isinstance(start, float):
            raise CellError("a date can only be taken from another date")
        if self.unit is None:
            raise CellError("the time between two dates needs the shop to have a unit. Choose one")
        return "" if end is None or start is None else (end - start).total_seconds() / SECONDS_PER_UNIT[self.unit]

    def _holds(self, left: Value, sign: str, right: Value) -> bool:
        test = _TESTS[sign]
        is_order = test not in (operator.eq, operator.ne)
        if isinstance(left, str) and isinstance(right, str) and not is_order:
            return bool(test(comparable(left), comparable(right)))
        try:
            one, other = self._number(left), self._number(right)
        except CellError:
            if is_order:
                raise
            return test is operator.ne
        if not isinstance(one, datetime) and not isinstance(other, datetime):
            return bool(test(float(f"{one or 0:.15g}"), float(f"{other or 0:.15g}")))
        if is_order and (isinstance(one, float) or isinstance(other, float)):
            raise CellError('a date can only be compared with another date, such as "2027-03-01"')
        return bool(one and other and test(one, other)) if is_order else test is operator.ne


def comparable(text: str) -> str:
    """Equal for cells that a planner would call the same: letter case, leading zeros and `.0` do not count."""
    return loose_name(plain) if (plain := plain_name(text)).isdigit() else plain
