"""Walks XML as it streams in, so that no tree is built, and refuses what no workbook needs."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar
from xml.parsers import expat

from solver.formats.sources.book import damaged
from solver.formats.sources.limits import MAX_DEPTH, too_deep

Attributes = dict[str, str]
Starts = Mapping[str, Callable[[Attributes], object]]
PIECE = 2**20
_Handler = TypeVar("_Handler")


def local(attributes: Attributes) -> Attributes:
    """Without prefixes, which each program chooses for itself."""
    return {key.rpartition(":")[2]: value for key, value in attributes.items()}


def is_true(value: str | None) -> bool:
    return value in ("1", "true")


class _ByLocalName(dict[str, _Handler | None]):
    def __init__(self, handlers: Mapping[str, _Handler]) -> None:
        self._handlers = handlers

    def __missing__(self, tag: str) -> _Handler | None:
        handler = self[tag] = self._handlers.get(tag.rpartition(":")[2])
        return handler


def walk(
    pieces: Iterable[bytes] | Iterable[str],
    name: str,
    starts: Starts,
    ends: Mapping[str, Callable[[], object]] | None = None,
    text: list[str] | None = None,
) -> None:
    """Calls the handlers of each element by its name without a prefix. All text is appended to `text`."""
    on_start, on_end, depth = _ByLocalName(starts), _ByLocalName(ends or {}), 0

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            raise too_deep(name)
        if handler := on_start[tag]:
            handler(attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if handler := on_end[tag]:
            handler()

    def refuse_entity(*_: object) -> None:  # entities can multiply without end, or name other files
        raise damaged(name)

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.EntityDeclHandler = start, end, refuse_entity
    if text is not None:
        parser.CharacterDataHandler = text.append
    for piece in pieces:
        parser.Parse(piece, False)
    parser.Parse(b"", True)
