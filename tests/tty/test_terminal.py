import os
import resource
import signal
import sys
import threading
import time

import pytest

from termctl import Terminal, TerminalError, UsageError
from tests.support.pty import ATTRIBUTES, SMKX
from tests.support.tools import children, require_entries, until


@pytest.fixture
def terminal(pty):
    with Terminal(pty.path) as opened:
        opened.cbreak()
        opened.noecho()
        yield opened
    pty.assert_restored()


def names(terminal, count):
    return [terminal.read_event(10).name for _ in range(count)]


def test_modes_reach_the_driver(pty, terminal):
    terminal.raw()
    terminal.noqiflush()
    assert {"-icanon", "-isig", "-ixon", "-icrnl", "noflsh", "-echo"} <= set(pty.stty("-a").split())
    assert (terminal.is_raw(), terminal.is_cbreak(), terminal.is_echo(), terminal.is_nl()) == (
        True,
        True,
        False,
        False,
    )
    terminal.cbreak()
    terminal.intrflush(True)
    terminal.meta(False)
    assert {"-icanon", "isig", "ixon", "icrnl", "-noflsh", "istrip"} <= set(pty.stty("-a").split())
    terminal.meta(True)
    terminal.noraw()
    terminal.echo()
    assert pty.settings() == pty.initial


def test_flow_control_that_was_off_stays_off(pty):
    pty.stty("-ixon")
    with Terminal(pty.slave) as terminal:
        terminal.raw()
        terminal.cbreak()
        assert "-ixon" in pty.stty("-a").split()


def test_each_kind_of_delay_gives_none(terminal):
    assert terminal.read_event(0) is None
    terminal.nodelay(True)
    assert terminal.read_event() is None
    for set_delay in (lambda: terminal.timeout(100), lambda: terminal.halfdelay(1)):
        terminal.nodelay(True)
        set_delay()
        start = time.monotonic()
        assert terminal.read_event() is None
        assert time.monotonic() - start >= 0.1


@pytest.mark.parametrize(
    "call",
    [
        lambda t: t.halfdelay(0),
        lambda t: t.halfdelay(256),
        lambda t: t.protocol("x"),
        lambda t: t.set_escdelay(-1),
    ],
)
def test_bad_values_are_refused(terminal, call):
    with pytest.raises(UsageError):
        call(terminal)


def test_only_one_key_is_taken(pty, terminal):
    pty.type("\x1b[A\x1b[200~pasted\x1b[201~é rest")
    assert names(terminal, 3) == ["up", "paste", "é"]
    assert pty.unread() == b" rest"


def test_a_sequence_that_has_begun_outlasts_the_escape_delay(pty, terminal):
    pty.type("\x1b[1;")
    pty.type_after(0.1, b"5C")
    assert names(terminal, 1) == ["ctrl+right"]


@pytest.mark.parametrize(
    ("data", "name"),
    [("\x1b", "escape"), ("\x1b[", "alt+["), ("\x1bP", "alt+shift+p"), ("\x1b[200~x", "paste")],
)
def test_silence_ends_it_and_later_typing_survives(pty, terminal, data, name):
    pty.type(data)
    assert names(terminal, 1) == [name]
    pty.type("A")
    assert names(terminal, 1) == ["A"]


@pytest.mark.parametrize("be_patient", [lambda t: t.notimeout(True), lambda t: t.set_escdelay(20000)])
def test_waiting_longer_after_an_escape(pty, terminal, be_patient):
    be_patient(terminal)
    pty.type("\x1b")
    pty.type_after(0.7, b"[A")
    assert names(terminal, 1) == ["up"]


@pytest.mark.parametrize(
    ("environment", "delay"),
    [({}, 25), ({"SSH_TTY": "x"}, 100), ({"ESCDELAY": "7", "SSH_TTY": "x"}, 7), ({"ESCDELAY": "-"}, 25)],
)
def test_the_default_escape_delay(pty, monkeypatch, environment, delay):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    with Terminal(pty.path) as terminal:
        assert terminal.get_escdelay() == delay


def test_flushinp(pty, terminal):
    pty.type(b"\xc3\x1b[Ajunk")
    assert names(terminal, 1) == ["invalid"]
    terminal.flushinp()
    assert terminal.read_event(0) is None


