"""Gathers the licence texts of everything that the packaged app holds."""

import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)


def collect_licences(target: Path, bundled_libraries: Path) -> None:
    target.mkdir(parents=True, exist_ok=True)
    shutil.copy(ROOT / "docs" / "third-party.md", target / "README.md")
    pinned = re.findall(
        r"^([\w-]+)==", (ROOT / "packaging" / "requirements" / "run.txt").read_text("utf-8"), re.MULTILINE
    )
    for name in (*pinned, "pyinstaller"):
        distribution = metadata.distribution(name)
        files = [
            file
            for file in distribution.files or ()
            if ".dist-info" in file.parts[0] and _LICENCE_FILE.search(str(file))
        ]
        stated = distribution.metadata.json.get("license_expression") or distribution.metadata.json.get("license")
        texts = [
            f"{name} {distribution.version}: {stated}",
            *(Path(file.locate()).read_text("utf-8", "replace") for file in files),
        ]
        (target / f"{name}.txt").write_text("\n\n".join(texts), "utf-8")
    for text in (Path(sysconfig.get_path("stdlib")) / "LICENSE.txt", Path(sys.base_prefix) / "LICENSE.txt"):
        if text.exists():
            shutil.copy(text, target / "Python.txt")
    if shutil.which("dpkg-query"):
        _debian_licences(target / "system", bundled_libraries)


def _debian_licences(target: Path, bundled_libraries: Path) -> None:
    shutil.copytree("/usr/share/common-licenses", target, dirs_exist_ok=True)
    names = [
        f"*/{path.name}"
        for pattern in ("*.so*", "spare/*")
        for path in bundled_libraries.glob(pattern)
        if not path.is_symlink()
    ]
    owners = subprocess.run(["dpkg-query", "--search", *names], capture_output=True, text=True).stdout
    for package in set(re.findall(r"^([\w.+-]+)[:,]", owners, re.MULTILINE)):
        if (notice := Path("/usr/share/doc") / package / "copyright").exists():
            shutil.copy(notice, target / f"{package}.txt")
