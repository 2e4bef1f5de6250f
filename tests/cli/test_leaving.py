"""Every way out gives the terminal back."""

import fcntl
import os
import random
import resource
import select
import signal
import sys
import termios
import time

import pytest

from termctl.tty.system.signals import FATAL
from tests.support.pty import ATTRIBUTES, PROMPT, RMKX, SMKX, Pty
from tests.support.tools import assert_one_line, children, open_files, process_state, require_linux, termctl

REPORTS = ["--protocol", "kitty", "--mouse", "--paste", "--focus"]
LAST_REPORT = b"\x1b[?1004h"
SWITCHES = {b"\x1b[>5u": b"\x1b[<u"} | {
    b"\x1b[?%dh" % mode: b"\x1b[?%dl" % mode for mode in (1000, 1002, 1006, 2004, 1004)
}
COMMANDS = {
    "watch-keys": ["watch-keys"],
    "read-key": ["read-key"],
    "program": ["raw", "--no-echo", "--keypad", "--", "sleep", "600"],
}
each_command = pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)


@pytest.fixture(autouse=True)
def _no_core_files():
    resource.setrlimit(resource.RLIMIT_CORE, (0, resource.getrlimit(resource.RLIMIT_CORE)[1]))


def assert_reports_off(pty, times=1):
    for on, off in SWITCHES.items():
        assert pty.output.count(on) == pty.output.count(off) == times
        assert pty.output.rfind(off) > pty.output.rfind(on)


@each_command
@pytest.mark.parametrize(
    "number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT, signal.SIGUSR1]
)
def test_a_fatal_signal_is_raised_again_after_the_restore(pty, command, number):
    program = pty.start_reader(*command)
    helpers = children(program.pid)
    os.kill(program.pid, number)
    assert (program.wait(), program.stderr) == (-number, "")
    pty.assert_restored()
    assert not any(map(process_state, helpers))


def test_signals_at_random_moments(request):
    generator = random.Random(20)
    commands = [
        ["read-key", "--keypad", "--timeout", "0.01"],
        ["watch-keys", "--timeout", "0.01", *REPORTS],
        ["raw", "--keypad", "--", "sleep", "0.01"],
    ]
    durations = []
    for command in commands:
        with Pty() as pty:
            pty.answers = ATTRIBUTES
            start = time.monotonic()
            pty.run(*command)
            durations.append(time.monotonic() - start)
    caught_in_mode = 0
    runs = request.config.getoption("--signal-runs")
    for run in range(runs):
        index = generator.randrange(len(commands))
        with Pty() as pty:
            pty.answers = ATTRIBUTES
            program = pty.start("termctl", *commands[index])
            moment = time.monotonic() + generator.uniform(0, durations[index])
            while time.monotonic() < moment:
                pty.pump(0.0002)
            program.process.send_signal(FATAL[run % len(FATAL)])
            caught_in_mode += program.wait() < 0 and SMKX in pty.output
            pty.assert_restored()
            # After a program that died, all is switched off, whether or not it was on.
            own = pty.output.partition(b"\x1b[?1049h")[0]
            assert all(own.count(on) == own.count(off) for on, off in SWITCHES.items())
    print(f"\n{runs} runs restored; {caught_in_mode} died after changing the terminal")
    assert caught_in_mode


def test_an_ignored_signal_stays_ignored(pty):
    program = pty.start("sh", "-c", "trap '' HUP; exec termctl read-key")
    pty.wait_until_uncooked()
    os.kill(program.pid, signal.SIGHUP)
    pty.type("k")
    assert (program.wait(), program.stdout) == (0, "k\n")


def test_an_exception_is_printed_after_the_restore(pty):
    fault = "from termctl.cli import main\nfrom termctl.cli.views import printer\n"
    fault += "printer.Printer._pieces = None; main()"
    program = pty.start(sys.executable, "-c", fault, "watch-keys", "--format", "name", on_screen=True)
    pty.expect(SMKX)
    pty.type("k")
    assert program.wait() == 1
    pty.assert_restored()
    assert pty.output.index(RMKX) < pty.output.index(b"TypeError")


def test_a_full_disk_is_one_line(pty):
    with open("/dev/full", "wb") as full:
        program = pty.start_reader("watch-keys", stdout=full)
    pty.type("k")
    assert program.wait() == 3
    assert_one_line(program.stderr, "No space")
    pty.assert_restored()


@pytest.mark.parametrize("command", ["watch-keys", "read-key"])
def test_a_closed_pipe_is_noticed_without_a_key(pty, command):
    program = pty.start_reader(command)
    program.close_stdout()
    assert (program.wait(), program.stderr) == (-signal.SIGPIPE, "")
    pty.assert_restored()


def test_a_signal_ends_it_while_its_reader_is_stuck(pty):
    reading, writing = os.pipe()
    fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, 4096)
    program = pty.start_reader("watch-keys", "--format", "json", stdout=writing)
    pty.type("k" * 500)
    pty.until(lambda: not select.select([], [writing], [], 0)[0] and process_state(program.pid) == "S")
    program.process.terminate()
    assert program.wait() == -signal.SIGTERM
    pty.assert_restored()
    os.close(reading)
    os.close(writing)


