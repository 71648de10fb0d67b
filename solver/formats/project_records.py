"""The stored form of a project.

These records stay as they are when the model changes. A change to them needs a new VERSION,
and a migration from each older one. Versions 2 and 3 added only what has a default,
so the defaults here are those migrations, but for `untraced`, and must not change.
"""

from datetime import date
from typing import Annotated, Literal

import msgspec

from solver.model.timescale import DAY

FORMAT, VERSION = "garrhc", 3
# msgspec leaves a number out only if it is the very object that is its default.
NOTHING = 0.0
StoredMoment = float | str | None
_Index = Annotated[int, msgspec.Meta(ge=0)]
_TimeOfDay = Annotated[int, msgspec.Meta(ge=0, le=DAY)] | None
_Tick = Annotated[int, msgspec.Meta(ge=-(2**60), le=2**60)]
_Status = Literal["", "open", "started", "finished", "cancelled", "on hold"]
_Runs = Literal["", "in shifts", "unbroken", "unattended"]
_Attends = Literal["", "all", "setup"]
_Method = Literal["plus", "paper"]
_Names = tuple[str, ...]
StoredTypos = tuple[tuple[str, str, str, str], ...]


class _Record(msgspec.Struct, omit_defaults=True, forbid_unknown_fields=True, gc=False):
    pass


class StoredPin(_Record, array_like=True):
    machine: str
    start: StoredMoment
    operator: str = ""
    tools: _Names = ()


class StoredActual(_Record, array_like=True):
    machine: str
    start: float | str
    end: StoredMoment
    next_family: str
    operator: str = ""
    tools: _Names = ()
    guessed: Literal["", "start", "end", "both"] = ""


class StoredOperation(_Record):
    name: str
    machines: tuple[str, ...] = ()
    times: tuple[float, ...] = ()
    setups: tuple[float, ...] = ()
    wait: float = NOTHING
    family: str = ""
    description: str = ""
    pin: StoredPin | None = None
    actual: StoredActual | None = None
    typos: StoredTypos = ()
    bases: tuple[tuple[float, float | None, float | None], ...] = ()  # for each machine: per, batch size, rate
    quantity: float | None = None
    earliest: StoredMoment = None
    after: _Names | None = None
    send_ahead: float | None = None
    runs: _Runs = ""
    operator: _Names = ()
    attends: _Attends = ""
    tools: _Names = ()
    status: _Status = ""
    done_quantity: float = NOTHING
    scrap: float = NOTHING
    people: float | None = None
    split_into: int | None = None
    load: float | None = None
    guessed_pieces: float = NOTHING
    drawn: tuple[tuple[str, Annotated[float, msgspec.Meta(ge=0)]], ...] = ()


class StoredJob(_Record):
    name: str
    operations: tuple[StoredOperation, ...] = ()
    product: str = ""
    quantity: float = 1.0
    release: StoredMoment = None
    due: StoredMoment = None
    weight: float = 1.0
    typos: StoredTypos = ()
    customer: str = ""
    status: _Status = ""


class StoredLink(_Record):
    job: str
    operation: str = ""
    after_job: str = ""
    after_operation: str = ""


class StoredMachine(_Record):
    name: str
    group: str = ""
    calendar: str = ""
    unlimited: bool = False
    efficiency: float = 1.0
    count: int = 1
    set_up_for: str = ""
    typos: StoredTypos = ()
    load_capacity: float | None = None
    operator: _Names = ()
    attends: _Attends = ""
    people: float | None = None
    runs: _Runs = ""
    split_into: int | None = None


class StoredOperator(_Record):
    name: str
    skills: _Names = ()
    calendar: str = ""
    count: int = 1
    typos: StoredTypos = ()


class StoredTool(_Record):
    name: str
    count: int = 1
    typos: StoredTypos = ()


class StoredShift(_Record):
    calendar: str
    days: tuple[Annotated[int, msgspec.Meta(ge=0, le=6)], ...] = ()
    begin: _TimeOfDay = None
    end: _TimeOfDay = None
    typos: StoredTypos = ()
    dates: tuple[date, date] | None = None


class StoredDowntime(_Record):
    machine: str = ""
    begin: StoredMoment = None
    end: StoredMoment = None
    typos: StoredTypos = ()
    length: float | None = None
    repeat: Literal["", "daily", "weekly"] = ""


class StoredChangeover(_Record):
    machine: str
    from_family: str
    to_family: str
    time: float
    typos: StoredTypos = ()
    operator: _Names = ()


class StoredNeed(_Record):
    job: str = ""
    product: str = ""
    operation: str = ""
    item: str = ""
    quantity: float | None = None
    per_piece: float | None = None
    typos: StoredTypos = ()


class StoredSupply(_Record):
    item: str = ""
    quantity: float | None = None
    date: StoredMoment = None
    from_job: str = ""
    for_job: str = ""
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
    links: tuple[StoredLink, ...] = ()
    operators: tuple[StoredOperator, ...] = ()
    tools: tuple[StoredTool, ...] = ()
    just_in_time: float | None = None
    freeze: float | None = None
    needs: tuple[StoredNeed, ...] = ()
    supplies: tuple[StoredSupply, ...] = ()
    hand_over: bool = False


class StoredPlacement(_Record):
    machine: str
    start: _Tick
    end: _Tick
    operator: str = ""
    tools: _Names = ()
    attended: tuple[tuple[str, _Tick, _Tick], ...] = ()
    changeover: tuple[str, _Tick, _Tick] | None = None
    load: _Index = 0


class StoredSchedule(_Record):
    shop: _Index
    placements: tuple[tuple[tuple[str, _Tick, _Tick], ...], ...]
    name: str = ""
    holds: tuple[tuple[_Index, _Index, str, _Names], ...] = ()  # job, step, operator, tools
    method: _Method | None = None
    # Job, step, and the whole placement, or one for each part of a split lot; where it has more than `holds` can say.
    details: tuple[tuple[_Index, _Index, Annotated[tuple[StoredPlacement, ...], msgspec.Meta(min_length=1)]], ...] = ()


class StoredIssued(_Record):
    schedule: StoredSchedule
    earlier_targets: tuple[tuple[str, str, str, _Tick], ...] = ()  # job, operation, machine, end


class StoredSource(_Record):
    shop: _Index
    path: str = ""
    stamp: str = ""
    answers: str = "{}"
    held: dict[str, _Names] = {}
    overruled: tuple[tuple[str, str, str], ...] = ()


class StoredSettings(_Record):
    method: _Method = "plus"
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
    before: StoredSchedule | None = None
    source: StoredSource | None = None
    untraced: bool = False
    issued: StoredIssued | None = None
