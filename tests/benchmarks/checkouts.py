"""One search in a new process, with the code of any checkout from 83581fe on.

Run as a script, this file imports whichever `solver` the path leads to, and so uses only what all of them have.
"""

import hashlib
import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path

HERE = Path(__file__).parents[2]


def search_in(checkout, shop, **settings):
    """`shop` is a path, or the arguments of `Size` and `generate`. `settings` go to `solver.solve`."""
    request = json.dumps([str(shop.resolve()) if isinstance(shop, Path) else shop, settings])
    environment = os.environ | {"PYTHONPATH": str(checkout.resolve())}
    # Another checkout may need other libraries, which its own launcher installs there.
    python = next(checkout.absolute().glob(".venv/*/python"), sys.executable) if checkout != HERE else sys.executable
    answer = subprocess.run([python, "-P", __file__, request], env=environment, check=True, stdout=subprocess.PIPE)
    found = json.loads(answer.stdout)
    assert Path(found["code"]).is_relative_to(checkout.resolve()), f"{checkout} is not a checkout"
    return found


def digest_of(schedule):
    return hashlib.sha256(repr([tuple(row) for row in schedule.rows()]).encode()).hexdigest()[:16]


def _count_tabu_steps():
    """Steps, and the processor's seconds for them, of each slice of a tabu search."""
    places = ("local.makespan_tabu", "search"), ("climbs.makespan", "climb"), ("tabu_climber", "climb")
    for place, name in places:  # from this release back to the first
        with suppress(ImportError):
            tabu_module, kernel_name = import_module(f"solver.search.{place}"), name
            break
    climb, step, slices = getattr(tabu_module, kernel_name), sys.modules[tabu_module.new_tabu.__module__].STEP, []

    def counted(*arguments):
        counters = next(argument.counters for argument in arguments if hasattr(argument, "arc_free_at"))
        before, began = int(counters[step]), time.thread_time()
        over = climb(*arguments)
        slices.append((int(counters[step]) - before, time.thread_time() - began))
        return over

    setattr(tabu_module, kernel_name, counted)
    return slices


def _search(source, settings):
    import solver
    from solver.benchmark.generator import Size, generate

    shop = solver.read(source) if isinstance(source, str) else generate(Size(*source.pop("size")), **source)
    slices = []
    if settings.pop("count_steps", False):
        solver.solve(shop, time_limit=0.05)  # loading the kernels is no step
        slices = _count_tabu_steps()
    result = solver.solve(shop, **settings)
    return {
        "code": solver.__file__,
        "makespan": result.makespan,
        "weighted_tardiness": result.weighted_tardiness,
        "digest": digest_of(result.schedule),
        "steps_a_second": sum(steps for steps, _ in slices) / sum(seconds for _, seconds in slices) if slices else None,
    }


if __name__ == "__main__":
    print(json.dumps(_search(*json.loads(sys.argv[1]))))
