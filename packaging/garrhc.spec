# PyInstaller's recipe, for all three platforms. build_app.py runs it, after filling the folder `staged`.
import re
import sys

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

sys.path.insert(0, SPECPATH)
from build_folders import BUILD, ROOT, VERSION

STAGED = BUILD.staged
UNUSED_MODULES = """
    PySide6.QtNetwork PySide6.QtQml PySide6.QtQuick PySide6.QtSql PySide6.QtTest PySide6.QtUiTools PySide6.QtDBus
    pyqtgraph.opengl pyqtgraph.examples pyqtgraph.jupyter pyqtgraph.flowchart numba.tests numba.cuda
    PIL matplotlib pandas ortools scipy pytest hypothesis setuptools pygments rich mypy tkinter sqlite3 readline curses ssl _ssl
    _zstd
""".split()
UNUSED_FILES = re.compile(
    r"translations|qt6(network|qml|quick|eglfs|pdf|test|wlshell)|opengl32sw|tbbpool|omppool|vcomp140|pyqtgraph/(colors|icons/peegee)"
    r"|plugins/(tls|networkinformation|egldeviceintegrations|generic|xcbglintegrations|wayland-graphics)"
    r"|q(gtk3|eglfs|linuxfb|minimal|vkkhr|vnc|gif|icns|jpeg|pdf|tga|tiff|wbmp|webp)|wl-shell"
    r"|ucrtbase|api-ms-|qdirect2d",  # Windows 10 has the first two
    re.IGNORECASE,
)
PACKAGE_DATA = [
    path
    for package in ("solver", "garrhc_gui")
    for path in (ROOT / package).rglob("*")
    if path.is_file() and path.suffix not in (".py", ".pyc")
]

analysis = Analysis(
    [str(ROOT / "packaging" / "frozen_main.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources"), "garrhc_gui/resources"),
        (str(ROOT / "docs" / "*.md"), "garrhc_gui/docs"),
        (str(ROOT / "docs" / "pictures"), "garrhc_gui/docs/pictures"),
        *((str(path), str(path.parent.relative_to(ROOT))) for path in PACKAGE_DATA),
        *collect_data_files("holidays", includes=["locale/**/*.mo"]),
        *copy_metadata("holidays"),  # it reads its version from there
        (str(next((STAGED / "kernels").iterdir())), "solver/kernels/compiled"),
    ],
    # PyInstaller sees neither an import from C nor one by name.
    hiddenimports=["numba._devicearray", *collect_submodules("holidays.countries")],
    excludes=UNUSED_MODULES,
    # Numba wants a kernel's source file. This holds for the subpackages too.
    module_collection_mode={"solver.kernels": "py"},
)
analysis.binaries, analysis.datas = (
    [entry for entry in entries if not UNUSED_FILES.search(entry[0].replace("\\", "/"))]
    for entries in (analysis.binaries, analysis.datas)
)
# The licences are gathered for what went in, not for what was meant to.
sources = (str(entry[1]) for entry in (*analysis.pure, *analysis.binaries, *analysis.datas))
(STAGED / "bundled.txt").write_text("\n".join(sources), "utf-8")
archive = PYZ(analysis.pure)
icon = {"win32": str(STAGED / "icons" / "garrhc.ico"), "darwin": str(STAGED / "icons" / "512.png")}.get(sys.platform)
shared = {"icon": icon, "upx": False}
if sys.platform == "win32":  # Explorer, the task bar and "Open with" name a program by this
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")), 0)
    texts = dict.fromkeys(("FileDescription", "ProductName"), "GA-RRHC Scheduler")
    texts |= dict.fromkeys(("FileVersion", "ProductVersion"), VERSION)
    english = info.StringTable("040904B0", [info.StringStruct(*text) for text in texts.items()])
    parts = [info.StringFileInfo([english]), info.VarFileInfo([info.VarStruct("Translation", [0x0409, 0x04B0])])]
    shared["version"] = info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), parts)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, **shared)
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
