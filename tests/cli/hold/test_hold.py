"""`hold` in real shells, on a real pty."""

import os
import random
import shutil
import signal
import stat
import subprocess
from pathlib import Path

import pytest

from tests.support.pty import ATTRIBUTES, PROMPT, SMKX
from tests.support.scripts import HOLD, SHELLS
from tests.support.tools import assert_one_line, children, process_state, require_linux

KEYS = {"\x1b[B": "down", "\x7f": "backspace", "\x15": "ctrl+u", "\x04": "ctrl+d", "\r": "enter"}
KEYS |= {"\x16": "ctrl+v", "é": "é", "\\": "\\", " ": "space", "*": "*", "\x1bOq": "1", "-": "-"}


def test_a_thousand_fast_keys_come_in_order_and_none_is_echoed(scripts):
    keys = random.Random(10).choices(list(KEYS), k=1000)
    loop = 'while key=$(termctl read-key) && [ "$key" != q ]; do printf "%s\\n" "$key"; done'
    status, printed = scripts.run(f"{HOLD}\necho ready\n{loop}", "".join(keys) + "q")
    assert (status, printed[1:]) == (0, [KEYS[key] for key in keys])
    assert scripts.pty.output == b""


def test_no_process_is_started_for_a_key(scripts):
    script = f"""{HOLD}; echo ready
        __termctl_run() {{ echo "ran $*"; }}
        termctl read-key; termctl typeahead-test --check && termctl flush; termctl status"""
    assert scripts.run(script, "ab") == (0, ["ready", "a", "ran status"])


def test_options_output_and_statuses_are_those_of_the_command(scripts):
    calls = """
        try() { "$@" 2>&1 && echo "status 0" || echo "status $?"; }
        echo ready
        try termctl read-key --accept y,n --format json
        try termctl read-key --format tsv
        try termctl read-key --format table
        try termctl read-key --format text --prompt '' --term vt100
        try termctl read-key
        try termctl typeahead-test --check
        try termctl flush
        try termctl typeahead-test --check
        try termctl read-key --timeout 0.01
        try termctl read-key --timeout 0 --default y
        try termctl read-key --accept nokey
        try termctl typeahead-test --check --flush
        try termctl release now
    """
    keys = "xy\x1bOAé \x1b\x1bab"
    plain = scripts.run(f"stty -icanon -echo\n{calls}\nstty icanon echo", keys)
    assert scripts.run(f"{HOLD}\n{calls}", keys) == plain
    assert plain[1].count("status 0") == 8


@pytest.mark.parametrize(
    ("script", "status", "printed"),
    [
        (f"echo once\n{HOLD}\nstty -opost erase x", 0, ["once"]),
        (f"{HOLD}; exit 5", 5, []),
        (f"{HOLD}\nfalse\necho not reached", 1, []),
        (f"f() {{ {HOLD}; }}\nf\ntermctl status --is cbreak\nf() {{ false; }}\nf", 1, []),
        (f"trap 'echo \"mine $?\"' EXIT\n{HOLD}\nexit 4", 4, ["mine 4"]),
        (f"{HOLD}\ntrap 'echo \"mine $?\"' EXIT\nexit 4", 4, ["mine 4"]),
        (f"{HOLD}\ntrap 'echo \"it'\\''s\n$?\"; exit 9' EXIT\nfalse", 9, ["it's", "1"]),
        (f"trap 'echo old' EXIT\n{HOLD}\ntrap - EXIT", 0, []),
        (f"{HOLD}\nstate=$(stty -g)\ntrap 'stty \"$state\"' EXIT", 0, []),
        (f"{HOLD}\ntrap 'termctl release' EXIT", 0, []),
        (f"{HOLD}; trap 'echo mine' EXIT; key=$(termctl read-key --timeout 0) || exit 6", 6, ["mine"]),
        (f"{HOLD}\n(trap 'echo sub' EXIT; exit 0)\ntermctl status --is cbreak", 0, ["sub"]),
        (f"trap 'echo mine' EXIT\nkey=$({HOLD}; echo in)\ntermctl status --is cooked", 0, ["mine"]),
        (
            f"trap 'echo mine' EXIT\n{HOLD}\ntermctl release\ntermctl release\ntermctl status --is echo",
            0,
            ["mine"],
        ),
        (f"set -Caf; IFS=:; {HOLD}\ntermctl flush; case $- in *C*) echo kept; esac", 0, ["kept"]),
    ],
)
def test_every_ending_restores_first_and_keeps_the_scripts_own(scripts, script, status, printed):
    # The docs name these cases.
    is_unseen_trap = "; trap 'echo mine' EXIT; key" in script and not scripts.shell[-1].endswith("bash")
    assert scripts.run(script, can_be_late=is_unseen_trap) == (status, printed)


