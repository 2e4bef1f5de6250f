"""`Terminal` and `read_key` in a program that has threads, forks, hooks or an event loop of its own."""

import asyncio
import os
import signal
import sys
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import termctl
from tests.support.pty import ATTRIBUTES, PROMPT, SMKX
from tests.support.tools import DEADLINE, open_files, process_state, require, require_linux

POSITION = {b"\x1b[6n": b"\x1b[3;4R"} | ATTRIBUTES


def start(pty, code, **keywords):
    prelude = "import os, signal, sys, threading, termctl\n"
    return pty.start(sys.executable, "-uc", prelude + textwrap.dedent(code), **keywords)


def printed_by(pty, code):
    program = start(pty, code)
    assert (program.wait(), program.stderr) == (0, "")
    pty.assert_restored()
    return program.stdout.splitlines()


@pytest.fixture
def terminal(pty):
    with ThreadPoolExecutor() as threads, termctl.Terminal(pty.path) as opened:
        opened.cbreak()
        opened.noecho()
        opened.in_a_thread = threads.submit
        yield opened
    pty.assert_restored()


def start_reading(terminal, count=1):
    """Return the future names of that many events, once the thread is waiting for the first."""
    waiting = threading.Event()
    terminal._console.reader.before_waiting = waiting.set  # noqa: SLF001
    future = terminal.in_a_thread(lambda: [terminal.read_event().name for _ in range(count)])
    assert waiting.wait(DEADLINE)
    return future


def result(pty, future):
    pty.until(future.done)
    return future.result()


def test_every_query_gets_its_answer_and_every_key_reaches_the_reader(pty, terminal):
    pty.answers = {b"\x1b[6n": b"a\x1b[3;4Rb", b"\x1b[c": ATTRIBUTES[b"\x1b[c"] + b"c"}
    keys = start_reading(terminal, 300)
    askers = [
        terminal.in_a_thread(lambda: [terminal.query_cursor(DEADLINE) for _ in range(50)]) for _ in "12"
    ]
    assert [result(pty, asker) for asker in askers] == [[(3, 4)] * 50] * 2
    assert result(pty, keys) == [*"abc"] * 100


def test_a_key_that_a_query_has_met_wakes_the_reader(pty, terminal):
    pty.answers = {b"\x1b[6n": b"k\x1b[3;4R"} | ATTRIBUTES
    keys = start_reading(terminal)
    assert result(pty, terminal.in_a_thread(terminal.query_cursor)) == (3, 4)
    assert result(pty, keys) == ["k"]


def test_modes_change_beside_a_reader(pty, terminal):
    pty.answers = ATTRIBUTES
    keys = start_reading(terminal, 200)
    for number in range(200):
        pty.type("\x1b[A")
        terminal.raw() if number % 2 else terminal.cbreak()
        terminal.keypad(number % 3 == 0)
    assert result(pty, keys) == ["up"] * 200
    assert "-isig" in pty.stty("-a").split()


def test_a_mode_that_is_set_during_a_line_outlasts_it(pty, terminal):
    line = terminal.in_a_thread(terminal.read_line, "> ")
    pty.expect("> ")
    terminal.echo()
    terminal.noqiflush()
    assert {"-echo", "noflsh"} <= set(pty.stty("-a").split())
    pty.type("ab\r")
    assert result(pty, line) == "ab"
    assert {"echo", "noflsh"} <= set(pty.stty("-a").split())


def test_a_reader_waits_while_the_terminal_is_released(pty, terminal):
    keys = start_reading(terminal)
    with terminal.released():
        pty.type_ahead("for input()\r")
        assert result(pty, terminal.in_a_thread(terminal.read_event, 0.05)) is None
        for refused in (terminal.raw, terminal.query_cursor, terminal.read_event, terminal.read_line):
            with pytest.raises(termctl.TerminalError, match="released"):
                refused()
        assert pty.unread() == b"for input()\n"
    pty.type("k")
    assert result(pty, keys) == ["k"]


def test_the_wait_for_a_turn_counts_toward_the_timeout(pty, terminal):
    keys = start_reading(terminal)
    assert terminal.read_line(timeout=0.05, default="late") == "late"
    pty.type("k")
    assert result(pty, keys) == ["k"]


