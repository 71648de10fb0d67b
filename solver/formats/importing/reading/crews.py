"""Who works on a step, and how many of them."""

import re
from typing import Any

from solver.formats.columns import PEOPLE
from solver.formats.importing.choices import Answer, Gravity, Mend
from solver.formats.importing.reading.names import ShopNames
from solver.formats.importing.reading.reader import Reader, Row

_AND = re.compile(r" ?\+ ?| (?:&|and|und) ")
_ONE_OR_NONE = re.compile(r"[01](?:[.,]0*)?")


class CrewReader:
    def __init__(self, reader: Reader, names: ShopNames) -> None:
        self._reader, self._names, layout = reader, names, reader.layouts[0]
        self._has_own_people = layout.is_own("people")
        self._is_own_list = layout.is_own("operator") and reader.table("operators") is not None
        self._has_told = False

    def read(self, row: Row, listed: tuple[str, ...]) -> dict[str, Any]:
        """A system's crew size is 1 or 0 unless someone has set it, and that must not overrule a machine's People."""
        is_default = not self._has_own_people and _ONE_OR_NONE.fullmatch(row.text("people"))
        people, meaning = None if is_default else row.read(PEOPLE), self._reader.choices.operator_lists
        if len(listed) == 1 and (together := self._joined(listed[0])):
            listed, meaning = together, meaning or "all"
            self._reader.notice(f"{row.place()}: “{row.text('operator')}” was read as several people.", cause="crew")
        listed = self._names.staff(listed)
        if len(listed) > 1 and meaning == "all":
            people = people or float(len(listed))
        elif len(listed) > 1 and not (meaning or people or self._has_told):
            self._tell_of_choice(row)
        return {field: value for field, value in (("operator", listed), ("people", people)) if value}

    def _joined(self, name: str) -> tuple[str, ...]:
        """Ann + Bob, unless that is the name of an operator or a skill."""
        if self._reader.choices.legacy or name in self._names.operators.known or not all(parts := _AND.split(name)):
            return ()
        return tuple(parts) if len(parts) > 1 else ()

    def _tell_of_choice(self, row: Row) -> None:
        self._has_told = True
        text = (
            f"{row.place(row.role_columns['operator'])}: “{row.text('operator')}” means that any one of these does "
            "the work. Where it takes them all, give their number under People. (Or use --operator-lists all.)"
        )
        if self._is_own_list:
            self._reader.notice(text)
            return
        ways = (("It takes them all", "all"), ("Any one will do", "either"))
        mends = (Mend(label, Answer(label, {"operator_lists": value})) for label, value in ways)
        self._reader.warn(text, *mends, gravity=Gravity.RULE)
