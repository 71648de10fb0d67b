"""The packaged app's entry. Its two programs differ only in name, and in having a console."""

import contextlib
import ctypes
import os
import sys
from pathlib import Path

# The kernels were compiled for any processor, and numba finds them only under that name.
os.environ["NUMBA_CPU_NAME"] = "generic"
os.environ["NUMBA_CPU_FEATURES"] = ""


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


if __name__ == "__main__":
    load_missing_system_libraries()
    if Path(sys.executable).stem.lower() == "garrhc":  # Windows gives the name as it was typed
        from garrhc_gui.cli.main import main
    else:
        from garrhc_gui.app import main

    sys.exit(main())
