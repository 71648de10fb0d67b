"""Writes a hand-out in the format that a path's ending names. Tables do not load Qt."""

from pathlib import Path

from garrhc_gui.hand_outs.hand_out import HandOut
from solver.formats.files import Pulse, no_pulse, write_atomically
from solver.formats.schedule_tables import schedule_csv, schedule_workbook
from solver.model.schedule import Schedule

SCHEDULE_ENDINGS = (".csv", ".xlsx", ".png", ".svg", ".pdf", ".html")


def export_schedule(schedule: Schedule, path: Path, *, decimal_comma: bool = False, pulse: Pulse = no_pulse) -> None:
    export(HandOut(schedule), path, decimal_comma=decimal_comma, pulse=pulse)


def export(hand_out: HandOut, path: Path, *, decimal_comma: bool = False, pulse: Pulse = no_pulse) -> None:
    ending = path.suffix.lower()
    if ending == ".csv":
        data = schedule_csv(hand_out.schedule, decimal_comma=decimal_comma, scope=hand_out.scope)
    elif ending == ".xlsx":
        data = schedule_workbook(
            hand_out.schedule, pulse, scope=hand_out.scope, footer=hand_out.stamp, issued=hand_out.issued
        )
    elif ending == ".html":
        from garrhc_gui.hand_outs.web_page import web_page

        data = web_page(hand_out, pulse).encode()
    else:
        from garrhc_gui.hand_outs.pages import pdf_bytes
        from garrhc_gui.hand_outs.pictures import picture_bytes, require_application

        require_application()
        data = pdf_bytes(hand_out, pulse) if ending == ".pdf" else picture_bytes(hand_out, ending, pulse)
    write_atomically(path, data, pulse)
