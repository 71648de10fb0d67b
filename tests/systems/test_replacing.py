"""Saving on shared drives, and on Windows by simulation."""

import errno
import os
import shutil
import stat
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from garrhc_gui.document import origin
from solver import ShopError, read
from solver.formats import access_lists, replacing
from solver.formats.file_names import file_stem, is_refused_by_windows, spare_of
from solver.formats.files import write_atomically

as_root = pytest.mark.skipif(sys.platform == "win32" or os.geteuid() != 0, reason="only root can give a file away")


def failing(number):
    def fail(*_, **__):
        raise OSError(number, os.strerror(number))

    return fail


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "plan.csv").write_bytes(b"the old one")
    return tmp_path / "plan.csv"


@pytest.fixture
def colleagues_plan(plan, monkeypatch):
    os.chown(plan, 1234, 5678)
    monkeypatch.setattr(os, "chown", failing(errno.EPERM))
    return plan


@as_root
@pytest.mark.parametrize("may_give_away", [True, False])
def test_owner_group_and_permissions_are_kept(plan, monkeypatch, may_give_away):
    os.chown(plan, 1234, 5678)
    plan.chmod(0o660)
    os.utime(plan, (0, 0))
    if not may_give_away:
        monkeypatch.setattr(os, "chown", failing(errno.EPERM))
    write_atomically(plan, b"new")
    after = plan.stat()
    assert (after.st_uid, after.st_gid, stat.S_IMODE(after.st_mode), after.st_mtime > 0) == (1234, 5678, 0o660, True)
    assert contents(plan.parent) == {"plan.csv": b"new"}


@as_root
@pytest.mark.parametrize("for_good", [False, True])
def test_a_colleagues_file_is_put_back_or_the_whole_draft_is_named(colleagues_plan, monkeypatch, for_good):
    syncs = iter([os.fsync, failing(errno.EIO), failing(errno.EIO) if for_good else os.fsync])
    monkeypatch.setattr(os, "fsync", lambda file: next(syncs)(file))
    with pytest.raises(ShopError, match="only in part" if for_good else "unchanged") as refusal:
        write_atomically(colleagues_plan, b"new")
    found = contents(colleagues_plan.parent)
    if for_good:
        assert [data for name, data in found.items() if name != "plan.csv" and name in str(refusal.value)] == [b"new"]
    else:
        assert found == {"plan.csv": b"the old one"}


@pytest.fixture
def killed_save(monkeypatch):
    """Saves over a file as over a colleague's, and is interrupted after so many bytes."""

    def save(path, data, written):
        def write(file, content):
            if Path(file.name).name != path.name:
                return file.write(content)
            file.write(content[:written])
            raise KeyboardInterrupt

        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(replacing, "_take_on_identity", lambda *_: False)
            patch.setattr(replacing, "_write_through", write)
            write_atomically(path, data)

    return save


@pytest.mark.parametrize("written", [0, 20])
def test_a_torn_file_that_looks_sound_is_refused_and_its_spare_is_named(plan, killed_save, written):
    plan.write_bytes(b"Job,Machine,Time\nA,Saw,5\n")
    killed_save(plan, new := b"Job,Machine,Time\nB,Saw,7\n", written)
    for source in (plan, plan.parent):
        with pytest.raises(ShopError, match=r"save of plan\.csv was cut short") as refusal:
            read(source)
        assert [data for name, data in contents(plan.parent).items() if name in str(refusal.value)].count(new) == 1
    assert read(spare_of(plan)).jobs[0].name == "B"
    write_atomically(plan, new)
    assert contents(plan.parent) == {"plan.csv": new}


def test_a_save_that_was_killed_after_its_last_byte_is_simply_read(plan, killed_save):
    killed_save(plan, b"Job,Machine,Time\nB,Saw,7\n", 100)
    assert [read(source).operation_count for source in (plan, plan.parent)] == [1, 1]


