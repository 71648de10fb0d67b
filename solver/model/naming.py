"""Names for new things."""

import re
from collections.abc import Container


def unused_name(wanted: str, taken: Container[str]) -> str:
    """`Mill 2` is followed by `Mill 3`, `007` by `008`, and `Saw` by `Saw 2`."""
    numbered = re.fullmatch(r"(.*?)([0-9]{1,9})", wanted)
    stem, digits = numbered.groups() if numbered else (wanted + " ", "1")
    name, number = wanted, int(digits)
    while name in taken:
        number += 1
        name = f"{stem}{number:0{len(digits)}}"
    return name
