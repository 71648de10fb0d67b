"""Twenty days on a floor that takes up to 40% longer or shorter, works out of order, and loses machines and people."""

import random
import re
from dataclasses import dataclass, replace

import pytest

import solver
from solver.analysis.facts import is_known_done, rests_on_guess
from solver.formats.change_sheet import change_lines
from solver.formats.exports import open_traced, read_export
from solver.formats.importing.choices import ImportChoices
from solver.formats.project_file import project_bytes, read_project
from solver.model.checker import check
from solver.model.problems import find_problems
from solver.model.rows import Machine, Operator, Shift
from solver.model.schedule import by_name
from solver.planning.changes import changes_between
from solver.planning.issuing import issued_anew
from solver.planning.reports import Report, reported, reported_down
from solver.planning.update.updating import update_from
from tests.planning.test_replanning import first_plan, in_order
from tests.shops import HOUR, MONDAY

DAY, SHIFT, PIECES = 24 * HOUR, 8 * HOUR, 10
GROUPS = {"Saws": ["Saw"], "Mills": ["Mill 1", "Mill 2"], "Lathes": ["Lathe 1", "Lathe 2"]}


@dataclass
class Work:
    job: str
    name: str
    group: str
    minutes: int
    before: "Work | None"
    machine: str = ""
    start: int | None = None
    end: int | None = None
    left: int = 0  # seconds
    whole: int = 0


