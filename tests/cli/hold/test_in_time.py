"""The terminal is back before the script's caller goes on."""

import os
import shlex

import pytest

from tests.support.pty import ATTRIBUTES, PROMPT
from tests.support.scripts import HOLD
from tests.support.tools import process_state

READ = "termctl read-key --var k --timeout 0 --default y"
FULL_SCREEN = 'eval "$(termctl hold --alt-screen)"'
LEAVE = b"\x1b[?1049l"
# The helper's own restore usually wins the race with the caller. This makes it lose, unless the script waits.
SLOW_HELPER = """pid=${TERMCTL_HOLD##*-}; kill -s STOP "$pid"
/bin/sh -c '(sleep 0.2; kill -s CONT "$0") >/dev/null 2>&1 &' "$pid"
"""


@pytest.fixture
def assert_in_time(request):
    """`@S` in a script is the place after its last call of termctl."""

    def check(scripts, script, wrapper=()):
        pty = scripts.pty
        pty.answers = ATTRIBUTES
        for run in range(1 + request.config.getoption("--in-time-runs")):
            text = script.replace("@S", SLOW_HELPER if run == 0 else ":\n")
            pty.output.clear()
            pty.forget_questions()
            program = pty.start(*wrapper, *scripts.write(text), env={"TMPDIR": str(scripts.temporary)})
            os.waitid(os.P_PID, program.pid, os.WEXITED | os.WNOWAIT)  # as a shell waits
            assert pty.settings() == pty.initial, run
            os.write(pty.slave, b"prompt")
            pty.expect("prompt")
            shown = pty.output.partition(b"prompt")[0]
            assert (b"\x1b[?1049h" in shown) == (LEAVE in shown), run
            program.wait()
            assert program.stderr == ""
            scripts.assert_nothing_is_left()
            pty.forget(program)

    return check


@pytest.mark.parametrize(
    "script",
    [
        f"trap 'echo oops' ERR; {HOLD}; {READ}; trap 'echo bye' EXIT; @S",
        f"{HOLD}; trap 'echo oops' ERR; {READ}; trap - ERR; trap 'echo bye' EXIT; @S",
        f"{HOLD}; trap : DEBUG; {READ}; trap 'echo bye' EXIT; @S",
        f"{HOLD}; f() {{ trap 'trap - RETURN' RETURN; }}; f; {READ}; f; trap 'echo bye' EXIT; @S",
        f"set -E; trap 'echo oops' ERR; {HOLD}; {READ}; trap 'echo bye' EXIT ERR; @S false",
    ],
)
def test_whichever_traps_bash_has(bash, assert_in_time, script):
    if bash.is_bash_3():  # it needs the manual's rule
        script = script.replace("echo bye", "termctl release")
    assert_in_time(bash, script)


@pytest.mark.parametrize(
    "script",
    [
        f'export TMPDIR=$(mktemp -d); {HOLD}; {READ}; rmdir "$TMPDIR"\ntrap : EXIT; @S',
        f"export TMPDIR=$(mktemp -d); trap 'rm -rf \"$TMPDIR\"' EXIT\n{HOLD}; {READ}; @S",
        f'{HOLD}; @S rm -rf "$TERMCTL_HOLD"; termctl release; termctl status --is cooked',
        f"ulimit -n 64; {HOLD}; {READ}; @S termctl release; termctl status --is cooked",
        f"main() {{ {HOLD}; {READ}; @S }}; main | cat",
        f"{HOLD}; {READ}; stty echo; @S exit 0",
        f"{FULL_SCREEN}\ntrap 'echo bye; exit 4' EXIT; {READ}; @S",
        f"trap 'echo bye' EXIT; {FULL_SCREEN}; {READ}; @S false",
        f"trap 'echo bye' EXIT; {FULL_SCREEN}; f() {{ false; }}; @S f",
    ],
)
def test_in_every_shell(scripts, assert_in_time, script):
    cannot_catch_exit = "exit 4" in script and scripts.shell[-1] in ("--posix", "mksh")
    has_no_trap_in_bash_3 = scripts.is_bash_3() and not any(
        word in script for word in ("EXIT", "exit", "| cat", "release")
    )
    if cannot_catch_exit or has_no_trap_in_bash_3:  # these need the manual's rule
        script = script.replace("@S", "@S termctl release;")
    assert_in_time(scripts, script)


