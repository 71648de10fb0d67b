"""The files in made_up/, and a planner who answers the import's questions about them truthfully.

After `== title` come the notes, then the text; `-- name` begins another file of a folder.
`work` has each job's lengths, in minutes where there is a unit, with `/` between alternatives. `knows` are the true
answers. Without these or `asks`, no question is allowed. `warns` is a word that a warning must hold, and `refused`
says that there is no right reading.
"""

import re
import shlex
from pathlib import Path
from typing import NamedTuple

from solver.formats.importing.choices import ImportChoices
from solver.formats.importing.pipeline import import_sheets
from solver.model.timescale import SECONDS_PER_UNIT


class MadeUp(NamedTuple):
    title: str
    notes: dict
    text: str

    def save(self, folder):
        _, *parts = re.split(r"(?m)^-- (.+)\n", self.text)
        files = dict(zip(parts[::2], parts[1::2], strict=True)) or {"plan": self.text}
        paths = [folder / (name if "." in name else f"{name}.csv") for name in files]
        for path, text in zip(paths, files.values(), strict=True):
            path.write_text(text, "utf-8")
        return folder if len(paths) > 1 else paths[0]

    @property
    def answers(self):
        words, known = (
            shlex.split(self.notes.get("knows", "")),
            {"columns": {}, "tables": {}, "layout": "long", "time_per": "piece"},
        )
        for option, value in zip(words[::2], words[1::2], strict=True):
            if option in ("--column", "--table"):
                known[option[2:] + "s"].update([value.rsplit("=", 1)])
            else:
                known[option[2:].replace("-", "_")] = int(value) if value.isdigit() else value
        return ImportChoices(**known)


def made_up_files():
    for path in sorted((Path(__file__).parent / "made_up").iterdir()):
        for entry in re.split(r"(?m)^== ", path.read_text("utf-8"))[1:]:
            title, notes, text = re.fullmatch(
                r"(.*)\n((?:(?:work|knows|asks|warns|refused|machines|links): .*\n)*)((?s:.*))", entry
            ).groups()
            yield MadeUp(title, dict(line.split(": ", 1) for line in notes.splitlines()), text.rstrip("\n") + "\n")


def is_true(answer, known):
    """What the planner has no use for is not used."""
    return all(
        all(getattr(known, name).get(key, "ignore") == own for key, own in value.items())
        if isinstance(value, dict)
        else value == getattr(known, name)
        for name, value in answer.settles.items()
    )


def read_with_its_planner(sheets, known, *, mending):
    """The import once nothing true is left to choose, and the questions that were answered on the way."""
    choices, answered = ImportChoices(), []
    while True:
        imported = import_sheets(sheets, "plan", choices)
        mends = [mend.answer for warning in imported.warnings for mend in warning.mends if mend.answer]
        mends = [answer for answer in mends if mending and "=ignore" not in answer.option]
        offered = imported.questions[0].answers if imported.questions else mends
        true = [answer for answer in offered if is_true(answer, known)]
        if not true:
            return imported, answered
        # Of two true answers, the one that says more.
        answer = max(true, key=lambda own: len(own.settles))
        assert choices.answered(answer) != choices, "the same question comes again"
        choices = choices.answered(answer)
        answered += imported.questions[:1]


def work_in(shop):
    minutes = SECONDS_PER_UNIT[shop.unit] / 60 if shop.unit else 1
    jobs = {}
    for ref, job, step in shop.operations():
        if ref not in shop.precedence.left_out:
            lengths = (shop.scale.amount(shop.length(job, step, own.machine)) for own in shop.machine_options(step))
            jobs.setdefault(job.name, []).append("/".join(f"{round(length * minutes, 2):g}" for length in lengths))
    return "; ".join(map(" ".join, jobs.values()))
