"""A command inside a hold, or inside another command's `-- CMD`."""

import os
import signal
import subprocess
import sys

import pytest

from tests.support.pty import ATTRIBUTES, PROMPT, RMKX, SMKX
from tests.support.scripts import SHELLS, Scripts
from tests.support.tools import children, process_state, require

PASTE_ON, PASTE_OFF = b"\x1b[?2004h", b"\x1b[?2004l"
# The ways to have OPTIONS in force around the script BODY.
AROUND = {
    "hold": 'eval "$(termctl hold {options})"\n{body}',
    "hold, and a child script": "eval \"$(termctl hold {options})\"\nsh -c '{body}'",
    "program": "termctl {mode} {options} -- sh -c '{body}'",
}
each_outer_command = pytest.mark.parametrize("around", AROUND.values(), ids=AROUND)


@pytest.fixture
def bash(pty, tmp_path):
    pty.answers = ATTRIBUTES
    return Scripts(pty, SHELLS["bash"], tmp_path)


def script(around, options, body):
    is_raw = "--raw" in options and "{mode}" in around
    mode, options = ("raw", options.replace("--raw", "")) if is_raw else ("cbreak", options)
    return around.format(mode=mode, options=options, body=body)


def is_on(output, on, off):
    return output.rfind(on) > output.rfind(off)


@each_outer_command
@pytest.mark.parametrize("reader", ["read-line", "read-key --accept enter"])
@pytest.mark.parametrize(
    ("before", "options", "flags"),
    [
        ("ixon", "--no-signals", "-isig ixon"),
        ("ixon", "--raw", "-isig -ixon"),
        ("-ixon", "--no-signals", "-isig -ixon"),
    ],
)
def test_a_read_leaves_signal_keys_and_flow_control_as_they_are(bash, around, reader, before, options, flags):
    pty = bash.pty
    pty.stty(before)
    program = bash.start(script(around, options, f"termctl {reader} --prompt ready"))
    pty.expect("ready")
    assert set(flags.split()) <= set(pty.stty("-a").split())
    pty.type("\x03\r")
    assert program.wait() == 0


def test_cbreak_inside_a_raw_hold_brings_back_only_what_was_on(bash):
    bash.pty.stty("-ixon")
    program = bash.start('eval "$(termctl hold --raw)"\ntermctl read-key --cbreak --prompt ready')
    bash.pty.expect("ready")
    assert {"isig", "-ixon"} <= set(bash.pty.stty("-a").split())
    bash.pty.type("k")
    assert program.wait() == 0


@pytest.mark.parametrize("reader", ["read-key", "read-line"])
@pytest.mark.parametrize(
    "text",
    [
        "{}",
        "termctl cooked -- sh -c '{}'",
        'eval "$(termctl hold)"; {}',
        "eval \"$(termctl hold --raw)\"; termctl release -- sh -c '{}'",
    ],
)
def test_ctrl_c_interrupts_a_read_on_a_terminal_that_was_left_raw(bash, text, reader):
    program = bash.start(text.format(f"stty raw; termctl {reader} --prompt ready"))
    bash.pty.expect("ready")
    bash.pty.type("\x03")
    assert program.wait() in (-signal.SIGINT, 130)


def test_pythons_cbreak_leaves_the_holds_choices(bash):
    bash.pty.stty("-ixon")
    code = "import os, termctl; t = termctl.Terminal(); t.raw(); t.cbreak(); os.system('stty -a')"
    program = bash.start(f'eval "$(termctl hold --no-signals)"; {sys.executable} -c "{code}"')
    program.wait()
    assert {"-isig", "-ixon", "icrnl"} <= set(program.stdout.split())


def test_ctrl_z_just_behind_a_key_stops_the_script(bash):
    pty = bash.pty
    pty.start_shell("dash")
    pty.type(" ".join(bash.write('echo "got $(termctl read-key --paste)."')) + "\r")
    pty.expect(PASTE_ON)
    pty.type("a\x1a")
    pty.expect("Stopped")
    pty.type("fg\r")
    pty.expect("got a.")