def test_bashs_function_traps_work_as_without_a_hold(bash):
    script = """
        work() { trap 'echo "leaving $FUNCNAME"; trap - RETURN' RETURN; echo working; }
        other() { echo other; }
        work; other
        set +e
        trap 'echo failed' ERR; false
        trap - ERR; false
        trap 'echo both' ERR EXIT; false
        trap -p INT; trap nosuch NOSUCH 2>/dev/null || echo refused"""
    assert bash.run(f"{HOLD}\n{script}", can_be_late=True) == bash.run(script)


def test_ctrl_c_under_a_key_protocol(scripts):
    scripts.pty.answers = ATTRIBUTES
    program = scripts.start(
        'eval "$(termctl hold --protocol kitty)"\nwhile :; do key=$(termctl read-key); done'
    )
    scripts.wait_for_request()
    scripts.pty.type("\x1b[99;5u")
    assert program.wait() in (-signal.SIGINT, 130)
    scripts.assert_nothing_is_left()
    scripts.pty.assert_restored()
    assert scripts.pty.output.count(b"\x1b[<u") == 1


def test_the_script_does_the_restoring_itself(scripts):
    """With the helper held up, a script that left it to the helper would end early."""
    program = scripts.start(
        f"main() {{ {HOLD}; trap 'echo mine' EXIT; termctl flush; echo ready; read -r _; }}\nmain"
    )
    program.wait_for_lines(1)
    helper = scripts.helpers()[0]
    os.kill(helper, signal.SIGSTOP)
    scripts.pty.type("\n")
    scripts.pty.until(lambda: process_state(program.pid) is None or open_fifos(program.pid))
    assert process_state(program.pid) is not None
    os.kill(helper, signal.SIGCONT)
    assert (program.wait(), program.stdout) == (0, "ready\nmine\n")
    scripts.pty.assert_restored()


def open_fifos(pid):
    require_linux()
    try:
        return [path for path in Path(f"/proc/{pid}/fd").iterdir() if os.readlink(path).endswith("10/ask")]
    except OSError:
        return []


def test_piped_into_the_shell(scripts):
    scripts.write(f"echo once\n{HOLD}\necho ready\nkey=$(termctl read-key)\necho $key\nexit 3")
    program = scripts.pty.start("sh", "-c", 'cat "$0" | "$@"', scripts.path, *scripts.shell)
    program.wait_for_lines(2)
    scripts.pty.type("\x1b[A")
    assert (program.wait(), program.stdout, program.stderr) == (3, "once\nready\nup\n", "")
    scripts.pty.assert_restored()


def test_other_readers_get_the_other_keys(scripts):
    script = f"{HOLD}\necho ready\ntermctl read-key\ndd bs=1 count=1 2>/dev/null\nread -r line\necho $line"
    assert scripts.run(script, "kcline\r") == (0, ["ready", "k", "cline"])
    assert scripts.run(f"{HOLD}\necho ready\ntermctl read-key", "krest") == (0, ["ready", "k"])
    assert scripts.pty.unread() == b"rest"


@pytest.mark.parametrize("call", ["key=$(termctl read-key)", "termctl read-key"])
def test_a_trapped_ctrl_c_abandons_the_request(scripts, call):
    program = scripts.start(f"trap : INT\n{HOLD}\n{call} || echo status $?\nhead -n 1")
    scripts.wait_for_request()
    scripts.pty.type("\x03kept\r")
    assert (program.wait(), program.stdout) == (0, "status 130\nkept\n")


def test_an_ignored_ctrl_c_does_not(scripts):
    program = scripts.start(f"{HOLD}\ntrap '' INT\ntermctl read-key")
    scripts.wait_for_request()
    scripts.pty.type("\x03k")
    assert (program.wait(), program.stdout) == (0, "k\n")


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM, signal.SIGHUP])
@pytest.mark.parametrize("whole_job", [False, True])
def test_a_killed_script_takes_no_key(scripts, number, whole_job):
    # With any EXIT trap, mksh acts on a signal only after a `$(…)`.
    call = "termctl read-key --var key" if scripts.shell == ["mksh"] else "key=$(termctl read-key)"
    command = scripts.write(f'eval "$(termctl hold --mouse)"\n{call}')
    pty = scripts.pty
    pty.answers = ATTRIBUTES
    # The session's leader outlives the script, as a login shell would, and sets nothing.
    leader = pty.start(
        "dash",
        "-mc",
        '"$@"; exec sleep 100',
        "-",
        *command,
        env={"TMPDIR": str(scripts.temporary)},
        on_screen=True,
    )
    scripts.wait_for_request()
    (script,) = children(leader.pid)
    (os.killpg if whole_job else os.kill)(script, number)
    scripts.assert_nothing_is_left()
    pty.assert_restored()
    pty.expect(b"\x1b[?1000l")
    pty.type_ahead("k")
    assert pty.unread().endswith(b"k")


