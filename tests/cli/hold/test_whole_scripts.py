"""--var, release -- CMD, and full screens."""

import contextlib
import os
import signal
import subprocess
import time

import pytest

from tests.support.pty import ATTRIBUTES, PROMPT
from tests.support.scripts import HOLD
from tests.support.tools import assert_one_line, process_state, termctl, until

ENTER, LEAVE = b"\x1b[?1049h\x1b[?25l", b"\x1b[?25h\x1b[?1049l"
FULL_SCREEN = 'eval "$(termctl hold --alt-screen --hide-cursor)"'


def test_values_stay_text(scripts):
    script = f"""{HOLD}; echo ready; IFS=' .#'
        while termctl read-key --var key --text-var=text && [ "$key" != q ]; do
            printf '%s|%s|\\n' "$key" "$text"
        done"""
    paste = "$(echo x) `y` '\"\\ ; * \x01"
    _, printed = scripts.run(script, f"\x1b[A '\\é\x1b[200~{paste}\x1b[201~q")
    assert printed[1:] == ["up||", "space| |", "'|'|", "\\|\\|", "é|é|", f"paste|{paste[:-1]}^A|"]


def test_a_timeout_empties_the_variable_and_a_default_fills_it(scripts):
    script = f"""{HOLD}; key=old
        termctl read-key --var key --timeout 0.06 || echo "$? [$key]"
        inner() {{ termctl read-key --var key --timeout 0 --default y; }}; inner; echo "$key"
        termctl read-key --var key --timeout 0 --default n --term vt100; echo "$key"
        termctl read-key --var 'a;b' 2>/dev/null || echo "$? $key"
        termctl read-key --var key --help | head -n 1"""
    assert scripts.run(script) == (0, ["1 []", "y", "n", "2 n", "Usage: termctl read-key [OPTIONS]"])


def test_a_key_that_came_with_another_is_the_next_one(bash):
    script = f'{HOLD}; echo ready; for _ in 1 2; do termctl read-key --var key; echo "$key."; done'
    assert bash.run(script, b"\xc3\x1b[A")[1] == ["ready", "invalid.", "up."]


@pytest.mark.parametrize("flag", ["--var", "--text-var"])
def test_variables_need_a_hold(flag):
    result = termctl("read-key", flag, "key")
    assert result.returncode == 2
    assert_one_line(result.stderr, flag, HOLD)


@pytest.mark.parametrize("name", ["TERM", "ALRM", "WINCH", "USR1"])
def test_a_trap_runs_at_once_and_the_wait_goes_on(scripts, name):
    script = f"""exec 9>&1; IFS=:
        {HOLD}
        trap 'termctl typeahead-test --check || echo "trapped $IFS $(stty size)" >&9' {name}
        termctl read-key --var key
        echo $key"""
    program = scripts.start(script)
    scripts.wait_for_request()
    for count, send in enumerate([os.kill, os.killpg] * 6, 1):
        scripts.wait_until_idle(program)
        send(program.pid, getattr(signal, f"SIG{name}"))
        program.wait_for_lines(count)
    scripts.pty.type("k")
    assert (program.wait(), program.stdout, program.stderr) == (0, "trapped : 24 80\n" * 12 + "k\n", "")


@pytest.mark.parametrize("action", ["break", "continue"])
def test_a_trap_that_leaves_a_loop_ends_the_read(scripts, action):
    script = f"""{HOLD}; trap '{action} 2>/dev/null' INT
        for _ in 1; do termctl read-key --var key --prompt ready || :; done; echo after"""
    program = scripts.start(script)
    scripts.pty.expect("ready")
    scripts.pty.type_after(0.2, b"\x03")  # the wait is part of the input
    program.wait()
    assert program.stdout == "after\n"


@pytest.mark.parametrize("pause", [0, 0.2])
@pytest.mark.parametrize(
    ("action", "status", "printed"), [("exit 7", 7, ""), ("return 5", 3, "130\n"), ("return 0", 3, "130\n")]
)
def test_a_trap_that_exits_or_returns_during_a_read(scripts, action, status, printed, pause):
    script = f"set +e; {HOLD}\ntrap '{action}' TERM\ntermctl read-key --var key || echo $?\nexit 3"
    program = scripts.start(script)
    scripts.wait_for_request()
    time.sleep(pause)  # the pause is part of the input: a long wait takes another path
    scripts.wait_until_idle(program)
    program.process.terminate()
    with contextlib.suppress(subprocess.TimeoutExpired):
        program.process.wait(2)
    if scripts.requests():  # the trap ran between two waits, where its `return` leaves only a small step
        program.process.terminate()
    assert (program.wait(), program.stdout) == (status, printed)


def test_too_few_descriptors_is_one_line(bash):
    program = bash.start(f"ulimit -n 24; {HOLD}")
    assert program.wait() == 3
    assert_one_line(program.stderr, "Too many open files")


def test_no_key_is_lost_in_a_storm_of_signals(scripts):
    script = f"""{HOLD}; trap : USR1; echo ready
        while termctl read-key --var key && [ $key != q ]; do word=${{word-}}$key; done
        trap '' USR1; echo $word"""
    program = scripts.start(script)
    scripts.wait_for_request()
    for letter in "abcdefghij" * 10:
        scripts.pty.type(letter)
        for _ in range(3):
            scripts.pty.pump(0.0001)
            if "zsh" in scripts.shell:  # a trap that interrupts zsh's own work can corrupt any short word
                until(lambda: process_state(program.pid) == "S", step=lambda: None)
            os.kill(program.pid, signal.SIGUSR1)
    scripts.pty.type("q")
    assert (program.wait(), program.stdout.split(), program.stderr) == (0, ["ready", "abcdefghij" * 10], "")