@each_outer_command
@pytest.mark.parametrize(
    "inner",
    [
        "termctl cbreak --keypad -- true",
        "termctl cbreak --no-keypad -- true",
        "termctl cooked -- tput rmkx",
        "termctl cooked -- false || :",
        "termctl trace --log /dev/null -- tput rmkx >/dev/tty",
        "termctl read-key --keypad --timeout 0 || :",
        f'{sys.executable} -c "import termctl; termctl.Terminal().keypad()"',
        f'{sys.executable} -c "import termctl.curses as c; c.wrapper(id)" >/dev/tty',
    ],
)
def test_the_outer_keypad_mode_stays_on(bash, around, inner):
    bash.start(script(around, "--keypad", f"{inner}; echo after >/dev/tty")).wait()
    before, marker, after = bash.pty.output.partition(b"after")
    assert (marker, is_on(before, SMKX, RMKX), RMKX in after) == (b"after", True, True)
    bash.assert_nothing_is_left()


def test_a_hold_does_not_serve_a_read_through_a_command_that_is_inside_it(bash):
    inner = 'eval "$(termctl hold)"; termctl release; termctl read-key --keypad --timeout 0; echo after'
    bash.start(f"eval \"$(termctl hold)\"\ntermctl cbreak --keypad -- bash -c '{inner}' >/dev/tty").wait()
    before, marker, _ = bash.pty.output.partition(b"after")
    assert (marker, is_on(before, SMKX, RMKX)) == (b"after", True)


def test_a_command_that_fails_is_cleaned_up_after(tmux):
    tmux.enter(r"""termctl cooked -- sh -c 'printf "\033[?1000h\033[?25l"; exit 255'; echo "status $?" """)
    tmux.expect("status 255")
    assert (tmux.show("mouse_any_flag"), tmux.show("cursor_flag")) == ("0", "1")
    assert "termctl cooked" in tmux.screen()


def test_nothing_is_sent_for_a_command_that_cannot_start(pty):
    assert (pty.run("cooked", "--", "nosuch").status, pty.output) == (127, b"")


def test_a_command_runs_even_with_nowhere_to_put_its_record(pty):
    code = "import os; from termctl.cli import main; os.access = lambda *_: False; main()"
    assert pty.start(sys.executable, "-c", code, "raw", "--", "true").wait() == 0


@pytest.mark.parametrize(
    "text",
    [
        "x=$(termctl read-line --prompt rea''dy)",
        "x=$(termctl read-key --paste --prompt rea''dy)",
        "eval \"$(termctl hold)\"; termctl read-line --var x --prompt rea''dy",
        "eval \"$(termctl hold --paste)\"; sh -c 'termctl read-key --prompt rea''dy'",
        f'{sys.executable} -c \'import termctl; termctl.read_line("rea" "dy")\'; :',
    ],
)
def test_at_ctrl_z_our_modes_are_off_before_the_shell_has_the_terminal(bash, text):
    pty = bash.pty
    pty.start_shell("bash")
    pty.type(f'TMPDIR="{bash.temporary}" {" ".join(bash.write(text))}\r')
    pty.expect("ready", 2)
    for _ in range(10):
        pty.until(lambda: is_on(pty.output, PASTE_ON, PASTE_OFF) and "susp = <undef>" in pty.stty("-a"))
        pty.output.clear()
        pty.type("\x1a")
        pty.expect(PROMPT)
        ours, _, shells = pty.output.partition(b"Stopped")
        assert (PASTE_OFF in ours, PASTE_OFF in shells) == (True, False)
        pty.type("fg\r")
        pty.expect(PASTE_ON, 2)
    pty.type("\r")
    pty.expect(PROMPT, 2)


