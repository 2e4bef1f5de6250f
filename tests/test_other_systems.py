"""The traits of macOS, the BSDs and other C libraries. They are simulated, never run there."""

import base64
import json
import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from termctl.terminfo import database
from tests.support import tools
from tests.support.pty import ATTRIBUTES
from tests.support.simulation import simulated
from tests.support.tools import children, lines, process_state, require, require_entries

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux, on which others are simulated")


@pytest.mark.parametrize("trait", ["pendin", "musl", "more_speeds"])
@pytest.mark.parametrize("speed", ["9600", "38400", "115200"])
def test_a_saved_state_comes_back(pty, trait, speed):
    pty.stty(speed)
    word = pty.stty("-g")
    script = 'state=$(termctl save); echo "$state"; termctl raw on; termctl raw off; '
    script += 'stty 300; termctl restore "$state"'
    program = pty.start("sh", "-ec", script, env=simulated(trait))
    assert (program.wait(), program.stdout, program.stderr, pty.stty("-g")) == (0, word, "", word)


@pytest.mark.parametrize("traits", [["musl"], ["pendin"], ["no_proc", "no_limit"]])
def test_the_guardian(pty, traits):
    program = pty.start_reader("cooked", "--no-echo", env=simulated(*traits))
    (guardian,) = children(program.pid)
    program.process.kill()
    pty.until(lambda: process_state(guardian) is None)
    pty.assert_restored()


def test_cbreak_frees_the_keys_that_iexten_keeps(pty):
    environment = simulated("darwin")
    assert "-iexten" in pty.run("cbreak", "--", "stty", "-a", env=environment).stdout.split()
    for command in ("cbreak on", "cbreak off", "echo on --char dsusp=ctrl+y"):
        assert pty.run(*command.split(), env=environment).status == 0
    assert "iexten" in pty.stty("-a").split()
    assert (
        json.loads(pty.run("status", "--format=json", env=environment).stdout)["characters"]["dsusp"] == "^Y"
    )


def test_the_characters_that_python_does_not_export_on_macos():
    code = """
import sys, termios
sys.platform = "darwin"; del termios.VSWTC
from termctl.tty.state.settings import CHARACTERS
print(CHARACTERS["dsusp"], CHARACTERS["status"])"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "11 18\n"


@pytest.mark.parametrize("traits", [[], ["fifo_select"]])
def test_a_named_fifo_with_unread_lines_is_not_closed(pty, tmp_path, traits):
    os.mkfifo(tmp_path / "fifo")
    reading = os.open(tmp_path / "fifo", os.O_RDONLY | os.O_NONBLOCK)
    with open(tmp_path / "fifo", "wb") as writing:
        program = pty.start_reader("watch-keys", "--format=name", stdout=writing, env=simulated(*traits))
    pty.type("a")
    pty.until(lambda: select_readable(reading) and process_state(program.pid) != "R")
    pty.type("b\x03\x03")
    assert (program.wait(), os.read(reading, 99)) == (0, b"a\nb\nctrl+c\nctrl+c\n")
    os.close(reading)


def select_readable(fd):
    return select.select([fd], [], [], 0)[0]


def test_no_terminfo_tree_is_no_fault(pty):
    pty.answers = ATTRIBUTES
    environment = simulated("no_terminfo") | {"TERM": "xterm"}
    pty.type_ahead("\x1bOA")
    program = pty.run("read-key", "--format=keyname", env=environment)
    assert (program.stdout, program.stderr) == ("KEY_UP\n", "")
    assert pty.run("doctor", env=environment).status == 0


@pytest.mark.parametrize("option", ["-Q1", "-Q2"])
def test_an_entry_inside_the_variable(option):
    require("infocmp")
    require_entries("vt52")
    inline = subprocess.check_output(["infocmp", "-0", "-q", option, "vt52"], text=True).split()[-1]
    data = Path(database.load("vt52").path).read_bytes().replace(b"vt52|", b"zz52|")
    renamed = "hex:" + data.hex() if option == "-Q1" else "b64:" + base64.urlsafe_b64encode(data).decode()
    assert inline[:4] == renamed[:4]
    assert lines("decode", "--format=name", r"\eA", TERM="zz52", TERMINFO=renamed) == ["up"]
    assert lines("decode", "--format=name", r"\eA", TERM="xterm", TERMINFO=inline) == ["alt+shift+a"]


def test_a_damaged_entry_does_not_end_the_search(tmp_path, monkeypatch):
    (tmp_path / "x").mkdir()
    (tmp_path / "x" / "xterm").write_text("damaged")
    for place in (str(tmp_path), "hex:zz", "b64:AAAA"):
        monkeypatch.setenv("TERMINFO", place)
        assert database.load("xterm").strings["kcuu1"] == b"\x1bOA"


def test_a_script_with_no_first_line_runs(pty, tmp_path):
    (tmp_path / "bare-script").write_text('echo "got $1"')
    (tmp_path / "bare-script").chmod(0o755)
    for name in (tmp_path / "bare-script", "bare-script"):
        assert (
            pty.run("raw", "--", name, "it", env={"PATH": f"{os.environ['PATH']}:{tmp_path}"}).stdout
            == "got it\n"
        )


@pytest.mark.parametrize("own", [None, "C", "C.UTF-8"])
def test_lc_ctype_is_passed_on_as_it_came_without_proc(pty, own):
    environment = ({"LC_CTYPE": own} if own else {}) | {"LANG": "C"} | simulated("no_proc")
    assert pty.run("raw", "--", "sh", "-c", "echo ${LC_CTYPE-None}", env=environment).stdout == f"{own}\n"


HANDLERS_FROM_C = """
import faulthandler, os, readline, signal, termctl
def caught():
    return [line for line in open("/proc/self/status") if line.startswith("SigCgt")]