def test_the_event_loop_runs_during_another_threads_query(pty, terminal):
    answer = terminal.in_a_thread(terminal.query_cursor, DEADLINE)
    pty.expect(b"\x1b[c")
    with pytest.raises(asyncio.TimeoutError):
        asyncio.run(asyncio.wait_for(terminal.next_event(), 0.05))
    pty.type(b"".join(POSITION.values()))
    assert result(pty, answer) == (3, 4)


def test_a_mode_is_sent_each_time_that_it_is_asked_for(pty, terminal):
    pty.answers = ATTRIBUTES
    for _ in range(2):
        terminal.keypad()
        terminal.paste()
    pty.expect(SMKX, 2)
    pty.expect(b"\x1b[?2004h", 2)


READER = """
def read(terminal):
    terminal.cbreak(); terminal.noecho(); terminal.keypad()
    print("rea" "dy")
    while (name := terminal.read_event().name) != "q":
        print("got", name)
"""
HOSTS = {
    "opened in the main thread": "with termctl.Terminal() as t: in_a_thread(lambda: read(t))",
    "opened in the thread": "in_a_thread(lambda: read(termctl.Terminal()))",
}


@pytest.mark.parametrize("host", HOSTS.values(), ids=HOSTS)
def test_a_stop_while_another_thread_reads(pty, tmp_path, host):
    in_a_thread = (
        "def in_a_thread(work): thread = threading.Thread(target=work); thread.start(); thread.join()"
    )
    (tmp_path / "host.py").write_text(f"import termctl, threading\n{READER}\n{in_a_thread}\n{host}")
    pty.start_shell("bash")
    pty.type(f"{sys.executable} ~/host.py\r")
    pty.expect("ready\r\n")
    in_mode = pty.settings()
    for count in range(1, 6):
        pty.type("\x1a")
        pty.expect(PROMPT, count + 1)
        pty.type("fg\r")
        pty.until(lambda: pty.settings() == in_mode)
        pty.type("\x1b[A")
        pty.expect("got up", count)
    pty.type("q")
    pty.expect(PROMPT, 7)


def test_a_signal_that_another_thread_takes_waits_for_the_query(pty):
    program = start(
        pty,
        """
        threading.Thread(target=threading.Event().wait, daemon=True).start()
        termctl.Terminal().query_cursor(30)
        threading.Event().wait()
        """,
    )
    pty.expect(b"\x1b[c")
    os.kill(program.pid, signal.SIGTERM)
    pty.until(lambda: process_state(program.pid) == "S")
    pty.type(b"".join(POSITION.values()))
    assert (program.wait(), pty.unread()) == (-signal.SIGTERM, b"")
    pty.assert_restored()


@pytest.mark.parametrize(
    "in_child",
    [
        "sys.exit()",
        "1 / 0",
        "t.keypad(); t.close(); os._exit(0)",
        "os.abort()",
        "termctl.Terminal().keypad(); sys.exit()",
    ],
)
def test_a_child_never_affects_its_parents_terminal(pty, in_child):
    pty.answers = ATTRIBUTES
    pty.type_ahead("ab")
    program = start(
        pty,
        f"""
        import resource; resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with termctl.Terminal() as t:
            t.cbreak(); t.keypad(); t.mouse(); t.read_event()
            if os.fork() == 0:
                {in_child}
            os.wait()
            os.write(t.fileno(), b"marker")
            print(t.read_event().name, t.read_event(0.05), t.is_cbreak())
        """,
    )
    assert (program.wait(), program.stdout) == (0, "b None True\n")
    assert b"l" not in pty.output.partition(b"marker")[0]  # no mode was turned off
    pty.assert_restored()


def test_a_child_can_exit_though_its_parent_had_a_thread_reading(pty):
    code = """
        import warnings; warnings.simplefilter("ignore")
        with termctl.Terminal() as t:
            t.cbreak()
            waiting = threading.Event(); t._console.reader.before_waiting = waiting.set
            thread = threading.Thread(target=t.read_event, args=[1]); thread.start(); waiting.wait()
            if os.fork() == 0:
                sys.exit(7)
            print(os.waitstatus_to_exitcode(os.wait()[1])); thread.join()
        """
    assert printed_by(pty, code) == ["7"]


def test_hooks_that_are_chained_to_ours_run_once(pty):
    program = start(
        pty,
        """
        def chain(found, word):
            return lambda *arguments: (print(word), found(*arguments))
        with termctl.Terminal() as t:
            t.cbreak()
            sys.excepthook = chain(sys.excepthook, "exception")
            signal.signal(signal.SIGWINCH, chain(signal.getsignal(signal.SIGWINCH), "resize"))
        termctl.Terminal().cbreak()
        signal.raise_signal(signal.SIGWINCH)
        1 / 0
        """,
    )
    assert (program.wait(), program.stdout) == (1, "resize\nexception\n")
    assert program.stderr.count("ZeroDivisionError") == 1
    pty.assert_restored()