def test_a_key_that_was_looked_at_is_kept_at_close(pty, terminal):
    pty.type(b"\xc3\x1b[Ax")
    assert names(terminal, 1) == ["invalid"]
    terminal.close()
    assert [event.name for event in terminal.unread] == ["up"]
    assert pty.unread() == b"x"
    with pytest.raises(TerminalError, match="closed"):
        terminal.read_event(0)


def test_cooked_mode_gives_lines_and_end_of_file(pty, terminal):
    terminal.nocbreak()
    pty.type("ax\x7f")
    assert terminal.read_event(0.05) is None
    pty.type("\r\x04")
    assert names(terminal, 3) == ["a", "enter", "ctrl+d"]


def test_backspace_follows_the_erase_character(pty):
    pty.stty("erase", "^H")
    with Terminal(pty.path) as terminal:
        terminal.raw()
        pty.type("\x08")
        assert names(terminal, 1) == ["backspace"]


def test_putty_typeahead_was_sent_before_the_keypad_was_on(pty):
    require_entries("putty")
    pty.type_ahead("\x1b[A")
    with Terminal(pty.path, term="putty") as terminal:
        terminal.raw()
        terminal.keypad(True)
        assert names(terminal, 1) == ["up"]
        assert terminal.read_event(0) is None
        pty.type("\x1b[A")
        assert names(terminal, 1) == ["ctrl+up"]


def test_a_change_by_someone_else_stays(pty):
    with Terminal(pty.path) as terminal:
        terminal.cbreak()
        pty.stty("-ixon")
        terminal.noecho()
    assert {"icanon", "echo", "-ixon"} <= set(pty.stty("-a").split())


def test_nothing_is_left_in_the_process(pty):
    def state():
        return (
            [signal.getsignal(number) for number in signal.valid_signals()],
            sys.excepthook,
            children(os.getpid()),
        )

    before = state()
    with Terminal(pty.path) as terminal:
        terminal.raw()
        assert state() != before
    assert state() == before


def test_from_another_thread(pty):
    def work():
        with Terminal(pty.path) as terminal:
            terminal.raw()
            seen.extend(names(terminal, 1))

    seen = []
    thread = threading.Thread(target=work)
    thread.start()
    until(lambda: not pty.is_cooked())
    pty.type("k")
    thread.join()
    assert seen == ["k"]
    pty.assert_restored()


def test_with_a_descriptor_too_high_for_select(pty):
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (2048, limits[1]))
    fillers = [os.dup(pty.slave) for _ in range(1100)]
    try:
        with Terminal(pty.path) as terminal:
            terminal.raw()
            pty.type_after(0.05, b"k")
            assert names(terminal, 1) == ["k"]
    finally:
        for fd in fillers:
            os.close(fd)
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)


SETUP = """
import os, signal, sys, termctl
terminal = termctl.Terminal()
terminal.raw(); terminal.keypad(); terminal.mouse()
"""


@pytest.mark.parametrize(
    ("ending", "status"),
    [
        ("", 0),
        ("sys.exit(4)", 4),
        ("1 / 0", 1),
        ("with terminal: 1 / 0", 1),
        ("os.kill(os.getpid(), signal.SIGINT)", -signal.SIGINT),
        ("os.kill(os.getpid(), signal.SIGTERM)", -signal.SIGTERM),
        ("os._exit(5)", 5),
        ("import ctypes; ctypes.string_at(0)", -signal.SIGSEGV),
    ],
)
def test_every_way_out_of_a_program(pty, ending, status):
    pty.answers = ATTRIBUTES
    assert pty.start(sys.executable, "-c", SETUP + ending, on_screen=True).wait() == status
    pty.expect(b"\x1b[?1000l")
    pty.assert_restored()
    assert b"Traceback" not in pty.output.partition(b"\x1b[?1000l")[0]


def test_the_programs_own_handler_and_its_forks_leave_the_modes_be(pty):
    program = f"""import signal; signal.signal(signal.SIGTERM, lambda *_: print("mine"))
{SETUP}
os.kill(os.getpid(), signal.SIGTERM)
if os.fork() == 0: sys.exit()
os.wait()
print(terminal.is_raw())
"""
    pty.answers = ATTRIBUTES
    child = pty.start(sys.executable, "-u", "-c", program)
    assert (child.wait(), child.stdout) == (0, "mine\nTrue\n")
    assert pty.output.count(SMKX) == 1
    pty.assert_restored()