def test_a_spare_is_passed_over_once_another_program_has_saved_the_file(plan, killed_save):
    killed_save(plan, b"Job,Machine,Time\nB,Saw,7\n", 5)
    os.utime(spare_of(plan), (10**9, 10**9))
    plan.write_bytes(b"Job,Machine,Time\nC,Saw,7\n")
    assert read(plan).jobs[0].name == "C"


def test_a_failed_save_over_a_torn_file_leaves_a_spare(plan, killed_save, monkeypatch):
    killed_save(plan, b"first", 2)
    syncs = iter([os.fsync, failing(errno.EIO), os.fsync])
    monkeypatch.setattr(os, "fsync", lambda file: next(syncs)(file))
    monkeypatch.setattr(replacing, "_take_on_identity", lambda *_: False)
    with pytest.raises(ShopError, match="only in part"):
        write_atomically(plan, b"second")
    assert spare_of(plan).read_bytes() == b"second"


def test_a_save_clears_away_old_drafts_and_nothing_else(plan):
    old, kept = (".garrhc-0123abcd.tmp", "garrhc-0123abcd.tmp"), ("garrhc-notes.tmp", "week (spare 0123ab).garrhc")
    for name in (*old, *kept):
        plan.with_name(name).touch()
        os.utime(plan.with_name(name), (10**9, 10**9))
    plan.with_name("garrhc-89abcdef.tmp").touch()  # a colleague is saving
    write_atomically(plan, b"new")
    assert set(contents(plan.parent)) == {"plan.csv", "garrhc-89abcdef.tmp", *kept}


