"""Gathers the licence texts of everything that the packaged app holds, and fails if anything has none."""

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


def collect_licences(
    target: Path, bundled_libraries: Path, packages: Iterable[str], dylibs: Iterable[Path] = ()
) -> None:
    """`packages` are the installed distributions that went into the app, `dylibs` what Python brought on macOS."""
    target.mkdir(parents=True, exist_ok=True)
    shutil.copy(ROOT / "docs" / "third-party.md", target / "README.md")
    lacking = [name for name in sorted(packages) if not _write_notice(target, metadata.distribution(name))]
    pythons = (Path(sysconfig.get_path("stdlib")) / "LICENSE.txt", Path(sys.base_prefix) / "LICENSE.txt")
    if text := next(filter(Path.exists, pythons), None):
        shutil.copy(text, target / "Python.txt")
    else:
        lacking.append("Python")
    if sys.platform == "linux":
        lacking += _copy_system_notices(target / "system", bundled_libraries)
    lacking += [library.name for library in dylibs if not _write_dylib_notice(target, library)]
    if lacking:
        sys.exit(f"The app may not be handed out, because no licence text was found for: {', '.join(lacking)}.")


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


def _write_dylib_notice(target: Path, library: Path) -> bool:
    """Homebrew keeps a library's texts beside its lib folder. The installer of python.org has none for OpenSSL."""
    if library.name.startswith("libpython"):
        return True
    texts = [path for path in library.resolve().parents[1].iterdir() if _LICENCE_FILE.search(path.name)]
    texts += [STANDARD_TEXTS / "Apache-2.0.txt"] * library.name.startswith(("libcrypto", "libssl"))
    parts = [path.read_text("utf-8", "replace") for path in texts if path.is_file()]
    (target / f"{library.name}.txt").write_text("\n\n".join(parts), "utf-8")
    return bool(parts)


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
