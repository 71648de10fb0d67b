"""Names of jobs, machines and the like, as they are spelled across the tables of one import."""

from solver.formats.tables.reader import Reader


class Names:
    """Names of one kind. A spelling that differs only in letter case means the same thing, unless both are declared."""

    def __init__(self, reader: Reader, kind: str) -> None:
        self._reader, self._kind = reader, kind
        self.known: dict[str, None] = {}
        self._by_case: dict[str, str] = {}

    def declare(self, name: str) -> str:
        self.known[name] = None
        self._by_case.setdefault(name.casefold(), name)
        return name

    def find(self, name: str) -> str | None:
        if name in self.known:
            return name
        found = self._by_case.get(name.casefold())
        if found:
            self._reader.notice(f"The {self._kind} “{name}” was taken to be “{found}”.")
        return found

    def get(self, name: str) -> str:
        return name and (self.find(name) or self.declare(name))
