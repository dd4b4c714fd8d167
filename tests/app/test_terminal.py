"""The installed command on a real pseudo-terminal, and `sspp show`."""

import os
import re
import shutil
import signal
import sys
import time
from pathlib import Path

import pytest

from sspp.formats import load, to_toml

pexpect, pyte, termios = (pytest.importorskip(name) for name in ("pexpect", "pyte", "termios"))
COMMAND = shutil.which("sspp", path=Path(sys.executable).parent)


class Terminal:
    def __init__(self, *arguments, size=(120, 38), **environment):
        self.emulator, self.received = pyte.Screen(*size), b""
        self._stream = pyte.ByteStream(self.emulator)
        environment = os.environ | {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8"} | environment
        self.child = pexpect.spawn(COMMAND, list(arguments), dimensions=size[::-1], env=environment)

    def read(self, timeout_s):
        """False once nothing more has come."""
        try:
            chunk = self.child.read_nonblocking(1 << 16, timeout_s)
        except (pexpect.TIMEOUT, pexpect.EOF):
            return False
        self.received += chunk
        self._stream.feed(re.sub(rb"\x1b\[[<>]\d*u", b"", chunk))  # the emulator would print these
        return True

    def wait_for(self, words):
        deadline_s = time.monotonic() + 180  # the compiler may have to run
        while words not in (screen := "\n".join(self.emulator.display)):
            assert self.read(0.1) or (self.child.isalive() and time.monotonic() < deadline_s), screen

    def answer_to(self, keys):
        start = len(self.received)
        self.child.send(keys)
        assert self.read(30)
        while self.read(0.3):
            pass
        return self.received[start:]

    def picture(self):
        """A blank shows only its background."""
        rows = ([row[x] for x in range(self.emulator.columns)] for _, row in sorted(self.emulator.buffer.items()))
        return [[char.bg if char.data == " " else char for char in row] for row in rows]

    def end(self):
        """The exit status, once the terminal is seen to be as it was found."""
        while self.read(30):
            pass
        assert termios.tcgetattr(self.child.child_fd)[3] & termios.ICANON
        for on, off in ((b"?1049h", b"?1049l"), (b"?25l", b"?25h"), (b"?1003h", b"?1003l")):
            assert self.received.rindex(off) > self.received.rindex(on)
        assert b"Traceback" not in self.received
        return self.child.wait()


@pytest.fixture
def terminal(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    started = []
    yield lambda *arguments, **options: started.append(Terminal(*arguments, **options)) or started[-1]
    for one in started:
        one.child.close(force=True)


def test_a_whole_session_in_few_bytes(terminal):
    app = terminal(COLORTERM="truecolor")
    app.wait_for("heading")
    app.answer_to("\t")
    for key in "kkhh":
        assert len(app.answer_to(key)) < 4000
    assert not app.read(0.5), "nothing is sent while idle"
    piecemeal = app.picture()
    assert len(app.answer_to("\x0c")) > 10_000
    assert app.picture() == piecemeal, "the small updates add up to the whole picture"
    app.answer_to("\x1a")
    app.emulator.reset()
    app.child.kill(signal.SIGCONT)
    app.wait_for("? help")  # all of the screen comes back after a suspension
    app.child.send("R\r")
    app.wait_for("no conflicts")
    app.child.send(":save solved.toml\rq")
    assert app.end() == 0
    assert any(one.cleared for one in load("solved.toml").aircraft)


def test_work_outlives_a_dropped_connection_and_a_kill(terminal):
    first = terminal("open", "head-on", size=(80, 24), TERM="xterm")
    first.wait_for("1 conflict")
    first.child.send("R\r")
    first.wait_for("no conflicts")
    assert not re.search(rb"[34]8;[25];", first.received), "16 colours only"
    first.child.ptyproc.fileobj.close()
    assert first.child.wait() == 128 + signal.SIGHUP

    second = terminal("--ascii", size=(80, 24), NO_COLOR="1")
    second.wait_for("Restore unsaved work?")
    second.child.send("y")
    second.wait_for("no conflicts")
    assert second.received.isascii()
    assert {(char.fg, char.bg) for row in second.emulator.buffer.values() for char in row.values()} == {
        ("default",) * 2
    }
    second.child.kill(signal.SIGKILL)
    second.child.wait()

    third = terminal()
    third.wait_for("Work on head-on")
    third.child.kill(signal.SIGTERM)
    assert third.end() == 128 + signal.SIGTERM


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="it finds the child in /proc")
@pytest.mark.parametrize("is_killed", [False, True])
def test_with_nothing_compiled_it_solves_at_once_and_leaves_no_process(terminal, tmp_path, is_killed):
    app = terminal("open", "head-on", SSPP_CACHE_DIR=str(tmp_path), NUMBA_DISABLE_JIT="0")
    app.child.delaybeforesend = None
    app.wait_for("1 conflict")
    app.child.send("c1\r")
    app.wait_for("no conflicts")
    assert b"Compiling" not in app.received
    tasks = Path(f"/proc/{app.child.pid}/task")
    (compiler,) = (pid for children in tasks.glob("*/children") for pid in children.read_text().split())
    app.child.kill(signal.SIGKILL) if is_killed else app.child.send("qy")
    assert is_killed or app.end() == 0
    deadline_s = time.monotonic() + 60
    while is_alive(compiler):
        assert time.monotonic() < deadline_s
        time.sleep(0.05)
    assert not list(tmp_path.glob("*/refine/complete")), "it was stopped, and did not just finish"


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def test_a_large_file_shows_that_it_is_loading_and_keeps_the_keys_typed_meanwhile(terminal, tmp_path):
    padding = "# padding\n" * 10_000
    (tmp_path / "large.toml").write_text(to_toml(load("head-on")) + padding)
    app = terminal("open", "large.toml")
    app.wait_for("Opening large.toml")
    app.child.send("R\r")
    app.wait_for("no conflicts")

    (tmp_path / "broken.toml").write_text(f"version = 1\n{padding}sector = ")
    broken = terminal("open", "broken.toml")
    assert broken.end() == 2
    assert b"error: broken.toml" in broken.received


def test_the_first_frame_needs_no_heavy_library(tmp_path):
    script = """
import sys
from sspp_tui.app import SsppApp
from sspp_tui.drawing.scene import draw_scene
from sspp_tui.drawing.chart import Chart, Viewport
from tests.app.user import session_of
draw_scene(Chart(Viewport(80, 24, 0, 0, 2)), session_of("delta-rush"))
print(sorted({"numba", "numpy", "shapely"} & set(sys.modules)))
"""
    assert pexpect.run(f"{sys.executable} -c '{script}'", cwd=Path(__file__).parents[2]).strip() == b"[]"


def test_without_a_terminal_it_points_to_show(cli):
    status, _, err = cli("open", "head-on")
    assert status == 2
    assert "sspp show" in err


def test_show_prints_the_picture_once(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    monkeypatch.setenv("LINES", "30")
    status, out, _ = cli("show", "head-on", "east1", "--ascii")
    assert status == 0
    assert out.isascii()
    assert "\x1b" not in out
    assert (len(out.splitlines()), max(map(len, out.splitlines()))) == (28, 100)
    for words in ("CORRIDOR", "1 conflict", "WEST2", "safe all the way", "+  +  +"):
        assert words in out
    assert "\x1b[38;5;" in cli("show", "head-on", "--colours", "256").out
    assert "(past)" in cli("show", "head-on", "EAST1", "--at", "10:00").out
    assert "did you mean EAST1?" in cli("show", "head-on", "EAST7").err