class Floor:
    """It knows the app's plan only as a list for each machine."""

    def __init__(self, chance):
        self.chance, self.work, self.orders = chance, {}, 0

    def take_orders(self, count):
        for _ in range(count):
            self.orders += 1
            before = None
            for name, group in zip(("10", "20", "30"), self.chance.sample(list(GROUPS), 3), strict=True):
                before = Work(f"WO-{self.orders}", name, group, self.chance.randint(4, 20), before)
                self.work[before.job, name] = before

    def call_off_an_order(self):
        job = self.chance.choice([work.job for work in self.work.values() if not work.before and work.start is None])
        self.work = {key: work for key, work in self.work.items() if work.job != job}

    def export(self, day):
        lines = ["Job,Operation,Work center,Machine,Setup,Time,Quantity,Due,Operator,Attends,Status,Done quantity"]
        for work in self.work.values():
            if (self.work[work.job, "30"].end or day * DAY) < (day - 2) * DAY:
                continue
            status = "open" if work.start is None else "started" if work.end is None else "finished"
            pieces = PIECES * (work.whole - work.left) // work.whole if work.whole else 0
            crew = "Setter,setup" if work.group == "Mills" else ","
            due = (int(work.job[3:]) // 3 + 2) * 1440
            lines.append(
                f"{work.job},{work.name},{work.group},{work.machine},20,{work.minutes},{PIECES},{due},{crew},{status},{pieces}"
            )
        machines = "".join(f"{name},{group}\n" for group, names in GROUPS.items() for name in names)
        return (
            "\n".join(lines)
            + f"\n\n[Machines]\nMachine,Group\n{machines}\n[Operators]\nOperator,Skills\nAnn,Setter\nBob,Setter\n"
        )

    def work_a_day(self, day, lists, down):
        """Gives each start and end, as its time, its work, and whether it is the end."""
        events = []
        for now in range(day * DAY, day * DAY + SHIFT, 60):
            for group, machines in GROUPS.items():
                for machine in (name for name in machines if not (name == down[0] and down[1] <= now < down[2])):
                    work = next((own for own in self.work.values() if own.machine == machine and own.left), None)
                    if work is None and (work := self._next(group, lists[machine], now)):
                        work.machine, work.start = machine, now
                        work.left = work.whole = 60 * round(
                            (20 + PIECES * work.minutes) * self.chance.uniform(0.6, 1.4)
                        )
                        events.append((now, work, False))
                    if work:
                        work.left -= 60
                        if not work.left:
                            work.end = now + 60
                            events.append((work.end, work, True))
        return events

    def _next(self, group, listed, now):
        ready = [
            work
            for work in self.work.values()
            if work.group == group and work.start is None and (not work.before or (work.before.end or now + 1) <= now)
        ]
        in_turn = [self.work[key] for key in listed if self.work.get(key) in ready]
        return self.chance.choice(ready) if ready and self.chance.random() < 0.2 else next(iter(in_turn), None)


def lists_of(plan):
    """Each machine's work that is not done, in order."""
    shop = plan.shop
    return {
        machine: [
            (shop.jobs[ref.job].name, shop.operation(ref).name)
            for ref in queue
            if not shop.is_done(shop.operation(ref))
        ]
        for machine, queue in plan.queues.items()
    }


def followed(lists, lines, finished):
    """What a foreman makes of his lists with the sheet of changes in hand."""
    lists = {machine: [key for key in keys if key not in finished] for machine, keys in lists.items()}
    for line in lines:
        keys, key = lists[line.machine], (line.job, line.operation)
        keys[:] = (other for other in keys if other != key)
        if line.start is not None:
            ahead = re.search(r"after job (.*), operation (.*)$", line.change)
            keys.insert(keys.index(ahead.groups()) + 1 if ahead else 0, key)
    return lists


def operations_of(shop):
    return {(job.name, operation.name): (ref, job, operation) for ref, job, operation in shop.operations()}


def assert_facts_hold(shop, told):
    operations = operations_of(shop)
    for (key, is_end), (tick, machine) in told.items():
        actual = operations[key][2].actual
        assert (actual.machine, shop.scale.moment_ticks(actual.end if is_end else actual.start)) == (machine, tick), key
        assert actual.guessed not in ("both", "end" if is_end else "start"), key


def with_the_days_news(plan, day, events, down, chance, told):
    """Half of what happens is reported, up to two hours late."""
    news = [(tick + 60 * chance.randrange(120), (tick, *rest)) for tick, *rest in events if chance.random() < 0.5]
    for _, event in sorted([*news, (down[1], None)], key=lambda item: item[0]):
        if event is None:
            shop = reported_down(plan, *down, down[1])
        else:
            tick, work, is_end = event
            ref = operations_of(plan.shop)[work.job, work.name][0]
            shop = reported(plan, Report(ref, tick, is_end, None if is_end else tick, machine=work.machine))
            told[(work.job, work.name), is_end] = tick, work.machine
        assert not find_problems(shop), (day, event)
        plan = in_order(shop, plan)
        assert_facts_hold(plan.shop, told)
    return plan


@pytest.mark.parametrize("seed", [3])
def test_twenty_days(seed, tmp_path):
    chance, export, told = random.Random(seed), tmp_path / "orders.csv", {}
    floor = Floor(chance)
    floor.take_orders(10)
    export.write_text(floor.export(0))
    project = open_traced(export, ImportChoices(unit="minutes", start=MONDAY, date_numbers="offsets"))
    shop = replace(
        project.shop,
        machines=tuple(Machine(name, group, "Day") for group, names in GROUPS.items() for name in names),
        operators=(Operator("Ann", ("Setter",), "Day"), Operator("Bob", ("Setter",), "Day")),
        shifts=(Shift("Day", frozenset(range(7)), 6 * HOUR, 14 * HOUR),),
    )
    plan = first_plan(shop)
    for day in range(20):
        project = replace(project, issued=issued_anew(project, plan))
        issued_lists = lists_of(plan)
        begin = day * DAY + 60 * chance.randrange(400)
        down = chance.choice([*shop.machine_index, "Ann", "Bob"]), begin, begin + HOUR * chance.randint(1, 6)
        plan = with_the_days_news(plan, day, floor.work_a_day(day, issued_lists, down), down, chance, told)

        floor.take_orders(3)
        if day % 5 == 2:
            floor.call_off_an_order()
        export.write_text(floor.export(day + 1))
        project = replace(project, shop=plan.shop, schedule=plan)
        source = read_export(export, project, ImportChoices())
        project, found, problems = update_from(project, source, now=shop.scale.moment((day + 1) * DAY))
        assert (problems, found.disagreements, found.altered) == ([], [], {})
        keep = "close" if day % 2 else "order"
        plan = solver.solve(project.shop, start_from=plan, keep=keep, generations=1, seed=1, threads=1).schedule

        assert not check(plan)
        assert_facts_hold(plan.shop, told)
        operations, placed = operations_of(plan.shop), by_name(plan)
        for key, work in floor.work.items():
            _, job, operation = operations[key]
            assert is_known_done(plan.shop, job, operation) == (work.end is not None), key
            if work.end is None:
                assert not rests_on_guess(plan.shop, operation), key
                assert placed[key].machine == work.machine if work.machine else placed[key].start >= (day + 1) * DAY
        lines = change_lines(plan, changes_between(project.issued.schedule, plan))
        assert followed(issued_lists, lines, {key for key, work in floor.work.items() if work.end}) == lists_of(plan)
    project = replace(project, shop=plan.shop, schedule=plan)
    assert read_project(project_bytes(project).decode(), "week") == project
    assert (len(told) > 150, len(project.issued.earlier_targets) > 100) == (True, True)