@pytest.mark.parametrize("killed", [1, 2])
def test_a_killed_helper(scripts, killed):
    program = scripts.start(f"{HOLD}\necho ready\nkey=$(termctl read-key)\necho $key")
    scripts.wait_for_request()
    for pid in reversed(scripts.helpers()[:killed]):
        os.kill(pid, signal.SIGKILL)
    scripts.pty.until(lambda: not scripts.helpers())
    scripts.pty.type("k")
    assert (program.wait(), program.stdout, program.stderr) == (0, "ready\nk\n", "")
    scripts.pty.assert_restored()
    scripts.assert_nothing_is_left()


def test_wait_children_and_descriptors(scripts, tmp_path):
    script = f"""exec 8>'{tmp_path}/eight' 9<"$0"
        {HOLD}
        exec 3>&1 4>&1 5>&1 6>&1 7>&1
        sleep 0.01 & wait
        {{ key=$(termctl read-key --timeout 0.05) || echo none; }} & wait
        sleep 20 >/dev/null 2>&1 3>&- 4>&- 5>&- 6>&- 7>&- &
        echo $!
        termctl flush
        echo mine >&8
        read -r line <&9; echo "$line"
    """
    status, (none, child, line) = scripts.run(script)
    if process_state(int(child)):
        os.kill(int(child), signal.SIGKILL)
    assert (status, none, line, (tmp_path / "eight").read_text()) == (0, "none", "set -eu", "mine\n")


def test_a_second_reader_is_served_too(scripts):
    script = f"""{HOLD}
        termctl read-key &
        until [ -e "$TERMCTL_HOLD/0/taken" ] || [ -e "$TERMCTL_HOLD/1/taken" ]; do :; done
        termctl typeahead-test --check || echo nothing
        wait"""
    assert scripts.run(script, "k") == (0, ["nothing", "k"])


def test_holds_nest(scripts, tmp_path):
    scripts.pty.answers = ATTRIBUTES
    (tmp_path / "child").write_text('eval "$(termctl hold --raw --mouse)"; termctl status --is raw')
    script = f"""eval "$(termctl hold --mouse)"
        eval "$(termctl hold --raw)"
        termctl read-key --timeout 0 || termctl status --is raw
        termctl release
        termctl status --is cbreak
        sh '{tmp_path}/child'
        sh -c 'termctl read-key --mouse --timeout 0.01' || termctl status --is cbreak
        {HOLD}"""
    assert scripts.run(script) == (0, [])
    assert scripts.pty.output.count(b"\x1b[?1000h") == scripts.pty.output.count(b"\x1b[?1000l") == 1


def test_a_subshells_second_release_leaves_its_parents_hold(scripts):
    script = f"{HOLD}\n({HOLD}; trap 'termctl release' EXIT; termctl release)\ntermctl status --is cbreak"
    assert scripts.run(script) == (0, [])


def test_the_options_stay_on_between_reads(bash):
    pty = bash.pty
    pty.answers = ATTRIBUTES | {b"\x1b[?u": b"\x1b[?0u"}
    script = """eval "$(termctl hold --protocol auto --paste --keypad --no-flow-control --char susp=off)"
        echo ready
        for _ in 1 2 3 4; do termctl read-key; done; stty -a | grep -o 'susp = <u'"""
    status, printed = bash.run(script, "\x1b[105;5u\x1bOq\x13\x1a")
    assert (status, printed[1:]) == (0, ["ctrl+i", "kp_1", "ctrl+s", "ctrl+z", "susp = <u"])
    for sequence in (SMKX, b"\x1b[?u", b"\x1b[>5u", b"\x1b[<u", b"\x1b[?2004h", b"\x1b[?2004l"):
        assert pty.output.count(sequence) == 1
    pty.assert_restored()


def test_a_requests_own_options_end_with_it(bash):
    bash.pty.answers = ATTRIBUTES
    program = bash.start(f"{HOLD}\ntermctl read-key --raw --mouse\ntermctl status --is cbreak\nread -r")
    bash.pty.expect(b"\x1b[?1006h")
    bash.pty.type("\x03")
    assert program.wait_for_lines(1) == ["ctrl+c"]
    bash.pty.expect(b"\x1b[?1000l")
    bash.pty.type("\r")
    assert program.wait() == 0


