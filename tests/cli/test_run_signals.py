"""Real processes, stopped in every way that a run meets."""

import os
import re
import signal
import subprocess
import sys

import pytest

import rheomd
from rheomd.io.checkpoint import read_checkpoint
from tests.support.runs import COMMAND, assert_same_run, command, flags, process, short_runs, wait_until

resource = pytest.importorskip("resource", reason="these are POSIX signals and limits")
pytestmark = short_runs

SETTINGS = {"flow": "uniaxial", "rate": 1.0, "particles": 150, "seed": 2, "equilibrate": 0.2}
SETTINGS |= {"thermostat": "nose-hoover", "trajectory": "xyz", "trajectory_every": 500}
ENDLESS = 1e9


def size(path):
    return path.stat().st_size if path.exists() else 0


def saved_step(folder):
    return read_checkpoint(folder / "checkpoint.npz")[0]["simulation"]["step"]


def assert_finishes_as_if_unbroken(folder, settings):
    time = round(0.002 * saved_step(folder) + 1, 3)
    rheomd.resume(folder, time=time)
    rheomd.run(**settings, time=time, out=folder.with_name("unbroken"))
    assert_same_run(folder, folder.with_name("unbroken"))


def test_ctrl_c_and_sigterm_save_the_run_and_a_second_writer_is_refused(tmp_path):
    folder, steps = tmp_path / "run [bold]", [0]
    series = folder / "series.csv"
    start = ["run", *flags(SETTINGS), "--time", ENDLESS, "--out", folder]
    for words, stop in ((start, signal.SIGINT), (["resume", folder], signal.SIGTERM)):
        grown = size(series) + 2000
        with process(*words, "--json") as child:
            wait_until(lambda grown=grown: size(series) > grown, child)
            child.send_signal(signal.SIGSTOP)  # so that it does not run far meanwhile
            rival = command(*words, *["--overwrite"] * (words is start))
            child.send_signal(stop)
            child.send_signal(signal.SIGCONT)
            out, err = child.communicate(timeout=120)
        assert rival.code == 1 and "Another process is writing" in rival.err
        assert (child.returncode, out) == (128 + stop, "")
        assert saved_step(folder) > steps[-1]
        steps.append(saved_step(folder))
        assert f"step {steps[-1]:,} of" in err and f"rheomd resume '{folder}'" in err
    assert_finishes_as_if_unbroken(folder, SETTINGS)


def test_sigterm_saves_a_run_from_python_and_then_ends_the_script(tmp_path):
    folder = tmp_path / "run"
    script = f"import rheomd; rheomd.run(**{SETTINGS}, time={ENDLESS}, out={str(folder)!r})"
    with process(program=[sys.executable, "-c", script]) as child:
        wait_until(lambda: size(folder / "series.csv") > 2000, child)
        child.terminate()
        assert child.wait(timeout=120) == -signal.SIGTERM
    assert saved_step(folder) > 0


def test_ctrl_c_is_not_lost_in_the_first_compilation(tmp_path):
    environment = os.environ | {"RHEOMD_CACHE_DIR": str(tmp_path / "cache")}
    with process("run", *flags(SETTINGS), "--out", tmp_path / "run", env=environment) as child:
        assert "compiling" in child.stderr.readline()
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=120) == ("", "")
    assert child.returncode == -signal.SIGINT
    assert not (tmp_path / "run").exists()


def test_sigkill_at_the_first_moment_in_a_checkpoint_and_between_checkpoints(tmp_path):
    folder, settings = tmp_path / "run", SETTINGS | {"checkpoint_seconds": 0.02}
    series = folder / "series.csv"
    with process("run", *flags(settings), "--time", ENDLESS, "--out", folder) as child:
        wait_until(folder.exists, child)
    with process("resume", folder) as child:
        wait_until(lambda: size(series) > 4000 and (folder / ".partial-checkpoint.npz").exists(), child)
    grown = size(series) + 40_000
    with process("resume", folder) as child:
        wait_until(lambda: size(series) > grown, child)
    assert_finishes_as_if_unbroken(folder, settings)


@pytest.mark.parametrize("victim", ["trajectory", "checkpoint"])
def test_a_full_disk_loses_nothing(victim, tmp_path):
    folder, settings = tmp_path / "run", SETTINGS | {"checkpoint_seconds": 0.0}
    if victim == "checkpoint":
        settings["trajectory_every"] = 10**6
    rheomd.run(**settings, time=0.1, out=folder)
    # A limit on the size of files fails a write halfway, as a full disk does. Checkpoints grow at first.
    limit = {"trajectory": 500_000, "checkpoint": size(folder / "checkpoint.npz") + 5000}[victim]

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    with process("resume", folder, "--time", ENDLESS, preexec_fn=limit_file_size) as child:
        _, err = child.communicate(timeout=600)
    assert child.returncode == 1
    assert re.fullmatch(r"Error: Cannot write in .*checkpoint is intact.\n.*rheomd resume.*\n", err)
    assert (size(folder / "trajectory.xyz") == limit) == (victim == "trajectory")
    assert_finishes_as_if_unbroken(folder, settings)


def test_a_terminal_shows_the_time_left_and_gets_its_cursor_back():
    screen, terminal = os.openpty()
    words = [*COMMAND, "run", "--flow=rest", "--particles=150", f"--time={ENDLESS}", "--json"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "80"}
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=terminal, env=environment) as child:
        os.close(terminal)
        try:
            shown = read_until(screen, rb"\d:\d\d:\d\d.* left")
            child.send_signal(signal.SIGINT)
            shown += read_until(screen, rb"Stopped")
            assert (child.stdout.read(), child.wait()) == (b"", 130)
        finally:
            child.kill()
            os.close(screen)
    assert shown.rindex(b"\x1b[?25h") > shown.rindex(b"\x1b[?25l")


def read_until(screen, pattern):
    shown = b""
    while not re.search(pattern, shown):
        more = os.read(screen, 4096)
        assert more and len(shown) < 100_000, shown
        shown += more
    return shown
