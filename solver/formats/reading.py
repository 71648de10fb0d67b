"""The one entry to every shop reader."""

from pathlib import Path

from solver.model.shop import Shop


def read(path: str | Path) -> Shop:
    raise NotImplementedError