def test_neither_a_draft_nor_the_saved_file_is_hidden(plan):
    names = []
    write_atomically(plan, b"new", last_check=lambda: names.extend(contents(plan.parent)))
    assert [name[0] for name in sorted(names)] == ["g", "p"]
    assert not getattr(plan.stat(), "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_HIDDEN


@pytest.mark.parametrize(("module", "call", "number"), [(shutil, "copystat", errno.EPERM), (os, "fsync", errno.EINVAL)])
def test_a_drive_without_permissions_or_syncing_can_be_saved_to(plan, monkeypatch, module, call, number):
    monkeypatch.setattr(module, call, failing(number))
    write_atomically(plan, b"new")
    assert contents(plan.parent) == {"plan.csv": b"new"}


@pytest.fixture
def held_for(monkeypatch):
    """Renaming fails as on Windows, until so many seconds have been slept."""

    def hold(seconds):
        slept, rename = [], os.replace
        monkeypatch.setattr(access_lists, "replace_on_windows", lambda *_: False)
        monkeypatch.setattr(time, "sleep", slept.append)
        monkeypatch.setattr(
            os, "replace", lambda *paths: (failing(errno.EACCES) if sum(slept) < seconds else rename)(*paths)
        )

    return hold


def test_a_virus_scanner_is_waited_for(plan, held_for):
    held_for(1)
    write_atomically(plan, b"new")
    assert contents(plan.parent) == {"plan.csv": b"new"}


def test_excel_is_not_waited_for_but_named(plan, held_for):
    held_for(3)
    with pytest.raises(ShopError, match=r"it is open in another program, such as Excel.*unchanged"):
        write_atomically(plan, b"new")
    assert contents(plan.parent) == {"plan.csv": b"the old one"}


@pytest.mark.parametrize("command", ["solve", "update"])
def test_a_command_does_not_write_over_what_a_planner_saved_meanwhile(garrhc, tmp_path, monkeypatch, command):
    export, project, as_bytes = tmp_path / "orders.csv", tmp_path / "week.garrhc", origin.project_bytes
    export.write_text("Job,Machine,Time\nA,Saw,5\n")
    garrhc("convert", export, project)
    words = (command, project, *((export,) if command == "update" else ("--generations=1", "--out", project)))
    assert garrhc(*words)[0] == 0
    monkeypatch.setattr(origin, "project_bytes", lambda *given: project.write_bytes(b"theirs") and as_bytes(*given))
    code, _, error = garrhc(*words)
    assert (code, "someone else saved it" in error, project.read_bytes()) == (2, True, b"theirs")


@pytest.fixture
def on_system(monkeypatch):
    def pretend(platform, **calls):
        monkeypatch.setattr(sys, "platform", platform)
        monkeypatch.setattr(access_lists, "_system_library", lambda: SimpleNamespace(**calls))

    return pretend


def test_windows_is_asked_to_keep_the_access_list(plan, on_system, monkeypatch):
    on_system("win32", ReplaceFileW=lambda old, new, *_: Path(old).unlink() or Path(new).rename(old))
    monkeypatch.setattr(Path, "replace", failing(errno.EIO))
    write_atomically(plan, b"new")
    assert contents(plan.parent) == {"plan.csv": b"new"}


def test_a_drive_on_which_windows_cannot_keep_it_is_saved_to(plan, on_system):
    on_system("win32", ReplaceFileW=lambda *_: 0)
    write_atomically(plan, b"new")
    assert contents(plan.parent) == {"plan.csv": b"new"}


def test_the_draft_stays_where_windows_removed_the_old_file_and_then_gave_up(plan, on_system, monkeypatch):
    on_system("win32", ReplaceFileW=lambda old, *_: Path(old).unlink(missing_ok=True))
    monkeypatch.setattr(Path, "replace", failing(errno.EACCES))
    monkeypatch.setattr(time, "sleep", lambda _: None)
    with pytest.raises(ShopError, match="whole new file is beside it") as refusal:
        write_atomically(plan, b"new")
    assert [data for name, data in contents(plan.parent).items() if name in str(refusal.value)] == [b"new"]


def test_macos_is_asked_to_copy_the_access_list_and_tags_but_not_the_content(plan, on_system):
    asked = []
    on_system("darwin", copyfile=lambda old, new, _, parts: asked.append((old, os.stat(new).st_ino, parts)))  # noqa: PTH116
    write_atomically(plan, b"new")
    assert asked == [(os.fsencode(plan), plan.stat().st_ino, 0b0101)]


@pytest.mark.parametrize("name", ["CON.csv", "nul.xlsx", "com1 .tar.csv", "plan 10:30.csv", "why?.csv"])
def test_windows_gets_no_name_that_it_takes_for_a_device_or_a_stream(tmp_path, monkeypatch, name):
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(ShopError, match="Windows does not allow that name"):
        write_atomically(tmp_path / name, b"new")
    write_atomically(tmp_path / "console.csv", b"new")
    assert contents(tmp_path) == {"console.csv": b"new"}


def test_windows_calls_a_long_path_missing_and_we_do_not(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(ShopError, match="too long"):
        write_atomically(tmp_path / ("a" * 130) / ("b" * 130) / "plan.csv", b"new")


@pytest.mark.skipif(sys.platform == "win32", reason="there the whole path counts")
def test_the_longest_name_is_written_and_a_longer_one_explained(tmp_path):
    write_atomically(tmp_path / ("a" * 255), b"new")
    with pytest.raises(ShopError, match="too long"):
        write_atomically(tmp_path / ("a" * 256), b"new")
    assert list(contents(tmp_path).values()) == [b"new"]


@given(st.lists(st.text() | st.sampled_from(["CON", "aux", "LPT1", ".", " ", "\\", "製" * 90])).map("".join))
def test_any_text_gives_a_name_that_every_system_allows(text):
    stem = file_stem(text)
    assert not is_refused_by_windows(f"{stem}.garrhc")
    assert 0 < len(stem.encode()) < 130
    assert stem == stem.strip(". ")


def test_a_good_name_is_left_as_it_is():
    assert [file_stem(text) for text in ("Woche 9 – Säge", "Control", "nul", "..")] == [
        "Woche 9 – Säge",
        "Control",
        "nul_",
        "Untitled",
    ]