def test_read_key_in_a_loop_leaves_no_trace_but_one_guardian(pty):
    require("ps")
    require_linux()
    pty.type_ahead("k" * 50)
    code = """
        import ctypes, subprocess
        ctypes.CDLL(None).prctl(36, 1)  # PR_SET_CHILD_SUBREAPER: orphans come to us, as they do to process 1
        def state():
            handlers = [signal.getsignal(number) for number in signal.valid_signals()]
            return handlers, sys.excepthook, signal.set_wakeup_fd(-1), signal.pthread_sigmask(0, [])
        forks, before, descriptors = [], state(), len(os.listdir("/dev/fd"))
        os.register_at_fork(before=lambda: forks.append(1))
        names = {termctl.read_key().name for _ in range(50)}
        print(names, forks, state() == before, len(os.listdir("/dev/fd")) - descriptors)
        print(*subprocess.getoutput(f"ps --ppid {os.getpid()} -o comm= | grep -v ^sh").split())
        """
    assert printed_by(pty, code) == ["{'k'} [] True 1", "tty-guardian"]


GUARDIAN = """
    import ctypes, subprocess
    ctypes.CDLL(None).prctl(36, 1)  # so that the guardian is our child, and easy to find
    def guardian():
        return int(subprocess.check_output(["pgrep", "-P", str(os.getpid())]).split()[-1])
"""


@pytest.mark.parametrize(
    "prelude", ["", "sys.frozen = True", "sys.executable = None", "os.environ['PYTHONHOME'] = '/no'"]
)
def test_one_guardian_restores_every_terminal(pty, prelude):
    with type(pty)() as other:
        code = f"""
            {prelude}
            termctl.read_key(0)
            termctl.Terminal().raw(); termctl.Terminal({other.path!r}).raw()
            os.kill(os.getpid(), 9)
            """
        assert start(pty, code).wait() == -9
        pty.until(lambda: (pty.settings(), other.settings()) == (pty.initial, other.initial))


def test_the_guardian_lets_go_of_a_closed_terminal_and_goes_at_exit(pty):
    require("pgrep")
    require_linux()
    program = start(pty, GUARDIAN + "    termctl.read_key(0); print(guardian()); input()")
    guardian = int(program.wait_for_lines(1)[0])
    pty.until(lambda: pty.path not in open_files(guardian))
    pty.type("\r")
    assert program.wait() == 0
    pty.until(lambda: process_state(guardian) is None)


def test_a_guardian_that_was_killed_is_replaced(pty):
    require("pgrep")
    require_linux()
    code = """
    termctl.read_key(0); os.kill(guardian(), 9); os.wait()
    termctl.Terminal().raw(); os.kill(os.getpid(), 9)"""
    assert start(pty, GUARDIAN + code).wait() == -9
    pty.until(lambda: pty.settings() == pty.initial)


def test_a_call_inside_an_open_terminal_keeps_its_modes(pty):
    pty.type_ahead("a\r")
    pty.answers = ATTRIBUTES
    code = """
        with termctl.Terminal() as t:
            t.raw(); t.paste()
            print(termctl.read_line(), t.is_raw())
        """
    assert printed_by(pty, code) == ["a True"]
    assert pty.output.count(b"\x1b[?2004h") == pty.output.count(b"\x1b[?2004l") == 1


@pytest.mark.parametrize(
    "order", ["with termctl.Terminal() as t: trio.run(main, t)", "trio.run(open_inside)"]
)
def test_under_trio(pty, order):
    pty.type_ahead("k")
    code = f"""
        import trio, warnings
        warnings.simplefilter("error")
        async def main(t):
            t.cbreak()
            with trio.open_signal_receiver(signal.SIGUSR1, signal.SIGTERM) as signals:
                print((await trio.to_thread.run_sync(t.read_event)).name)
                threading.Timer(0, signal.raise_signal, [signal.SIGTERM]).start()
                print(await anext(signals))
        async def open_inside():
            with termctl.Terminal() as t:
                await main(t)
        {order}
        """
    assert printed_by(pty, code) == ["k", "15"]
