import json
import shutil
import sys
import sysconfig
from pathlib import Path

import msgspec
import pytest
from licences import collect_licences, libraries_among, packages_holding


@pytest.fixture
def notices(tmp_path, monkeypatch):
    """Collects them on a system without dpkg-query."""

    def collect(*packages, libraries=()):
        collect_licences(tmp_path / "licences", tmp_path / "app", packages, libraries)
        return {path.stem.lower(): path.read_text("utf-8") for path in (tmp_path / "licences").glob("*.txt")}

    monkeypatch.setattr(shutil, "which", lambda _: None)
    (tmp_path / "app").mkdir()
    return collect


@pytest.fixture
def install(tmp_path, monkeypatch):
    def install_package(files):
        folder = tmp_path / "site" / "lathe-1.dist-info"
        folder.mkdir(parents=True)
        for name, text in (files | {"METADATA": "Name: lathe\nVersion: 1\n"}).items():
            (folder / name).write_text(text)
        (folder / "RECORD").write_text("".join(f"{folder.name}/{name},,\n" for name in files))
        monkeypatch.syspath_prepend(folder.parent)

    return install_package


def test_qt_gets_the_texts_that_its_wheels_lack(notices):
    found = notices("PySide6_Essentials", "holidays")
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in found["pyside6_essentials"]
    assert "END OF TERMS AND CONDITIONS" in found["pyside6_essentials"]
    assert "Permission is hereby granted" in found["holidays"]


def test_a_package_without_a_text_fails_the_build(notices, install):
    install({"AUTHORS": "Its authors"})
    with pytest.raises(SystemExit, match="found for: lathe"):
        notices("lathe")


@pytest.mark.skipif(sys.platform != "linux", reason="only the Linux build takes libraries from the system")
def test_a_system_library_without_a_text_fails_the_build(notices, tmp_path):
    (tmp_path / "app" / "libturret.so.1").touch()
    with pytest.raises(SystemExit, match=r"found for: libturret\.so\.1"):
        notices()


def test_a_library_that_python_brings_on_macos_gets_its_text_or_fails_the_build(notices, tmp_path):
    folder = tmp_path / "xz" / "lib"
    folder.mkdir(parents=True)
    assert "Apache License" in notices(libraries=[folder / "libcrypto.3.dylib"])["libcrypto.3.dylib"]
    with pytest.raises(SystemExit, match=r"found for: liblzma\.5\.dylib"):
        notices(libraries=[folder / "liblzma.5.dylib"])
    folder.with_name("COPYING").write_text("Use it freely.")
    assert notices(libraries=[folder / "liblzma.5.dylib"])["liblzma.5.dylib"] == "Use it freely."


@pytest.fixture
def python(tmp_path, monkeypatch):
    """The folder of a Python for Windows."""
    (folder := tmp_path / "python").mkdir()
    monkeypatch.setattr(sys, "base_prefix", str(folder))
    monkeypatch.setattr(sysconfig, "get_path", lambda _: str(folder / "Lib"))
    return folder


def test_a_dll_of_a_conda_python_gets_the_text_of_its_package(notices, python, tmp_path):
    (python / "LICENSE_PYTHON.txt").write_text("Of Python.")
    (python / "conda-meta").mkdir()
    record = {"files": ["Library/bin/libbz2.dll"], "extracted_package_dir": str(tmp_path / "bzip2")}
    (python / "conda-meta" / "bzip2.json").write_text(json.dumps(record))
    with pytest.raises(SystemExit, match=r"found for: LIBBZ2\.dll\.$"):
        notices(libraries=[python / "LIBBZ2.dll", python / "python311.dll"])
    (texts := tmp_path / "bzip2" / "info" / "licenses").mkdir(parents=True)
    (texts / "LICENSE").write_text("Of bzip2.")
    assert notices(libraries=[python / "LIBBZ2.dll"]) == {"python": "Of Python.", "libbz2.dll": "Of bzip2."}


def test_a_dll_of_python_org_passes_only_if_pythons_text_covers_it(notices, python):
    (python / "LICENSE.txt").write_text("Of Python, and of the Microsoft\nDistributable Code.")
    with pytest.raises(SystemExit, match=r"found for: libffi-8\.dll, turret\.dll\.$"):
        notices(libraries=[python / name for name in ("VCRUNTIME140.dll", "libffi-8.dll", "turret.dll")])


def test_every_library_that_no_wheel_brought_is_looked_at():
    files = map(Path, ("py/zlib.DLL", "py/libssl.dylib", "py/site-packages/PySide6/Qt6Core.dll", "py/os.py"))
    assert [path.name for path in libraries_among(files)] == ["zlib.DLL", "libssl.dylib"]


def test_a_bundled_file_names_its_package():
    assert packages_holding([Path(msgspec.__file__), Path(json.__file__)]) == {"msgspec"}