@pytest.mark.parametrize(
    "inner", ["raw --no-keypad -- sh -c 'echo ready; head -c 1'", "read-key --raw --prompt ready"]
)
def test_an_inner_command_that_outlives_the_hold_does_not_bring_it_back(bash, inner):
    pty = bash.pty
    text = f'eval "$(termctl hold --keypad)"\ncommand termctl {inner} >&2; :'
    program = bash.start(text, controlling=False, stderr=pty.slave)
    pty.expect("ready")
    (command,) = children(program.pid)
    program.process.kill()
    pty.until(lambda: not bash.helpers())
    pty.type("k")
    pty.until(lambda: process_state(command) is None)
    pty.assert_restored()


def test_an_inner_command_that_ends_during_the_holds_own_end(bash):
    pty = bash.pty
    pty.answers = {}  # so that the hold's last query takes a while
    text = "eval \"$(termctl hold --mouse)\"\ncommand termctl cbreak -- sh -c 'echo ready; exec sleep 100'; :"
    program = bash.start(text, controlling=False)
    program.wait_for_lines(1)
    (command,) = children(program.pid)
    program.process.terminate()
    pty.expect(b"\x1b[c")
    os.kill(command, signal.SIGTERM)
    pty.until(lambda: process_state(command) is None)
    bash.assert_nothing_is_left()
    pty.assert_restored()
    assert not is_on(pty.output, b"\x1b[?1000h", b"\x1b[?1000l")


def test_kill_9_also_undoes_what_the_killed_program_had_set(bash):
    program = bash.start(
        "termctl cbreak -- sh -c 'stty raw -echo; echo $PPID; exec sleep 100' || :; sleep 100"
    )
    os.kill(int(program.wait_for_lines(1)[0]), signal.SIGKILL)
    bash.pty.until(lambda: bash.pty.settings() == bash.pty.initial)


# As an editor does, it restores the driver before it stops, and sets its mode again when it goes on.
EDITOR = """
import os, signal, termios, tty
found = termios.tcgetattr(0)
def edit():
    tty.setraw(0, termios.TCSANOW); os.write(1, b"editing")
    os.read(0, 1); termios.tcsetattr(0, termios.TCSANOW, found)
for _ in range(5):
    edit(); os.kill(0, signal.SIGTSTP)
"""


def test_after_fg_a_program_keeps_the_mode_that_it_has_set(bash, tmp_path):
    require("ps")
    pty = bash.pty
    (tmp_path / "editor.py").write_text(EDITOR)
    pty.start_shell("bash")
    pty.type(f"termctl cbreak --no-echo -- termctl cooked --echo -- {sys.executable} ~/editor.py\r")
    for count in range(1, 6):
        pty.expect("editing", count)
        job = subprocess.getoutput(f"ps -t {pty.path} -o pid=").split()
        pty.until(lambda job=job: all(process_state(int(pid)) in ("S", None) for pid in job))
        assert not pty.is_cooked()
        pty.type("z")
        pty.expect(PROMPT, count + 1)
        pty.type("fg\r")


def test_doctor_does_not_take_the_holds_modes_for_faults(tmux, tmp_path):
    (tmp_path / "script").write_text(
        'eval "$(termctl hold --raw --keypad --mouse)"; termctl doctor --format json'
    )
    tmux.enter("bash ~/script > ~/report; echo e''nd")
    tmux.expect("\nend\n")
    assert "left behind" not in (tmp_path / "report").read_text()
    assert "findings" in (tmp_path / "report").read_text()


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_when_the_whole_nest_is_killed_the_outer_command_restores_last(bash, number):
    pty = bash.pty
    inner = "termctl raw --no-keypad -- sh -c 'echo ready; exec sleep 100'"
    for _ in range(5):
        program = bash.start(
            f'eval "$(termctl hold --keypad --mouse)"\n{inner}', controlling=False, stdin=pty.slave
        )
        program.wait_for_lines(1)
        (command,) = children(program.pid)
        others = children(command)
        os.killpg(program.pid, number)
        bash.assert_nothing_is_left()
        pty.until(lambda others=others: not any(map(process_state, others)))
        pty.assert_restored()
        assert not is_on(pty.output, b"\x1b[?1000h", b"\x1b[?1000l")
