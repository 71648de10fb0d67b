"""Names for new things, and names that a spreadsheet has changed."""

import re
from collections.abc import Container

_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


def plain_name(name: str) -> str:
    """Without letter case, East Asian full width, and the `.0` that a table of numbers puts after a whole one."""
    name = name.casefold() if name.isascii() else name.casefold().translate(_NARROW)
    return name[:-2] if name.endswith((".0", ",0")) and name[:-2].isdigit() else name


def loose_name(name: str) -> str:
    """Without leading zeros as well, which a spreadsheet drops."""
    return (plain := plain_name(name)).lstrip("0") or plain[:1]


def unused_name(wanted: str, taken: Container[str]) -> str:
    """`Mill 2` is followed by `Mill 3`, `007` by `008`, and `Saw` by `Saw 2`."""
    numbered = re.fullmatch(r"(.*?)([0-9]{1,9})", wanted)
    stem, digits = numbered.groups() if numbered else (wanted + " ", "1")
    name, number = wanted, int(digits)
    while name in taken:
        number += 1
        name = f"{stem}{number:0{len(digits)}}"
    return name
