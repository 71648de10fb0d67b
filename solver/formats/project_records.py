"""The stored form of a project.

These records stay as they are when the model changes. A change to them needs a new VERSION,
and a migration from each older one.
"""

from typing import Annotated, Literal

import msgspec

from solver.model.timescale import DAY

FORMAT, VERSION = "garrhc", 1
StoredMoment = float | str | None
_Index = Annotated[int, msgspec.Meta(ge=0)]
_TimeOfDay = Annotated[int, msgspec.Meta(ge=0, le=DAY)] | None
_Tick = Annotated[int, msgspec.Meta(ge=-(2**60), le=2**60)]
StoredTypos = tuple[tuple[str, str, str, str], ...]


class _Record(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True, gc=False):
    pass


class StoredOperation(_Record):
    name: str
    machines: tuple[str, ...] = ()
    times: tuple[float, ...] = ()
    setups: tuple[float, ...] = ()
    wait: float = 0.0
    family: str = ""
    description: str = ""
    pin: tuple[str, StoredMoment] | None = None
    actual: tuple[str, float | str, StoredMoment, str] | None = None
    typos: StoredTypos = ()


class StoredJob(_Record):
    name: str
    operations: tuple[StoredOperation, ...] = ()
    product: str = ""
    quantity: float = 1.0
    release: StoredMoment = None
    due: StoredMoment = None
    weight: float = 1.0
    typos: StoredTypos = ()


class StoredMachine(_Record):
    name: str
    group: str = ""
    calendar: str = ""
    unlimited: bool = False


class StoredShift(_Record):
    calendar: str
    days: tuple[Annotated[int, msgspec.Meta(ge=0, le=6)], ...] = ()
    begin: _TimeOfDay = None
    end: _TimeOfDay = None
    typos: StoredTypos = ()


class StoredDowntime(_Record):
    machine: str = ""
    begin: StoredMoment = None
    end: StoredMoment = None
    typos: StoredTypos = ()


class StoredChangeover(_Record):
    machine: str
    from_family: str
    to_family: str
    time: float
    typos: StoredTypos = ()


class StoredShop(_Record):
    name: str = ""
    jobs: tuple[_Index, ...] = ()
    machines: tuple[StoredMachine, ...] = ()
    shifts: tuple[StoredShift, ...] = ()
    downtimes: tuple[StoredDowntime, ...] = ()
    changeovers: tuple[StoredChangeover, ...] = ()
    unit: Literal["seconds", "minutes", "hours", "days"] | None = None
    start: str | None = None
    goal: Literal["makespan", "lateness", "late jobs"] | None = None
    now: StoredMoment = None


class StoredSchedule(_Record):
    shop: _Index
    placements: tuple[tuple[tuple[str, _Tick, _Tick], ...], ...]
    name: str = ""


class StoredSettings(_Record):
    method: Literal["plus", "paper"] = "plus"
    time_limit: float | None = None
    generations: int | None = None
    seed: int | None = None
    threads: int | None = None
    parameters: dict[str, int | float] = {}


class StoredEnvelope(msgspec.Struct):
    format: str
    version: int


class StoredFile(_Record):
    format: str
    version: int
    jobs: tuple[StoredJob, ...]
    shops: Annotated[tuple[StoredShop, ...], msgspec.Meta(min_length=1)]
    settings: StoredSettings
    schedule: StoredSchedule | None = None
    plans: tuple[StoredSchedule, ...] = ()
