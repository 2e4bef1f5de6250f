"""What is typed stays data: it is never run, and never traced."""

import os
import random
import shlex
import signal

import pytest

from tests.support.scripts import HOLD, SHELLS, Scripts, as_parameters
from tests.support.tools import proc_status

RUN = "touch RAN"
PIECES = [
    *(
        template.format(RUN)
        for template in ("$({})", "`{}`", "; {} ;", "a[$({})]", "+{}", "'; {} #", '"; {} #')
    ),
    *(
        "0:PATH::",
        "=",
        "\\",
        "\\0036",
        "\\n",
        "\\c",
        "%b",
        "%n",
        "'",
        '"',
        "*",
        " ",
        "é",
        "!!",
        "${x=1}",
        "-e",
    ),
]
# Each leads to a call by another path. With --term, the helper leaves the call to the real command.
PATHS = {
    "helper": (HOLD, "termctl"),
    "fallback": (HOLD, "termctl --term xterm"),
    "after release": (f"{HOLD}; termctl release", "termctl"),
    "no hold": ('eval "$(termctl hold --wrong 2>/dev/null)" || :', "termctl"),
}


@pytest.mark.parametrize("path", PATHS)
def test_hostile_text_is_never_run(scripts, tmp_path, path, request):
    chance = random.Random(path)
    beginning, termctl = PATHS[path]
    lines, keys, expected = ["stty -icanon -echo", beginning, "echo ready"], "", ["ready"]
    for _ in range(request.config.getoption("--text-runs")):
        text = "".join(chance.choices(PIECES, k=chance.randint(1, 4)))
        paste, word = f"\x1b[200~{text}\x1b[201~", shlex.quote(text)
        call, typed, printed = chance.choice(
            [
                ("read-line --var x", f"{text}\r", text),
                ("read-line --var x", f"{paste}\r", text),
                ("read-key --format text --var x --text-var y", paste, text),
                ("read-key --text-var x >/dev/null", paste, text),
                (f"read-line --var x --value={word} --prompt={word}", "\r", text),
                (f"read-line --var x --default={word}", "\r", text),
                ("read-line --value --var=x >out; read -r x <out", f"\x15<{text}>\r", f"<{text}>"),
            ]
        )
        lines.append(f"x=; {termctl} {call}; cat <<END\n$x\nEND")
        keys += typed
        expected.append(printed)
    lines.append("termctl release; stty icanon echo")
    program = scripts.start("\n".join(lines), cwd=tmp_path)
    program.wait_for_lines(1)
    scripts.pty.type(keys)
    assert (program.wait(), program.stderr, program.stdout.splitlines()) == (0, "", expected)
    assert not (tmp_path / "RAN").exists()


@pytest.mark.parametrize("termctl", ["termctl", "termctl --term xterm"])
@pytest.mark.parametrize("shell", as_parameters(name for name in SHELLS if name not in ("dash", "busybox")))
def test_an_integer_variable_takes_only_a_number(pty, shell, termctl, tmp_path):
    scripts = Scripts(pty, SHELLS[shell], tmp_path)
    # In zsh, the local variable hides the shell's own list of variables.
    script = f"""{HOLD}; typeset -i n; echo ready
        ask() {{ local parameters=x; {termctl} read-line --var n; }}
        ask; echo "$n"
        ask 2>&1 || echo "status $?" """
    program = scripts.start(script, cwd=tmp_path)
    program.wait_for_lines(1)
    scripts.pty.type(f"42\rn[$({RUN})]\r")
    program.wait()
    _, number, message, status = program.stdout.splitlines()
    assert (number, "cannot take text" in message, status) == ("42", True, "status 2")
    assert not (tmp_path / "RAN").exists()


def test_a_default_keeps_its_line_endings(scripts):
    script = f"{HOLD}\ntermctl read-line --timeout 0 --default 'a\n\tb\n' --var x; echo \"$x.\""
    assert scripts.run(script) == (0, ["a", "\tb", "."])


@pytest.mark.parametrize("path", PATHS)
def test_zshs_exit_function_adds_nothing_to_an_answer(pty, tmp_path, path):
    beginning, termctl = PATHS[path]
    call = f"{termctl} read-line --timeout 0 --default 'a\\b' --var x"
    script = f"TRAPEXIT() {{ echo bye; }}\n{beginning}\n{call}; print -r -- $x"
    assert Scripts(pty, ["zsh", "-f"], tmp_path).run(script) == (0, ["a\\b", "bye"])


@pytest.mark.parametrize("path", PATHS)
def test_a_trace_shows_a_few_lines_and_no_typed_text(scripts, path):
    beginning, termctl = PATHS[path]
    call = f"{termctl} read-line --hidden --prompt ready --var secret"
    program = scripts.start(f"{beginning}\nset -x\n{call}\n: after\nset +x\necho $secret")
    scripts.pty.expect("ready")
    scripts.pty.type_after(0.3, b"hunter2\r")  # the wait is part of the input
    assert (program.wait(), program.stdout) == (0, "hunter2\n")
    trace, marker, _ = program.stderr.partition(": after")
    assert (marker, "hunter2" in program.stderr) == (": after", False)
    assert trace.count("\n") <= (30 if scripts.shell == ["mksh"] else 8), trace  # mksh cannot hide a line


@pytest.mark.parametrize("name", ["TERM", "WINCH"])
def test_the_scripts_own_traps_are_traced(scripts, name):
    script = f"{HOLD}\ntrap 'echo trapped' {name}; trap 'echo bye' EXIT; set -x\ntermctl read-key --var key"
    program = scripts.start(script)
    scripts.wait_for_request()
    scripts.wait_until_idle(program)
    os.killpg(program.pid, getattr(signal, f"SIG{name}"))
    program.wait_for_lines(1)
    scripts.pty.type("k")
    assert (program.wait(), program.stdout) == (0, "trapped\nbye\n")
    assert ("echo trapped" in program.stderr, "echo bye" in program.stderr) == (True, True)


def test_a_trap_that_turns_tracing_on_shows_no_typed_text(scripts):
    program = scripts.start(f"{HOLD}\ntrap 'echo on; set -x' TERM\ntermctl read-line --hidden --var secret")
    scripts.wait_for_request()
    scripts.wait_until_idle(program)
    program.process.terminate()
    program.wait_for_lines(1)
    scripts.pty.type("hunter2\r")
    assert (program.wait(), "hunter2" in program.stderr) == (0, False)


def test_a_wait_does_not_wake_the_shell(scripts):
    program = scripts.start(f"{HOLD}\ntrap : INT\ntermctl read-key --var key --timeout 1.5 || :")
    scripts.wait_for_request()
    counts = [proc_status(program.pid, "voluntary_ctxt_switches")]

    def has_ended():
        if scripts.requests() and program.process.poll() is None:
            counts.append(proc_status(program.pid, "voluntary_ctxt_switches"))
        return not scripts.requests()

    scripts.pty.until(has_ended)
    assert len(set(counts)) < 10  # a nudge every 50 ms would make it 30
    assert program.wait() == 0
