import errno
import os
import subprocess
import sys
import time
from itertools import count
from pathlib import Path

import pytest

import takt
from takt.formats.atomic import atomic_write, check_writable, write_files

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs links, modes and devices")


@pytest.mark.parametrize(
    ("fault", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space left"), takt.InputError)],
)
def test_a_failed_write_leaves_the_old_file(fault, raised, tmp_path):
    (tmp_path / "a").write_text("old")
    with pytest.raises(raised), atomic_write(tmp_path / "a") as file:
        file.write("new")
        raise fault
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old"}


def test_files_that_belong_together_fail_together(tmp_path):
    (tmp_path / "a").write_text("old")
    (tmp_path / "b").mkdir()
    with pytest.raises(takt.InputError, match="names a folder"):
        write_files({tmp_path / "a": "new", tmp_path / "b": "new"})
    assert (tmp_path / "a").read_text() == "old"


@posix
def test_links_and_permissions_stay(tmp_path):
    (tmp_path / "a").touch(mode=0o600)
    (tmp_path / "link").symlink_to("a")
    with atomic_write(tmp_path / "link") as file:
        file.write("ü\n")
    assert (tmp_path / "link").is_symlink()
    assert ((tmp_path / "a").read_bytes(), (tmp_path / "a").stat().st_mode & 0o777) == (b"\xc3\xbc\n", 0o600)


@posix
def test_devices_are_written_to_directly(capfd):
    for device in (os.devnull, "/dev/stdout"):
        check_writable(device)
        with atomic_write(device) as file:
            file.write(device)
    assert capfd.readouterr().out == "/dev/stdout"


def test_checking_leaves_nothing_behind(tmp_path):
    check_writable(tmp_path / "a")
    with pytest.raises(takt.InputError, match="its folder does not exist"):
        check_writable(tmp_path / "missing" / "a")
    assert list(tmp_path.iterdir()) == []


def test_more_files_are_written_together_than_can_be_open(tmp_path):
    code = """import resource, sys
from pathlib import Path
from takt.formats.atomic import write_files
resource.setrlimit(resource.RLIMIT_NOFILE, (30, 30))
write_files({Path(sys.argv[1], str(number)): "text" for number in range(60)})"""
    subprocess.run([sys.executable, "-c", code, tmp_path], check=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["text"] * 60


NAMES = ("page.html", "tables/a.csv", "tables/b.csv")


def write_set(folder, text):
    write_files({folder / name: text for name in NAMES})


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_text() for path in folder.rglob("*") if path.is_file()}


def is_killed_at(step, write):
    """Write in a process that ends without any tidying up, at this one of its steps on the disk."""
    if not (child := os.fork()):
        steps = count()

        def fatal(usual):
            return lambda *given, **named: os._exit(9) if next(steps) == step else usual(*given, **named)

        try:
            os.replace, os.unlink, os.fsync = map(fatal, (os.replace, os.unlink, os.fsync))
            write()
        finally:
            os._exit(0)
    return os.waitpid(child, 0)[1] != 0


@posix
@pytest.mark.parametrize("next_outputs", [["other"], ["tables/other"], ["tables/other", "other"]])
def test_a_kill_at_any_step_mixes_no_sets_and_the_next_write_tidies_up(tmp_path, next_outputs):
    outcomes = []
    for step in count():
        write_set(tmp_path, "old")
        if not is_killed_at(step, lambda: write_set(tmp_path, "new")):
            break
        assert len({text for name, text in contents(tmp_path).items() if name in NAMES}) <= 1
        for name in next_outputs:
            check_writable(tmp_path / name)
        outcomes.append({contents(tmp_path)[name] for name in NAMES})
        write_set(tmp_path, "newer")
        assert contents(tmp_path) == dict.fromkeys(NAMES, "newer")
    assert outcomes[0] == {"old"} and outcomes[-1] == {"new"} and {len(each) for each in outcomes} == {1}


@posix
@pytest.mark.parametrize("modified", [2**32, 1])
def test_a_file_that_was_saved_or_restored_after_the_kill_stays(tmp_path, modified):
    write_set(tmp_path, "old")
    assert is_killed_at(6, lambda: write_set(tmp_path, "new"))
    time.sleep(0.05)  # File times move in ticks.
    (tmp_path / "page.html").write_text("mine")
    os.utime(tmp_path / "page.html", (modified, modified))
    check_writable(tmp_path / "other")
    assert contents(tmp_path) == dict.fromkeys(NAMES, "new") | {"page.html": "mine"}


@posix
@pytest.mark.parametrize("format", ["timpasslib", "lintim"])
def test_a_dataset_is_whole_when_it_is_read_after_a_kill(root, tmp_path, format):
    network = takt.read(root / "data/valley.pen")
    with pytest.warns(UserWarning):
        takt.write(network, tmp_path, format=format)
        files = contents(tmp_path)
        for step in count():
            if not is_killed_at(step, lambda: takt.write(network, tmp_path, format=format)):
                break
            takt.read(tmp_path)
            assert contents(tmp_path).items() >= files.items()
    assert step > 2 * len(files) and contents(tmp_path) == files


def test_only_abandoned_drafts_are_removed(tmp_path):
    for name in (".takt-0123456789ab.tmp", ".takt-notes.txt"):
        (tmp_path / name).write_text("[network]")
    with atomic_write(tmp_path / "slow") as file:
        file.write("slow")
        write_files({tmp_path / "quick": "quick"})
    assert contents(tmp_path) == {".takt-notes.txt": "[network]", "slow": "slow", "quick": "quick"}


@pytest.mark.parametrize(
    ("fault", "raised", "left"),
    [(KeyboardInterrupt(), KeyboardInterrupt, "new"), (PermissionError(13, "In use"), takt.InputError, "old")],
)
@pytest.mark.parametrize("step", range(2 * len(NAMES)))
def test_a_fault_amid_the_replacing_leaves_one_whole_set(tmp_path, monkeypatch, fault, raised, left, step):
    write_set(tmp_path, "old")
    usual, steps = Path.replace, count()

    def replace(path, target):
        if next(steps) == step:
            raise fault
        return usual(path, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(raised):
        write_set(tmp_path, "new")
    assert contents(tmp_path) == dict.fromkeys(NAMES, left)


@posix
@pytest.mark.parametrize("step", range(2 * len(NAMES)))
def test_a_drive_that_goes_on_failing_loses_no_set(tmp_path, monkeypatch, step):
    write_set(tmp_path, "old")
    usual, steps = Path.replace, count()

    def replace(path, target):
        if next(steps) >= step:
            raise OSError(errno.EIO, "Input/output error")
        return usual(path, target)

    with monkeypatch.context() as patch, pytest.raises(takt.InputError):
        patch.setattr(Path, "replace", replace)
        write_set(tmp_path, "new")
    write_files({tmp_path / "other": "", tmp_path / "tables/other": ""})
    kept = {name: text for name, text in contents(tmp_path).items() if text}
    assert kept == dict.fromkeys(NAMES, "new" if step else "old")