def test_keys_that_the_release_has_to_take_are_counted(bash):
    bash.pty.answers = {b"\x1b[c": b"z\x1b[<0;1;1m\x1b[?62c"}
    program = bash.start(f'eval "$(termctl hold --mouse)"; {bash.rule()}')
    assert program.wait() == 0
    assert_one_line(program.stderr, "lost 1 key typed before the hold ended\n")


def test_a_long_paste(bash):
    status, printed = bash.run(
        f"{HOLD}; echo ready; termctl read-key --format text", f"\x1b[200~{'x' * 99999}\x1b[201~"
    )
    assert (status, printed[1]) == (0, "x" * 99999)


def test_only_its_user_can_ask(bash):
    program = bash.start(f"umask 0; {HOLD}\ntermctl read-key")
    bash.wait_for_request()
    (folder,) = bash.folders.records()
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    bash.pty.type("k")
    assert program.wait() == 0


@pytest.mark.parametrize(("options", "status"), [("", "3"), ("--mose", "2")])
def test_eval_fails_when_it_cannot_hold(scripts, options, status):
    command = scripts.write(f'eval "$(termctl hold {options})" || echo $?; termctl read-key --default y')
    result = subprocess.run(
        command, capture_output=True, text=True, stdin=subprocess.DEVNULL, start_new_session=True
    )
    assert result.stdout == f"{status}\ny\n"
    assert_one_line(result.stderr)


def test_a_background_script_cannot_hold(bash):
    command = bash.write(f"{HOLD} || echo status $?")
    program = bash.pty.start("bash", "-mc", '"$@" 2>&1 & wait', "-", *command, stderr=bash.pty.slave)
    program.wait()
    assert "background" in program.stdout
    assert program.stdout.endswith("status 3\n")


@pytest.mark.parametrize("shell", ["bash", "zsh", "dash", "fish"])
def test_bare_or_at_a_prompt_it_says_how(pty, shell):
    pty.start_shell(shell)
    assert "put this line in a script" in pty.command("termctl hold")
    status = "$status" if shell == "fish" else "$?"
    shown = pty.command(f"{HOLD}; echo status {status}; termctl status --is cooked && echo un'changed'")
    assert ("-- CMD" in shown, "status 3" in shown, "unchanged" in shown) == (True, True, True)


@pytest.mark.parametrize("outer", ["bash", "zsh", "dash"])
def test_ctrl_z_and_fg(scripts, outer):
    pty = scripts.pty
    command = scripts.write(
        f'eval "$(termctl hold --keypad)"; {scripts.rule()}\nkey=$(termctl read-key)\necho "got $key"'
    )
    saved = pty.stty("-g").strip()
    pty.start_shell(outer)
    pty.type(f'TMPDIR="{scripts.temporary}" {" ".join(command)}\r')
    scripts.wait_for_request()
    pty.type("\x1a")
    pty.expect(PROMPT, 2)
    pty.until(lambda: process_state(scripts.helpers()[0]) == "T")
    assert saved in pty.command("stty -g")
    pty.type("fg\r")
    pty.expect(SMKX, 2)
    pty.type("\x7f")
    pty.until(lambda: PROMPT.encode() in pty.output.partition(b"got backspace")[2])
    assert saved in pty.command("stty -g")


ENDINGS = [
    ("", "", "k"),
    ("", "exit 1", "k"),
    ("", "", "\x03"),
    ("trap 'echo bye' EXIT; trap 'exit 130' INT", "", "\x03"),
]


@pytest.mark.parametrize("outer", ["bash", "zsh"])
def test_the_next_prompt_has_the_right_settings(bash, outer, request):
    pty = bash.pty
    saved = pty.stty("-g").strip()
    pty.start_shell(outer)
    shells = [shell for shell in SHELLS.values() if shutil.which(shell[0])]
    for run in range(request.config.getoption("--hold-runs")):
        before, after, key = ENDINGS[run % 4]
        bash.shell = shells[run // 4 % len(shells)]
        if before and bash.shell == ["mksh"]:
            before += "; set +e"  # or it would run no EXIT trap, with a hold or without
        command = bash.write(f"{HOLD}; {bash.rule()}\n{before}\nkey=$(termctl read-key)\n{after}")
        pty.output.clear()
        pty.type(f'TMPDIR="{bash.temporary}" {" ".join(command)}\r')
        bash.wait_for_request()
        pty.output.clear()
        pty.type(key)
        pty.expect(PROMPT)
        assert saved in pty.command("stty -g"), (run, command)
        bash.assert_nothing_is_left()
