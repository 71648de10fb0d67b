"""A job's or an operation's status, from a word, a system's codes, or a column of ticks."""

from solver.formats.cells import is_blank
from solver.formats.importing.choices import Mend
from solver.formats.importing.findings import some_of
from solver.formats.importing.layout import Layout
from solver.formats.importing.reading.reader import Reader, Row
from solver.formats.importing.sample import is_tick
from solver.formats.sources.sheet import Unreadable
from solver.formats.vocabulary import folded, word_meaning

# Of several codes in one cell, the last of these counts.
_STRENGTH = ("open", "started", "on hold", "finished", "cancelled")


class Statuses:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._meanings: dict[tuple[Layout, str], str | None] = {}
        self._unknown: dict[tuple[Layout, int], dict[str, None]] = {}
        self._ticks = {layout: layout.columns("finished", "on_hold") for layout in reader.layouts}

    def of(self, row: Row, role: str) -> str:
        """Empty where the row states none."""
        found = []
        if isinstance(text := row.text(role), Unreadable):
            row.name(role)
        elif not is_blank(text):
            if (meaning := self._meaning(row.layout, text)) is None:
                self._unknown.setdefault((row.layout, row.role_columns[role]), {})[text] = None
            found.append(meaning or "open")
        for column in self._ticks[row.layout] if role == "status" else ():
            if is_tick(row.cells[column]):
                found.append(row.layout.roles[column].replace("_", " "))
        return max(found, key=_STRENGTH.index, default="")

    def of_job(self, row: Row, role: str) -> str:
        return self.of(row, role).removeprefix("open")

    def _meaning(self, layout: Layout, text: str) -> str | None:
        if (layout, text) not in self._meanings:
            codes = {folded(code): meaning for meaning, own in layout.system.statuses.items() for code in own}
            listed = [codes[code] for code in map(folded, text.split()) if code in codes]
            whole = codes.get(folded(text)) or word_meaning("statuses", text.lstrip("0123456789 -:."))
            self._meanings[layout, text] = whole or max(listed, key=_STRENGTH.index, default=None)
        return self._meanings[layout, text]

    def warn_of_unknown(self) -> None:
        for (layout, column), texts in self._unknown.items():
            self._reader.warn(
                f"{layout.sheet.place}: work whose {layout.column_name(column)} is {some_of(texts)} "
                "is planned as open. To leave it out, write finished, cancelled or on hold.",
                *(() if layout.source else (Mend("Do not use this column", layout.giving(column, "ignore")),)),
            )
