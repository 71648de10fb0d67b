"""Gathers the licence texts of everything that the packaged app holds, and fails if anything has none."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
# Named by SPDX identifier, for software that names its licence but does not carry the text.
STANDARD_TEXTS = ROOT / "packaging" / "licence_texts"
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|authors|contributors", re.IGNORECASE)
# Qt's wheels carry no text. The LGPL is a supplement to the GPL, and ICU comes with Qt.
_QT = ("LGPL-3.0-only", "GPL-3.0-only", "Unicode-3.0")
_TEXTS_LACKED = {"pyside6-essentials": _QT, "shiboken6": _QT[:2], "tqdm": ("MPL-2.0",), "tzdata": ("Apache-2.0",)}


def collect_licences(target: Path, bundled_libraries: Path, packages: Iterable[str]) -> None:
    """`packages` are the names of the installed distributions that went into the app."""
    target.mkdir(parents=True, exist_ok=True)
    shutil.copy(ROOT / "docs" / "third-party.md", target / "README.md")
    lacking = [name for package in sorted(packages) for name in _write_notice(target, metadata.distribution(package))]
    pythons = (Path(sysconfig.get_path("stdlib")) / "LICENSE.txt", Path(sys.base_prefix) / "LICENSE.txt")
    if text := next(filter(Path.exists, pythons), None):
        shutil.copy(text, target / "Python.txt")
    else:
        lacking.append("Python")
    if sys.platform == "linux":
        lacking += _copy_system_notices(target / "system", bundled_libraries)
    if lacking:
        sys.exit(f"The app may not be handed out, because no licence text was found for: {', '.join(lacking)}.")


def packages_holding(files: Iterable[Path]) -> set[str]:
    wanted = set(files)
    return {
        distribution.name
        for distribution in metadata.distributions()
        if any(Path(file.locate()) in wanted for file in distribution.files or ())
    }


def _write_notice(target: Path, distribution: metadata.Distribution) -> list[str]:
    """Returns what has no text: the package, or crates inside it."""
    records = [Path(file.locate()) for file in distribution.files or () if file.parts[0].endswith(".dist-info")]
    own = [path for path in records if _LICENCE_FILE.search(path.name)]
    standard, lacking = list(_TEXTS_LACKED.get(canonicalize_name(distribution.name), ())), []
    if not standard and not any(re.search("licen[cs]e|copying", path.name, re.IGNORECASE) for path in own):
        lacking.append(distribution.name)
    stated = distribution.metadata.json.get("license_expression") or distribution.metadata.json.get("license", "")
    parts = [f"{distribution.name} {distribution.version}: {stated}"]
    parts += [path.read_text("utf-8", "replace") for path in own]
    for crate, authors, expression in _crates_in(records):
        parts.append(f"Holds the Rust crate {crate}, © {authors or 'its authors'}, under {expression}.")
        texts = texts_for(expression)
        standard += texts
        lacking += [] if texts else [f"{crate} in {distribution.name}"]
    parts += [f"{name}\n\n{(STANDARD_TEXTS / f'{name}.txt').read_text('utf-8')}" for name in dict.fromkeys(standard)]
    (target / f"{distribution.name}.txt").write_text("\n\n".join(parts), "utf-8")
    return lacking


def _crates_in(records: list[Path]) -> Iterator[tuple[str, str, str]]:
    """From the bills of materials that a wheel built from Rust carries."""
    for bill in (path for path in records if path.name.endswith(".cyclonedx.json")):
        for part in json.loads(bill.read_bytes()).get("components", ()):
            if part.get("purl", "").startswith("pkg:cargo/") and part.get("scope") != "excluded":
                expression = " AND ".join(licence.get("expression", "?") for licence in part.get("licenses", ()))
                yield f"{part['name']} {part['version']}", part.get("author", ""), expression


def texts_for(expression: str) -> list[str]:
    """Standard texts that meet an SPDX expression such as `(MIT OR Apache-2.0) AND Zlib`; empty if ours cannot."""
    chosen = []
    for term in re.split(r"\s+AND\s+", expression):
        offered = re.split(r"\s+OR\s+", term.strip("() "))
        held = [name for name in offered if (STANDARD_TEXTS / f"{name}.txt").is_file()]
        if not held:
            return []
        chosen.append(held[0])
    return chosen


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
