"""Writes a schedule in the format that a path's ending names. Only pictures load Qt."""

from pathlib import Path

from solver.formats.files import Pulse, no_pulse, write_atomically
from solver.formats.schedule_tables import schedule_csv, schedule_workbook
from solver.model.schedule import Schedule

SCHEDULE_ENDINGS = (".csv", ".xlsx", ".png", ".svg", ".pdf")


def export_schedule(schedule: Schedule, path: Path, *, decimal_comma: bool = False, pulse: Pulse = no_pulse) -> None:
    ending = path.suffix.lower()
    if ending == ".csv":
        data = schedule_csv(schedule, decimal_comma=decimal_comma)
    elif ending == ".xlsx":
        data = schedule_workbook(schedule, pulse)
    else:
        from garrhc_gui.charts.scene import Scene
        from garrhc_gui.hand_outs.pictures import picture_bytes, require_application

        require_application()
        data = picture_bytes(Scene(schedule), ending, None, pulse)
    write_atomically(path, data, pulse)