def test_output_stopped_by_ctrl_s_does_not_hold_up_the_restore(pty):
    program = pty.start_reader("read-key", "--keypad")
    pty.type("\x13k")
    assert (program.wait(), program.stdout) == (0, "k\n")
    pty.assert_restored()


@pytest.mark.parametrize("command", [["watch-keys"], ["read-key", *REPORTS], ["halfdelay", "1"]])
@pytest.mark.parametrize("controlling", [True, False])
def test_a_hangup(pty, command, controlling):
    program = pty.start_reader(*command, controlling=controlling)
    pty.hang_up()
    assert program.wait() in ((3, -signal.SIGHUP) if controlling else (3,))
    if not controlling:
        assert_one_line(program.stderr, "hung up")


@each_command
@pytest.mark.parametrize("kill", [os.kill, os.killpg])
def test_kill_9(pty, command, kill):
    program = pty.start_reader(*command)
    helpers = pty.until(
        lambda: len(found := children(program.pid)) == (4 if "--" in command else 1) and found
    )
    pty.until(lambda: process_state(program.pid) == "S")
    kill(program.pid, signal.SIGKILL)
    pty.until(lambda: not any(map(process_state, helpers)))
    pty.assert_restored()


def test_the_guardian_holds_no_stdio_and_undoes_reports(pty):
    require_linux()
    program = pty.start_reader("watch-keys", *REPORTS, ready=LAST_REPORT)
    (guardian,) = children(program.pid)
    pty.until(lambda: not any(name.startswith("pipe:") for name in open_files(guardian)))
    program.process.kill()
    pty.until(lambda: process_state(guardian) is None)
    pty.assert_restored()
    assert_reports_off(pty)


def test_the_guardian_leaves_a_driver_that_someone_else_has_set(pty):
    program = pty.start_reader("watch-keys")
    (guardian,) = children(program.pid)
    pty.stty("isig", "lnext", "undef")
    theirs = pty.settings()
    program.process.kill()
    pty.until(lambda: process_state(guardian) is None)
    pty.expect(RMKX)
    assert pty.settings() == theirs


def test_the_prompt_edits_lines_after_kill_9(tmux):
    at_prompt = tmux.stty()
    tmux.enter("termctl watch-keys --mouse")
    tmux.until(lambda: tmux.show("mouse_any_flag") == "1")
    (pid,) = children(int(tmux.show("pane_pid")))
    os.kill(pid, signal.SIGKILL)
    tmux.expect(PROMPT.strip(), 2)
    tmux.until(lambda: tmux.show("mouse_any_flag") == tmux.show("keypad_cursor_flag") == "0")
    assert tmux.stty() == at_prompt
    tmux.keys("echo ac", "Left", "b", "Enter")
    tmux.expect("\nabc\n")


@pytest.mark.parametrize("first_to_go", [0, 1])
@pytest.mark.parametrize("second", ["read-key", "watch-keys"])
def test_overlapping_readers(pty, first_to_go, second):
    readers = [pty.start_reader("read-key", controlling=False)]
    readers.append(pty.start("termctl", second, "--format=name", controlling=False))
    pty.until(
        lambda: open_files(readers[1].pid).count(pty.path) == 2 and process_state(readers[1].pid) == "S"
    )
    readers[first_to_go].process.terminate()
    readers.pop(first_to_go).wait()
    pty.until(lambda: not pty.is_cooked())
    pty.type("k")
    assert readers[0].wait_for_lines(1) == ["k"]
    readers[0].process.terminate()
    readers[0].wait()
    pty.assert_restored()


@pytest.mark.parametrize("shell", ["dash", "bash", "zsh"])
@pytest.mark.parametrize(
    "command", ["cbreak --format name", "read-key --keypad", "cbreak --no-echo --keypad -- head -c 1"]
)
def test_ctrl_z_bg_and_fg(pty, shell, command):
    saved = pty.stty("-g").strip()
    pid = pty.start_shell(shell).pid
    pty.type(f"termctl {command}\r")
    pty.expect(SMKX)
    in_mode = pty.settings()
    (job,) = children(pid)
    pty.until(lambda: len(children(job)) == (4 if "-- " in command else 1))
    pty.type("\x1a")
    pty.expect(PROMPT, 2)
    assert RMKX in pty.output
    if shell == "dash":  # it repairs nothing itself
        assert pty.settings() == pty.initial
    pty.command("bg")
    pty.until(lambda: process_state(job) == "T")
    pty.command("jobs")
    assert pty.output.count(SMKX) == 1
    pty.type("fg\r")
    pty.expect(SMKX, 2)
    assert pty.settings() == in_mode
    prompts = pty.output.count(PROMPT.encode())
    pty.type("\x03")
    pty.expect(PROMPT, prompts + 1)
    assert saved in pty.command("stty -g")
    assert pty.output.rfind(RMKX) > pty.output.rfind(SMKX)


