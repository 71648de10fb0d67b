import json
import shutil
import sys
from pathlib import Path

import msgspec
import pytest
from licences import collect_licences, packages_holding, texts_for


@pytest.fixture
def notices(tmp_path, monkeypatch):
    """Collects them on a system without dpkg-query."""

    def collect(*packages):
        collect_licences(tmp_path / "licences", tmp_path / "app", packages)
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


def test_qt_and_the_crates_get_the_texts_that_their_wheels_lack(notices):
    found = notices("PySide6_Essentials", "python-calamine", "holidays")
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in found["pyside6_essentials"]
    assert "END OF TERMS AND CONDITIONS" in found["pyside6_essentials"]
    calamine = next(text for name, text in found.items() if "calamine" in name)
    assert ("Rust crate quick-xml" in calamine, "Apache License" in calamine) == (True, True)
    assert "Permission is hereby granted" in found["holidays"]


def test_a_package_without_a_text_fails_the_build(notices, install):
    install({"AUTHORS": "Its authors"})
    with pytest.raises(SystemExit, match="found for: lathe"):
        notices("lathe")


def test_a_crate_without_a_text_fails_the_build(notices, install):
    crate = {"name": "chuck", "version": "2", "purl": "pkg:cargo/chuck@2", "licenses": [{"expression": "EUPL-1.2"}]}
    install({"LICENSE": "Text", "lathe.cyclonedx.json": json.dumps({"components": [crate]})})
    with pytest.raises(SystemExit, match="found for: chuck 2 in lathe"):
        notices("lathe")


@pytest.mark.skipif(sys.platform != "linux", reason="only the Linux build takes libraries from the system")
def test_a_system_library_without_a_text_fails_the_build(notices, tmp_path):
    (tmp_path / "app" / "libturret.so.1").touch()
    with pytest.raises(SystemExit, match=r"found for: libturret\.so\.1"):
        notices()


def test_one_of_alternatives_is_enough_but_all_of_a_conjunction_are_needed():
    assert texts_for("(Unlicense OR MIT) AND Zlib") == ["MIT", "Zlib"]
    assert texts_for("MIT AND EUPL-1.2") == texts_for("") == []


def test_a_bundled_file_names_its_package():
    assert packages_holding([Path(msgspec.__file__), Path(json.__file__)]) == {"msgspec"}
