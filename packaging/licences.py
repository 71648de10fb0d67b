"""Gathers the licence texts of everything that the packaged app holds, and fails if anything has none."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
# Named by SPDX identifier, for software that names its licence but does not carry the text.
STANDARD_TEXTS = ROOT / "packaging" / "licence_texts"
_LICENCE_FILE = re.compile(r"licen[cs]e|copying", re.IGNORECASE)
# Qt's wheels carry no text. The LGPL is a supplement to the GPL, and ICU comes with Qt.
_QT = ("LGPL-3.0-only", "GPL-3.0-only", "Unicode-3.0")
_TEXTS_LACKED = {"pyside6-essentials": _QT, "shiboken6": _QT[:2], "tqdm": ("MPL-2.0",), "tzdata": ("Apache-2.0",)}
_PYTHON_ITSELF = re.compile(r"(lib)?python3")
# On Windows, the licence file of python.org also holds the texts of these libraries. Each is known by some words.
_IN_PYTHONS_TEXT = {"libffi": "libffi", "vcruntime": "Microsoft Distributable", "msvcp": "Microsoft Distributable"}


def collect_licences(
    target: Path, app_libraries: Path, packages: Iterable[str], libraries: Iterable[Path] = ()
) -> None:
    """`packages` are the distributions that went into the app, `libraries` the DLLs and dylibs that came in none."""
    target.mkdir(parents=True, exist_ok=True)
    shutil.copy(ROOT / "docs" / "third-party.md", target / "README.md")
    lacking = [name for name in sorted(packages) if not _write_notice(target, metadata.distribution(name))]
    if text := _text_of_python():
        shutil.copy(text, target / "Python.txt")
    else:
        lacking.append("Python")
    if sys.platform == "linux":
        lacking += _copy_system_notices(target / "system", app_libraries)
    lacking += [library.name for library in libraries if not _write_library_notice(target, library)]
    if lacking:
        sys.exit(f"The app may not be handed out, because no licence text was found for: {', '.join(lacking)}.")


def libraries_among(files: Iterable[Path]) -> list[Path]:
    """Those that no wheel brought. On Linux, the system's package manager is asked instead."""
    return [path for path in files if path.suffix.lower() in (".dll", ".dylib") and "site-packages" not in path.parts]


def packages_holding(files: Iterable[Path]) -> set[str]:
    wanted = set(files)
    return {
        distribution.name
        for distribution in metadata.distributions()
        if any(Path(file.locate()) in wanted for file in distribution.files or ())
    }


def _write_notice(target: Path, distribution: metadata.Distribution) -> bool:
    """False where there is no text for it."""
    records = [Path(file.locate()) for file in distribution.files or () if file.parts[0].endswith(".dist-info")]
    texts = [path for path in records if _LICENCE_FILE.search(path.name)]
    texts += [STANDARD_TEXTS / f"{name}.txt" for name in _TEXTS_LACKED.get(canonicalize_name(distribution.name), ())]
    holders = [path for path in records if path.stem in ("AUTHORS", "CONTRIBUTORS", "NOTICE")]
    stated = distribution.metadata.json.get("license_expression") or distribution.metadata.json.get("license", "")
    parts = [f"{distribution.name} {distribution.version}: {stated}"]
    parts += [path.read_text("utf-8", "replace") for path in (*texts, *holders)]
    (target / f"{distribution.name}.txt").write_text("\n\n".join(parts), "utf-8")
    return bool(texts)


def _text_of_python() -> Path | None:
    folders = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    return next((text for folder in folders for text in sorted(folder.glob("LICENSE*.txt"))), None)


def _write_library_notice(target: Path, library: Path) -> bool:
    if _PYTHON_ITSELF.match(library.name):
        return True
    texts = _texts_from_conda(library) or _texts_from_homebrew(library) or _texts_for_python_org(library)
    (target / f"{library.name}.txt").write_text(
        "\n\n".join(path.read_text("utf-8", "replace") for path in texts), "utf-8"
    )
    return bool(texts)


def _texts_from_conda(library: Path) -> list[Path]:
    """By name, because wheels and the system hold copies of Microsoft's runtime too."""
    for record in Path(sys.base_prefix).glob("conda-meta/*.json"):
        package = json.loads(record.read_bytes())
        if library.name.lower() in (Path(file).name.lower() for file in package["files"]):
            texts = Path(package["extracted_package_dir"]).glob("info/licenses/**/*")
            return sorted(path for path in texts if path.is_file() and path.suffix.lower() not in (".rtf", ".docx"))
    return []


def _texts_from_homebrew(library: Path) -> list[Path]:
    beside_lib = library.resolve().parents[1].iterdir() if library.suffix == ".dylib" else ()
    return [path for path in beside_lib if _LICENCE_FILE.search(path.name) and path.is_file()]


def _texts_for_python_org(library: Path) -> list[Path]:
    if library.name.startswith(("libcrypto", "libssl")):
        return [STANDARD_TEXTS / "Apache-2.0.txt"]
    words = next((words for start, words in _IN_PYTHONS_TEXT.items() if library.name.lower().startswith(start)), None)
    text = _text_of_python()
    return [text] if words and text and words in " ".join(text.read_text("utf-8", "replace").split()) else []


def _copy_system_notices(target: Path, bundled_libraries: Path) -> list[str]:
    """Returns the libraries that have none. Those that came in wheels lie in subfolders, with links at the top."""
    lacking = {
        path.name
        for pattern in ("lib*.so*", "spare/*")
        for path in bundled_libraries.glob(pattern)
        if not path.is_symlink() and not path.name.startswith("libpython")
    }
    if lacking and shutil.which("dpkg-query"):
        shutil.copytree("/usr/share/common-licenses", target, dirs_exist_ok=True)  # the notices refer to these
        search = ["dpkg-query", "--search", *(f"*/{name}" for name in lacking)]
        owners = subprocess.run(search, capture_output=True, text=True).stdout
        for package, name in re.findall(r"^([\w.+-]+)[:,].*/(.+)$", owners, re.MULTILINE):
            if (notice := Path("/usr/share/doc") / package / "copyright").exists():
                shutil.copy(notice, target / f"{package}.txt")
                lacking.discard(name)
    return [f"{name} (dpkg-query must know its package)" for name in sorted(lacking)]