def test_release_runs_a_command_with_the_terminal_as_it_was(scripts):
    scripts.pty.answers = ATTRIBUTES
    script = """before=$(stty -g)
        eval "$(termctl hold --alt-screen --hide-cursor --mouse)"
        look() { [ "$(stty -g)" = "$before" ] && echo "as it was: $1"; return 4; }
        termctl release -- look 'a b' || echo "status $?"
        termctl status --is cbreak
        termctl release -- sh -c 'echo ready; exit 0'
        termctl release -- read -r name
        termctl read-key --timeout 0 || echo "$name"
        termctl release -- nosuch 2>/dev/null || echo "status $?"
    """
    program = scripts.start(script)
    scripts.pty.expect(LEAVE, 3)
    scripts.pty.until(scripts.pty.is_cooked)
    scripts.pty.type("ax\x7fb\r")
    assert (program.wait(), program.stderr) == (0, "")
    assert program.stdout.splitlines() == ["as it was: a b", "status 4", "ready", "ab", "status 127"]
    output = scripts.pty.output
    assert [output.count(one) for one in (ENTER, LEAVE, b"\x1b[?1000h", b"\x1b[?1000l")] == [5] * 4
    scripts.pty.assert_restored()


def test_release_with_no_hold_just_runs_the_command():
    assert termctl("release", "--", "sh", "-c", "exit 5").returncode == 5
    assert termctl("release", "--", "nosuch").returncode == 127
    assert termctl("release", "--").returncode == 2


def test_ctrl_z_in_a_released_command_does_not_bring_the_hold_back(bash):
    pty = bash.pty
    command = bash.write(f"{FULL_SCREEN}\ntermctl release -- sh -c 'echo in''side; head -n 1; stty -a'")
    pty.start_shell("bash")
    pty.type(f'TMPDIR="{bash.temporary}" {" ".join(command)}\r')
    pty.expect("inside")
    pty.type("\x1a")
    pty.expect(PROMPT, 2)
    pty.type("fg\r")
    pty.until(lambda: pty.is_cooked() and pty.output.count(b"/script") == 3)
    pty.type("line\r")
    pty.expect(PROMPT, 3)
    assert (b" icanon" in pty.output, pty.output.count(ENTER)) == (True, 2)


def test_a_request_with_reports_keeps_the_picture_and_fg_asks_for_a_new_one(bash):
    pty = bash.pty
    pty.answers = ATTRIBUTES
    script = (
        f"{FULL_SCREEN}\ntermctl read-key --mouse --timeout 0.01 || echo no'ne'\ntermctl read-key --resize"
    )
    pty.start_shell("bash")
    pty.type(f'TMPDIR="{bash.temporary}" {" ".join(bash.write(script))}\r')
    pty.expect("none")
    assert pty.output.count(b"\x1b[?1049") == 1
    pty.until(lambda: "susp = <undef>" in pty.stty("-a"))
    pty.type("\x1a")
    pty.expect(PROMPT, 2)
    assert PROMPT.encode() in pty.output.partition(LEAVE)[2]
    pty.type("fg\r")
    pty.expect("resize")
    pty.expect(LEAVE, 2)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("how", ["hold", "program"])
def test_the_screen_comes_back(bash, number, how):
    if how == "hold":
        program = bash.start(f"{FULL_SCREEN}\ntermctl read-key --var key")
        bash.wait_for_request()  # bash drops a SIGINT that comes just as any `$(…)` ends
    else:
        program = bash.pty.start("termctl", "cbreak", "--alt-screen", "--hide-cursor", "--", "cat")
    bash.pty.expect(ENTER)
    os.killpg(program.pid, number)
    bash.pty.expect(LEAVE)
    bash.pty.until(lambda: bash.pty.settings() == bash.pty.initial)


def test_what_a_killed_program_left_is_undone(tmux):
    flags = "alternate_on}#{cursor_flag}#{mouse_any_flag"
    tmux.enter(
        r"""termctl cbreak -- sh -c 'printf "\033[?1049h\033[?25l\033[?1000h"; kill -9 $$'; echo e''nd"""
    )
    tmux.expect("\nend\n")
    assert tmux.show(flags) == "010"
    tmux.enter(r"""termctl cbreak -- printf '\033[?25l'; echo e''nd""")
    tmux.expect("\nend\n", 2)
    assert tmux.show(flags) == "000"


@pytest.mark.parametrize(
    ("options", "key"),
    [("", "k"), ("--focus", "focus_out"), ("--mouse", "mouse_left"), ("--accept mouse_left", "mouse_left")],
)
def test_a_report_that_nobody_asked_for_is_no_key(pty, options, key):
    pty.type_ahead("\x1b[O\x1b[48;24;80t\x1b[?997;1n\x1b[<0;1;1Mk")
    assert pty.run("read-key", *options.split()).stdout == f"{key}\n"


def test_a_hold_asks_for_its_reports_for_every_reader(bash):
    bash.pty.answers = ATTRIBUTES
    script = "eval \"$(termctl hold --focus)\"; echo ready; termctl read-key; sh -c 'termctl read-key'"
    assert bash.run(script, "\x1b[<0;1;1M\x1b[O\x1b[I") == (0, ["ready", "focus_out", "focus_in"])
