# PyInstaller's recipe, for all three platforms. build_app.py runs it, after filling build/staged.
import re
import sys
from pathlib import Path

ROOT = Path(SPECPATH).parent
STAGED = ROOT / "build" / "staged"
VERSION = re.search(r'__version__ = "(.*)"', (ROOT / "solver" / "__init__.py").read_text("utf-8"))[1]
UNUSED_MODULES = """
    PySide6.QtNetwork PySide6.QtQml PySide6.QtQuick PySide6.QtSql PySide6.QtTest PySide6.QtUiTools PySide6.QtDBus
    pyqtgraph.opengl pyqtgraph.examples pyqtgraph.jupyter pyqtgraph.flowchart numba.tests numba.cuda
    PIL matplotlib pandas ortools scipy pytest hypothesis setuptools pygments rich mypy tkinter sqlite3 readline curses ssl _ssl
""".split()
UNUSED_FILES = re.compile(
    r"translations|qt6(network|qml|quick|eglfs|pdf|test|wlshell)|opengl32sw|tbbpool|omppool|pyqtgraph/(colors|icons/peegee)"
    r"|plugins/(tls|networkinformation|egldeviceintegrations|generic|xcbglintegrations|wayland-graphics)"
    r"|q(gtk3|eglfs|linuxfb|minimal|vkkhr|vnc|gif|icns|jpeg|pdf|tga|tiff|wbmp|webp)|wl-shell",
    re.IGNORECASE,
)

analysis = Analysis(
    [str(ROOT / "packaging" / "frozen_main.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources"), "garrhc_gui/resources"),
        (str(ROOT / "docs"), "garrhc_gui/docs"),
        (str(ROOT / "solver" / "formats" / "vocabulary.toml"), "solver/formats"),
        (str(next((STAGED / "kernels").iterdir())), "solver/kernels/compiled"),
    ],
    hiddenimports=["numba._devicearray"],  # imported from C, where PyInstaller cannot see it
    excludes=UNUSED_MODULES,
    # Numba wants a kernel's source file. This holds for the subpackages too.
    module_collection_mode={"solver.kernels": "py"},
)
analysis.binaries, analysis.datas = (
    [entry for entry in entries if not UNUSED_FILES.search(entry[0].replace("\\", "/"))]
    for entries in (analysis.binaries, analysis.datas)
)
archive = PYZ(analysis.pure)
icon = None if sys.platform == "linux" else str(STAGED / "icons" / "512.png")
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)
    for name, console in (("garrhc-gui", False), ("garrhc", True))
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="garrhc", upx=False)

if sys.platform == "darwin":
    PROJECT_TYPE = "org.garrhc.project"
    BUNDLE(
        folder,
        name="GA-RRHC Scheduler.app",
        icon=icon,
        version=VERSION,
        bundle_identifier="org.garrhc.scheduler",
        info_plist={
            # With a console program in the folder, PyInstaller would make this a background app.
            "CFBundleExecutable": "garrhc-gui",
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "GA-RRHC project",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [PROJECT_TYPE],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": PROJECT_TYPE,
                    "UTTypeDescription": "GA-RRHC project",
                    "UTTypeConformsTo": ["public.json"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["garrhc"]},
                }
            ],
        },
    )