def test_reports_are_undone_across_a_suspend_under_the_kitty_protocol(pty):
    pty.answers = ATTRIBUTES
    pty.start_shell("dash")
    pty.type(f"termctl cbreak {' '.join(REPORTS)}\r")
    pty.expect(LAST_REPORT)
    pty.type("\x1b[122;5u")
    pty.expect(PROMPT, 2)
    assert_reports_off(pty)
    pty.assert_restored()
    pty.type("fg\r")
    pty.expect(LAST_REPORT, 2)
    pty.type("\x1b[99;133u")
    pty.expect(PROMPT, 3)
    assert "status 130" in pty.command("echo status $?")
    assert_reports_off(pty, 2)
    pty.assert_restored()


def test_a_key_met_while_stopping_is_reported_afterwards(pty):
    pty.answers = {b"\x1b[c": b"z\x1b[?62c"}
    shell = pty.start_shell("dash")
    pty.type("termctl read-key --mouse --format hex\r")
    pty.expect(b"\x1b[?1006h")
    pty.until(lambda: process_state(children(shell.pid)[0]) == "S")
    pty.type("\x1a")
    pty.expect(PROMPT, 2)
    pty.answers = ATTRIBUTES
    pty.type("fg\r")
    pty.expect("7a\r\n")


def test_sigstop_and_sigcont_enter_the_modes_again_once(pty):
    pty.answers = ATTRIBUTES
    program = pty.start_reader("watch-keys", *REPORTS, ready=LAST_REPORT)
    in_mode = pty.settings()
    os.kill(program.pid, signal.SIGSTOP)
    pty.until(lambda: process_state(program.pid) == "T")
    termios.tcsetattr(pty.slave, termios.TCSANOW, pty.initial)
    os.kill(program.pid, signal.SIGCONT)
    pty.expect(LAST_REPORT, 2)
    assert pty.settings() == in_mode
    pty.type("\x03\x03")
    assert program.wait() == 0
    pty.assert_restored()
    assert_reports_off(pty, 2)


def test_late_reports_are_drained_and_late_presses_are_printed(pty):
    pty.answers = {b"\x1b[c": b"\x1b[113;1:3u\x1b[<0;1;1mz\x1b[?62c"}
    program = pty.start_reader(
        "watch-keys", "--protocol=kitty-all", "--until=q", "--format=name", ready=b"\x1b[>31u"
    )
    pty.type("\x1b[113u")
    assert (program.wait(), program.stdout) == (0, "q\nz\n")
    assert pty.unread() == b""


def test_no_query_is_sent_when_no_report_was_on(pty):
    pty.run("watch-keys", "--timeout", "0")
    assert pty.output == SMKX + RMKX


@pytest.mark.parametrize(
    "command", ["watch-keys", "read-key", "raw on", "cbreak -- true", "reset", "flush", "typeahead-test"]
)
def test_a_change_from_the_background_is_refused(pty, command):
    program = pty.start("bash", "-mc", f"termctl {command} 2>&1 & wait $!; echo $?", stderr=pty.slave)
    program.wait()
    message, status = program.stdout.splitlines()
    assert status == "3"
    assert_one_line(message + "\n", "background")
    assert SMKX not in pty.output
    pty.assert_restored()


@pytest.mark.parametrize(
    "command", ["status --is cooked", "save", "doctor", "typeahead-test --check; [ $? = 1 ]"]
)
def test_a_query_works_from_the_background(pty, command):
    assert pty.start("bash", "-mc", f"(termctl {command}) & wait $!", stderr=pty.slave).wait() == 0
    assert b"\x1b" not in pty.output


@pytest.mark.parametrize(
    "command", ["watch-keys", "read-key", "raw on", "echo -- true", "status", "save", "doctor"]
)
def test_no_terminal(command):
    result = termctl(*command.split())
    assert (result.returncode, result.stdout) == (3, b"")
    assert_one_line(result.stderr, "no terminal", "--tty")


def test_ctrl_z_while_the_program_is_still_being_looked_for(pty):
    pid = pty.start_shell("dash").pid
    pty.type("PATH=$PATH:$(yes /no | head -n 20000 | tr '\\n' :). termctl keypad -- missing\r")
    pty.expect(SMKX)
    (job,) = children(pid)
    pty.until(lambda: len(children(job)) == 4 or pty.output.count(PROMPT.encode()) == 2)
    pty.type("\x1a")
    pty.expect(PROMPT, 2)


def test_ctrl_c_as_the_program_starts_is_not_lost():
    for _ in range(25):
        with Pty() as pty:
            program = pty.start("termctl", "keypad", "--", "sleep", "100")
            select.select([pty.master], [], [], 30)  # the keypad goes on just before the program starts
            os.write(pty.master, b"\x03")
            assert program.wait() == -signal.SIGINT