faulthandler.register(signal.SIGUSR1); faulthandler.register(signal.SIGTERM)
before = caught()
with termctl.Terminal(guardian={guardian}) as terminal:
    terminal.cbreak()
    print("ready", flush=True)
    print(terminal.read_event(30).name)
    os.kill(os.getpid(), signal.SIGTERM)
os.kill(os.getpid(), signal.SIGUSR1)
print(caught() == before)
"""


@pytest.mark.parametrize("guardian", [True, False])
def test_handlers_that_were_set_from_c_stay(pty, guardian):
    program = pty.start(sys.executable, "-c", HANDLERS_FROM_C.format(guardian=guardian))
    program.wait_for_lines(1)
    pty.resize(10, 40)
    assert (program.wait(), program.stdout) == (0, "ready\nresize\nTrue\n")
    assert program.stderr.count("most recent call first") == 2


def test_a_signal_that_the_library_leaves_alone_is_the_guardians(pty):
    code = (
        "import signal, termctl; t = termctl.Terminal(); t.raw(); print(signal.getsignal(10)); t.read_event()"
    )
    program = pty.start(sys.executable, "-uc", code)
    assert program.wait_for_lines(1) in (["0"], ["Handlers.SIG_DFL"])
    program.process.send_signal(signal.SIGUSR1)
    pty.until(pty.is_cooked)


def test_the_guardian_is_forked_beside_a_thread_with_warnings_as_errors(pty):
    code = """
import os, termctl, threading, time, warnings
fork = os.fork
def fork_as_in_3_15():
    if pid := fork():
        warnings.warn("This process is multi-threaded", DeprecationWarning)
    return pid
os.fork = fork_as_in_3_15
threading.Thread(target=time.sleep, args=[30], daemon=True).start()
with termctl.Terminal() as terminal:
    terminal.raw()
"""
    program = pty.start(sys.executable, "-W", "error", "-c", code)
    assert (program.wait(), program.stderr) == (0, "")


def test_the_test_pty_outlives_the_loss_of_its_descriptor(pty):
    """As after a revoke, which follows every program on macOS."""
    with open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), pty.slave)
    assert not pty.pump(0)
    assert pty.run("save").status == 0


def test_processes_are_found_without_proc(pty, monkeypatch):
    require("ps")
    monkeypatch.setattr(tools, "HAS_PROC", False)
    program = pty.start_reader("read-key")
    (guardian,) = children(program.pid)
    assert b"HOME=" in tools.environments()[program.pid]
    pty.type("a")
    assert program.wait() == 0
    pty.until(lambda: process_state(guardian) is None)


ZOMBIE_GROUP = """
import os, sitecustomize
sitecustomize.darwin(); sitecustomize.zombie_groups()
from termctl.tty.system.processes import has_live_process
waiting, held = os.pipe()
if (pid := os.fork()) == 0:
    os.close(held); os.read(waiting, 1); os._exit(0)
os.setpgid(pid, pid)
print(has_live_process(pid))
os.close(held); os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
print(has_live_process(pid))
"""


def test_a_group_of_zombies_does_not_have_the_terminal():
    require("ps")
    printed = subprocess.check_output([sys.executable, "-c", ZOMBIE_GROUP], env=os.environ | simulated())
    assert printed.split() == [b"True", b"False"]


def doctor_on_a_mac(pty, key, byte, program):
    pty.answers = ATTRIBUTES
    environment = simulated("darwin", "zombie_groups")
    assert pty.run("echo", "on", "--char", "dsusp=ctrl+y", env=environment).status == 0
    doctor = pty.start("termctl", "doctor", key, "--in", program, "--format=json", env=environment)
    pty.until(lambda: "press" in doctor.stderr)
    pty.type(byte)
    doctor.wait()
    return json.loads(doctor.stdout)


@pytest.mark.parametrize(
    ("key", "byte", "role"), [("ctrl+o", "\x0f", "discard"), ("ctrl+v", "\x16", "lnext")]
)
def test_bsd_keeps_keys_from_a_line_editor_that_leaves_iexten_on(pty, key, byte, role):
    report = doctor_on_a_mac(pty, key, byte, "none")
    assert (report["verdict"], f"stty {role} undef" in json.dumps(report)) == ("lost", True)


@pytest.mark.parametrize(("iexten", "suspends"), [("iexten", True), ("-iexten", False)])
def test_dsusp_needs_iexten(pty, iexten, suspends):
    pty.stty(iexten)
    assert ("suspend" in json.dumps(doctor_on_a_mac(pty, "ctrl+y", "\x19", "none"))) == suspends


def test_doctor_ends_its_copy_of_a_shell_though_zombies_refuse_signals(pty):
    assert doctor_on_a_mac(pty, "ctrl+a", "\x01", "bash")["verdict"] == "ok"


def test_dev_tty_is_the_same_terminal_though_its_number_differs(pty):
    script = "termctl trace -- sh -c 'tty; tty <&2' </dev/tty"
    program = pty.start("sh", "-c", script, on_screen=True, env=simulated("darwin"))
    assert program.wait() == 0
    first, second = pty.screen()[:2]
    assert first == second != pty.path
