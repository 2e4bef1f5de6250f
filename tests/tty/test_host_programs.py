"""`Terminal` as a guest: beside an event loop, threads, signal handlers and children."""

import asyncio
import os
import signal
import subprocess
import sys
import threading

import pytest

import termctl
from tests.support.pty import ATTRIBUTES


@pytest.fixture
def terminal(pty):
    with termctl.Terminal(pty.path) as opened:
        opened.cbreak()
        opened.noecho()
        yield opened


def start(pty, code):
    return pty.start(sys.executable, "-c", f"import os, sys, termctl\n{code}")


def test_one_call(pty):
    program = start(
        pty,
        "print(termctl.read_key().name, termctl.read_key().name, "
        "termctl.read_line('> '), termctl.read_key(0))",
    )
    pty.wait_until_uncooked()
    pty.type(b"\xc3\x1b[A")
    pty.expect("> ")
    pty.type("ax\x7fb\r")
    assert (program.wait(), program.stdout) == (0, "invalid up ab None\n")
    pty.assert_restored()


@pytest.mark.parametrize(("call", "words"), [("read_key()", "read_key()"), ("Terminal()", "Terminal(path)")])
def test_an_error_speaks_of_what_was_called(call, words):
    code = f"import termctl; print(termctl.read_line(default='x')); termctl.{call}"
    result = subprocess.run(
        [sys.executable, "-c", code],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        start_new_session=True,
    )
    last = result.stderr.splitlines()[-1]
    assert (result.stdout, words in last, "--tty" in last) == ("x\n", True, False)


@pytest.mark.parametrize(
    ("first", "rest", "name"),
    [("\x1b", "[A", "up"), ("\x1b[", "B", "down"), ("\x1b[200~a", "\x1b[201~", "paste")],
)
def test_the_loop_runs_in_the_middle_of_a_key_and_a_cancel_loses_nothing(pty, terminal, first, rest, name):
    terminal.notimeout(True)  # so that a read that blocked the loop would never end

    async def main():
        pty.type(first)
        for _ in range(3):
            with pytest.raises(asyncio.TimeoutError):
                await asyncio.wait_for(terminal.next_event(), 0.01)
        asyncio.get_running_loop().call_soon(pty.type, rest + "z")
        return [(await terminal.next_event()).name for _ in range(2)]

    assert asyncio.run(main()) == [name, "z"]


def test_events_see_silence_a_resize_and_a_close(pty, terminal):
    async def main():
        pty.type("\x1b")
        actions = {"escape": lambda: pty.resize(10, 20), "resize": terminal.close}
        async for event in terminal.events():
            seen.append(event.name)
            asyncio.get_running_loop().call_later(0.01, actions[event.name])

    seen = []

    signal.signal(signal.SIGWINCH, signal.SIG_DFL)  # this pty sends us none
    with pytest.raises(termctl.TerminalError):
        asyncio.run(main())
    assert seen == ["escape", "resize"]


def test_asyncio_is_imported_only_when_it_is_used():
    code = "import sys; from termctl import *; print('asyncio' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code]) == b"False\n"


def test_released(pty):
    pty.answers = ATTRIBUTES
    program = start(
        pty,
        """with termctl.Terminal() as t:
    t.raw(); t.noecho(); t.mouse()
    with t.released():
        print('ready', flush=True); line = input()
    print(repr(line), t.is_raw(), t.is_echo())""",
    )
    program.wait_for_lines(1)
    pty.assert_restored()
    assert pty.output.count(b"\x1b[?1000l") == 1
    pty.type("abx\x7fc\r")
    assert (program.wait(), program.stdout) == (0, "ready\n'abc' True False\n")
    assert pty.output.count(b"\x1b[?1000h") == pty.output.count(b"\x1b[?1000l") == 2


def test_a_line_and_a_query_keep_the_mode_and_the_keys(pty):
    pty.answers = {b"\x1b[6n": b"k\x1b[1;5R", **ATTRIBUTES}
    program = start(
        pty,
        """with termctl.Terminal() as t:
    t.raw()
    print(t.read_line('> ', value='a'), t.is_raw(), t.query_cursor(), t.query_name(), t.read_event().name)""",
    )
    pty.expect("> a")
    pty.type("b\r")
    assert (program.wait(), program.stdout) == (0, "ab True (1, 5) None k\n")


def test_close_ends_a_read_in_another_thread(terminal):
    raised = []
    waiting = threading.Event()
    terminal._console.reader.before_waiting = waiting.set  # noqa: SLF001

    def read():
        with pytest.raises(termctl.TerminalError) as error:
            terminal.read_event()
        raised.append(error)

    thread = threading.Thread(target=read, daemon=True)
    thread.start()
    assert waiting.wait(30)
    terminal.close()
    thread.join(30)
    assert raised


def test_resizes_come_beside_a_later_handler(pty):
    program = start(
        pty,
        """import signal
with termctl.Terminal() as t:
    t.cbreak()
    signal.signal(signal.SIGWINCH, lambda *_: print('mine'))
    print('ready', flush=True)
    print(t.read_event().columns)""",
    )
    program.wait_for_lines(1)
    pty.resize(10, 20)
    assert (program.wait(), program.stdout) == (0, "ready\nmine\n20\n")


def test_the_host_has_no_child_of_ours_and_is_still_guarded(pty):
    program = start(
        pty,
        """t = termctl.Terminal(); t.raw()
try: os.wait()
except ChildProcessError: os.kill(os.getpid(), 9)""",
    )
    assert program.wait() == -9
    pty.until(lambda: pty.settings() == pty.initial)


def test_matches():
    ctrl_c, pad, paste = termctl.Decoder("xterm").feed(b"\x03\x1bOM\x1b[200~q\x1b[201~")
    assert (ctrl_c.matches("C-c", "q"), ctrl_c.matches("c"), pad.matches("Return")) == (True, False, True)
    assert (paste.matches("paste"), paste.matches("q")) == (True, False)
    with pytest.raises(termctl.UsageError):
        ctrl_c.matches("ctrl+c", "nokey")


@pytest.mark.parametrize(
    "name", ["a", "é", "up", "ctrl+c", "alt+x", "f5", "shift+enter", "ctrl+i", "ctrl+backspace", "escape"]
)
def test_key_bytes_decode_back(name):
    decoder = termctl.Decoder("xterm")
    assert [event.name for event in decoder.feed(termctl.key_bytes(name)) + decoder.flush()] == [name]


def test_no_descriptor_is_left(pty):
    before = os.listdir("/dev/fd")
    for _ in range(2):
        with termctl.Terminal(pty.path) as terminal:
            terminal.cbreak()
            terminal.read_event(0)
        before, after = os.listdir("/dev/fd"), before
    assert before == after
