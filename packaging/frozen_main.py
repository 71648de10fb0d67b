"""The packaged app's entry. Its two programs differ only in name, and in having a console."""

import contextlib
import ctypes
import os
import sys
import traceback
from pathlib import Path

# The kernels were compiled for any processor, and numba finds them only under that name.
os.environ["NUMBA_CPU_NAME"] = "generic"
os.environ["NUMBA_CPU_FEATURES"] = ""
_PARENT_PROCESS, _ERROR_ICON = -1, 0x10


def load_missing_system_libraries() -> None:
    """Qt links to OpenGL and X, which must be the system's own where it has them. Ours serve where it has none."""
    spares = sorted((Path(__file__).parent / "spare").glob("*.so.*"))
    # They depend on each other, so each round can load some more.
    for _ in spares:
        for spare in list(spares):
            for name in (spare.name, str(spare)):
                with contextlib.suppress(OSError):
                    ctypes.CDLL(name)
                    spares = [other for other in spares if other != spare]
                    break


def borrow_console() -> None:
    """On Windows a windowed program has no streams, so its answer to an option would go nowhere."""
    if sys.platform == "win32" and sys.stderr is None and ctypes.windll.kernel32.AttachConsole(_PARENT_PROCESS):
        sys.stdout = sys.stderr = Path("CONOUT$").open("w", errors="replace", buffering=1)  # noqa: SIM115


def run(is_window: bool) -> int:
    if is_window:
        from garrhc_gui import app

        return app.main()
    from garrhc_gui.cli import main as command_line

    return command_line.main()


def main() -> int:
    """No error may reach PyInstaller, whose dialog shows a traceback and waits for a click."""
    load_missing_system_libraries()
    is_window = Path(sys.executable).stem.lower() != "garrhc"  # Windows gives the name as it was typed
    is_for_a_planner = is_window and not any(word.startswith("-") for word in sys.argv[1:])
    if not is_for_a_planner:
        borrow_console()
    try:
        return run(is_window)
    except Exception as error:
        message = f"GA-RRHC Scheduler cannot run: {error}"
        if isinstance(error, ImportError):
            message += "\n\nA part of it is missing, or this system is too old for it. Try installing it again."
        if sys.stderr:
            print(message if isinstance(error, ImportError) else traceback.format_exc(), file=sys.stderr)
        if sys.platform == "win32" and is_for_a_planner:
            ctypes.windll.user32.MessageBoxW(None, message, "GA-RRHC Scheduler", _ERROR_ICON)
        return 1


if __name__ == "__main__":
    sys.exit(main())