# What no shell, or not every shell, lets termctl see. @R is where the manual's rule puts a release.
LATE = [
    f"{HOLD}; {READ}; @S @R exec true",
    f"main() {{ {HOLD}; trap '@R echo bye' EXIT; k=$(termctl read-key --timeout 0) || :; @S }}; main",
    f"finish() {{ @R exit 3; }}\n{FULL_SCREEN}; trap finish EXIT; @S",
    f"{FULL_SCREEN}\ntrap '@R false; echo not reached' EXIT; @S",
    f"{HOLD}\nold=$(stty -g); trap '@R stty echo; exit 3' EXIT; @S",
    f"{FULL_SCREEN}\ntrap '@R exit 143' TERM; @S kill $$; sleep 5",
    f"{HOLD}\ntrap '@R :' EXIT; @S",
]


@pytest.mark.parametrize("script", LATE)
def test_the_rule_cures_the_rest(scripts, assert_in_time, script):
    assert_in_time(scripts, script.replace("@R", "termctl release;"))


@pytest.mark.parametrize("script", [*LATE, f"{FULL_SCREEN}; @S kill -9 $$"])
def test_under_cooked_every_script_is_in_time(scripts, assert_in_time, script):
    assert_in_time(scripts, script.replace("@R", ""), wrapper=["termctl", "cooked", "--"])


def test_release_does_not_claim_a_restore_that_did_not_happen(bash):
    script = f"""{HOLD}; pid=${{TERMCTL_HOLD##*-}}; kill -s STOP $pid; rm -r "$TERMCTL_HOLD"
        termctl release || echo "status $?"; kill -s CONT $pid"""
    program = bash.start(script)
    assert (program.wait(), program.stdout, "termctl reset" in program.stderr) == (0, "status 3\n", True)


@pytest.mark.parametrize("ending", [":", "false", "exit 3"])
def test_an_exit_trap_that_clears_leaves_the_main_screen(scripts, tmux, ending):
    command = scripts.write(f"{FULL_SCREEN}\ntrap 'printf \"\\033[H\\033[J\"' EXIT\n{READ}\n{ending}")
    tmux.enter(f"echo pre''cious; {shlex.join(command)}; echo e''nd")
    tmux.expect("end\n")
    assert "\nprecious\nend\n" in tmux("capture-pane", "-p")


@pytest.mark.parametrize(
    "beginning", [f"{HOLD}; termctl release", 'eval "$(termctl hold --tty /no/where 2>/dev/null)" || :']
)
def test_variables_work_with_nothing_held(scripts, beginning):
    script = f"""{beginning}; echo ready
        termctl read-key --var key --text-var text; echo "$key $text."
        termctl read-key --var key --timeout 0 || echo "$? $key."
        termctl query size --var size; echo "$size" """
    assert scripts.run(script, " ") == (0, ["ready", "space  .", "1 .", "24 80"])


@pytest.mark.parametrize("shell", ["bash", "zsh", "dash"])
def test_a_subshell_at_a_prompt_can_hold(pty, shell):
    saved = pty.stty("-g").strip()
    pty.start_shell(shell)
    pty.command(f"ask() ( {HOLD} || exit; termctl read-key --var k --prompt Key'?'; echo \"got $k\" )")
    pty.type("ask\r")
    pty.expect("Key?")
    pty.type("\x1b[A")
    pty.until(lambda: PROMPT.encode() in pty.output.partition(b"got up")[2])
    assert saved in pty.command("stty -g")


@pytest.mark.parametrize("options", ["", "--alt-screen"])
@pytest.mark.parametrize("is_reading", [True, False])
def test_after_bg_the_question_waits_for_fg(scripts, options, is_reading):
    pty = scripts.pty
    pause = ":" if is_reading else "kill -s TSTP 0"
    command = scripts.write(
        f'eval "$(termctl hold {options})"\n{pause}\ntermctl read-key --var k; echo "got $k"'
    )
    pty.start_shell("bash")
    pty.type(f'TMPDIR="{scripts.temporary}" {" ".join(command)}\r')
    if is_reading:
        scripts.wait_for_request()
        pty.type("\x1a")
    pty.expect(PROMPT, 2)
    # Each process of the job stops in its own time, and a SIGCONT cancels a stop that is still pending.
    pty.until(lambda: process_state(scripts.helpers()[0]) == "T")
    pty.command("bg")
    pty.until(lambda: scripts.requests() and process_state(scripts.helpers()[0]) == "T")
    pty.until(lambda: "Stopped" in pty.command("jobs"))
    pty.type("fg\r")
    scripts.wait_for_request()
    pty.type("y")
    pty.expect("got y")
