import json
import os
import re
import signal
import stat
import sys
from pathlib import Path

import pytest

from tests.support.pty import ATTRIBUTES, PROMPT
from tests.support.tools import assert_one_line, children, json_lines, process_state, require, termctl

CRASH = r'stty raw -echo; printf "\033[?1049h\033[?1000h\033[?uready"; head -c 11 >/dev/null; kill -SEGV $$'


def start(pty, script, *options, **keywords):
    pty.answers = ATTRIBUTES
    program = pty.start(
        "termctl", "trace", "--format=json", *options, "--", "sh", "-c", script, stdout=pty.slave, **keywords
    )
    pty.expect("ready")
    return program


def summary(text):
    return [(one["type"], one["name"], one.get("value")) for one in json_lines(text)]


def test_modes_keys_and_leftovers(pty):
    program = start(pty, CRASH)
    pty.type("\x1b[1;5Chello")
    assert program.wait() == -signal.SIGSEGV
    records = summary(program.stderr)
    assert {("mode", "line-mode", "raw"), ("mode", "echo", "off"), ("query", "kitty-protocol", None)} < {
        *records
    }
    assert [one for one in records if one[0] in ("key", "text", "exit")] == [
        ("key", "ctrl+right", None),
        ("text", "text", 5),
        ("exit", "signal", "SIGSEGV"),
    ]
    assert {"line-mode", "echo", "mouse", "alt-screen"} < {
        name for kind, name, _ in records if kind == "left"
    }
    assert (b"hello".hex() in program.stderr, b"\x1b[?1000l\x1b[?1049l" in pty.output) == (False, True)
    pty.assert_restored()


def test_every_byte_passes_both_ways_with_no_wait(pty, tmp_path):
    data = bytes(range(256)) * 40
    program = start(pty, r"stty raw -echo; printf 'ready\033['; head -c 10240 | tee ~/got")
    pty.expect(b"ready\x1b[")
    pty.type(data)
    assert (program.wait(), (tmp_path / "got").read_bytes(), data in pty.output) == (0, data, True)


def test_the_pty_begins_as_the_terminal_and_follows_its_size(pty):
    pty.stty("-ixon", "erase", "^H")
    program = start(
        pty, "trap 'stty size; exit 7' WINCH; stty -g; stty size; echo ready; while sleep 0.02; do :; done"
    )
    pty.resize(30, 100)
    assert program.wait() == 7
    assert pty.screen()[:5] == [
        *re.findall(".{1,100}", pty.stty("-g").strip()),
        "24 80",
        "ready",
        "30 100",
        "",
    ]
    assert ("resize", "resize", "100x30") in summary(program.stderr)


def test_a_stream_that_is_not_the_terminal_stays_its_own(pty):
    program = pty.start("sh", "-c", "echo piped | termctl trace -- sh -c 'cat; echo on >/dev/tty; test -t 1'")
    assert (program.wait(), program.stdout, pty.screen()[0]) == (1, "piped\n", "on")


@pytest.mark.parametrize("text", ["secret", "\x1b[200~secret\x1b[201~", "\x1b[115u\x1b[115;1:3u\x1b[101;2u"])
@pytest.mark.parametrize("shown", [False, True])
def test_text_is_private_and_what_is_unread_is_named(pty, tmp_path, text, shown):
    log = tmp_path / "log"
    log.touch(0o644)
    program = start(
        pty,
        "stty raw; echo ready; until [ -e ~/go ]; do sleep 0.02; done",
        "--log",
        log,
        *["--show-text"] * shown,
    )
    pty.type(text + "\x1b[A")
    pty.until(lambda: '"up"' in log.read_text())  # it is written live
    (tmp_path / "go").touch()
    assert (program.wait(), stat.S_IMODE(log.stat().st_mode)) == (0, 0o600)
    typed = [one for one in json_lines(log.read_text()) if one["from"] == "terminal" and one["name"] != "up"]
    assert {"hex" in one for one in typed} == {shown}
    assert_one_line(program.stderr, "not read", "character", ", up")


def test_ctrl_c_reaches_the_program_and_the_script_around_it(pty):
    program = pty.start(
        "bash", "-c", "termctl trace -- sh -c 'echo ready; exec cat'; echo after", on_screen=True
    )
    pty.expect("ready")
    pty.type("\x03")
    assert (program.wait(), b"killed by SIGINT" in pty.output, b"after" in pty.output) == (-2, True, False)
    pty.assert_restored()


def test_ctrl_z_and_fg(pty):
    saved = pty.stty("-g").strip()
    pty.start_shell("bash")
    pty.type("termctl trace -- sh -c 'echo in''side; head -n 1 | tr a-z A-Z'\r")
    pty.expect("inside")
    pty.type("\x1a")
    pty.expect(PROMPT, 2)
    assert saved in pty.command("stty -g")
    pty.type("fg\r")
    pty.until(lambda: "-opost" in pty.stty("-a"))
    pty.type("line\r")
    pty.expect("LINE")
    pty.expect("nothing was left behind")


def test_in_the_background_it_stops_when_it_needs_the_terminal(pty):
    require("less")
    pty.start_shell("bash")
    pty.type("set -b; termctl trace -- less /etc/passwd\r")
    pty.expect("root")
    pty.type("\x1a")
    pty.expect("Stopped")
    pty.type("bg\r")
    pty.expect("Stopped", 2)
    assert pty.output.count(b"root:x") == 1
    pty.type("fg\r")
    pty.expect("root:x", 2)
    pty.type("q")
    pty.expect("nothing was left behind")


def test_after_fg_the_program_has_the_shells_settings(pty):
    pty.start_shell("bash")
    pty.type("termctl trace -- sh -c 'stty -echo; echo in''side; read x; stty -a | grep -ow -e -\\\\?echo'\r")
    pty.expect("inside")
    pty.type("\x1a")
    pty.expect(PROMPT, 2)
    pty.type("fg\r")
    pty.until(lambda: "-opost" in pty.stty("-a"))
    pty.type("\r")
    pty.expect("\necho\r\n")


def test_the_rest_of_a_pipeline_draws_no_staircase(pty):
    program = pty.start(
        "sh", "-c", "termctl trace --log /dev/null -- sh -c 'seq 3; read x' | cat", on_screen=True
    )
    pty.expect("3")
    pty.type("\r")
    assert (program.wait(), pty.screen()[:3]) == (0, ["1", "2", "3"])


def test_a_quoted_ctrl_c_is_only_text(pty):
    script = "termctl trace --log /dev/null -- sh -c 'echo ready; head -n 1 | od -An -c'; echo after"
    program = pty.start("bash", "-c", script, on_screen=True)
    pty.expect("ready")
    pty.type("\x16")
    pty.expect("^")
    pty.type("\x03\x16\x03\r")
    assert (program.wait(), b"003 003" in pty.output, b"after" in pty.output) == (0, True, True)


@pytest.mark.parametrize("opening", ["52;c;", "5522;type=read:status=DATA;"])
def test_the_clipboard_is_private(pty, opening):
    answer = f"\x1b]{opening}c2VjcmV0\x1b\\"
    program = start(pty, f"stty raw -echo; echo ready; head -c {len(answer)} >/dev/null")
    pty.type(answer)
    program.wait()
    assert [one.get("hex") for one in json_lines(program.stderr) if one["type"] == "reply"] == [None]


def test_a_hangup_reaches_the_program(pty, tmp_path):
    program = start(pty, "trap 'touch ~/hup; exit 5' HUP; echo ready; while :; do sleep 0.02; done")
    pty.hang_up()
    assert (program.wait(), (tmp_path / "hup").exists()) == (5, True)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_signal_to_trace(pty, tmp_path, number):
    program = start(pty, r"echo $$ > ~/pid; printf '\033[?1000hready'; exec sleep 100", controlling=False)
    os.kill(program.pid, number)
    assert program.wait() == -number
    pty.expect(b"\x1b[?1000l")
    pty.until(
        lambda: pty.settings() == pty.initial and not process_state((tmp_path / "pid").read_text().strip())
    )


def test_what_it_leaves_running_goes_on(pty, tmp_path):
    assert (
        start(pty, "sleep 100 >/dev/null 2>&1 & echo $! > ~/pid; echo ready", controlling=False).wait() == 0
    )
    pid = int((tmp_path / "pid").read_text())
    assert (process_state(pid) is not None, children(pid)) == (True, [])
    os.kill(pid, signal.SIGKILL)


@pytest.mark.parametrize(
    ("asks", "key", "sent"),
    [
        ("", "shift+enter", b"\r"),
        ("", "ctrl+i", b"\t"),
        ("", "up", b"\x1b[A"),
        ("[?1h", "up", b"\x1bOA"),
        ("[>1u", "ctrl+c", b"\x1b[99;5u"),
        ("[>1u", "escape", b"\x1b[27u"),
        ("[>1u", "a", b"a"),
        ("[>4;2m", "ctrl+c", b"\x1b[27;5;99~"),
        ("[>4;1m", "ctrl+c", b"\x03"),
    ],
)
def test_a_press_is_encoded_for_the_protocol(asks, key, sent):
    script = rf"stty raw -echo; printf '\033{asks or '[m'}'; head -c {len(sent)} | od -An -tx1"
    result = termctl("trace", "--press", key, "--", "sh", "-c", script)
    assert (result.returncode, sent.hex(" ").encode() in result.stdout) == (0, True)


@pytest.mark.parametrize(
    ("script", "status"),
    [
        ("test -t 0 -a -t 1 -a -t 2 && stty size; cat", 0),
        ("stty size; stty -echo; cat", 1),
        (r"stty size; printf '\033[?25l'; cat", 1),
    ],
)
def test_check_with_no_terminal(script, status):
    result = termctl("trace", "--check", "--press", "a", "--press", "ctrl+c", "--", "sh", "-c", script)
    assert (result.returncode, result.stdout[:7]) == (status, b"24 80\r\n")
    assert (b"now undone" in result.stderr) == status


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("--check -- nosuch", 127),
        ("--check -- /", 126),
        ("", 2),
        ("--press paste -- ls", 2),
        ("--log /no/where -- ls", 2),
        ("--signal NOSUCH -- ls", 2),
        ("--wait-for= -- ls", 2),
        ("--expect-status 0 -- ls", 2),
        ("--check --expect-status 256 -- ls", 2),
    ],
)
def test_errors(arguments, status):
    result = termctl("trace", *arguments.split())
    assert result.returncode == status
    assert_one_line(result.stderr)


def test_a_long_report_is_cut_in_the_middle():
    code = r"print('\033[?2004h\033[5n\033[?2004l\033[?4m' * 1000)"
    report = termctl(
        "trace", "--", "sh", "-c", f'stty -echo; {sys.executable} -c "{code}"'
    ).stderr.splitlines()
    assert (len(report), b"--log" in report[200]) == (1001, True)


def consult(pty, key, command, ready, keys, answers=ATTRIBUTES):
    """Each of the keys is typed once the program is waiting again."""
    require(command[0])
    pty.answers = answers
    program = pty.start("termctl", "doctor", key, "--format=json", "--", *command)
    pty.until(
        lambda: ready.encode() in pty.output + program.received.get(program.process.stdout.fileno(), b"")
    )
    for one in keys:
        pty.type(one)
        pty.pump(0.1)
    program.wait()
    report = json.loads(program.stdout[program.stdout.rindex('{"term"') :])
    pty.assert_restored()
    return report["verdict"], report["layers"][-1]["layer"], json.dumps(report["findings"])


ON_SCREEN = ["sh", "-c", 'exec "$@" >/dev/tty 2>&1', "sh"]
KITTY = ATTRIBUTES | {b"\x1b[?u": b"\x1b[?0u"}


def test_shift_enter_in_a_program_that_never_asked(pty):
    require("less")
    *where, said = consult(
        pty, "shift+enter", [*ON_SCREEN, "less", "/etc/passwd"], "root", ["\r", "q"], KITTY
    )
    assert (where, "never asked" in said) == (["lost", "terminal"], True)


def test_shift_enter_in_a_terminal_that_has_no_protocol(pty):
    require("nvim")
    *where, said = consult(pty, "shift+enter", [*ON_SCREEN, "nvim", "--clean"], "No Name", ["\r", "ZQ"])
    assert (where, "asked for a key protocol, and the terminal" in said) == (["lost", "terminal"], True)


def test_ctrl_s_with_flow_control_left_on(pty):
    require("less")
    *where, said = consult(pty, "ctrl+s", [*ON_SCREEN, "less", "/etc/passwd"], "root", ["\x13", "\x11", "q"])
    assert (where, "stty -ixon" in said) == (["lost", "driver"], True)


@pytest.mark.parametrize(
    ("keys", "where"), [(["q"], ["lost", "terminal"]), (["\x1b[21~"], ["ok", "program"])]
)
def test_f10_in_htop(pty, keys, where):
    require("htop")
    assert list(consult(pty, "f10", [*ON_SCREEN, "htop"], "Quit", keys)[:2]) == where


def test_an_arrow_in_pythons_input(pty):
    *where, said = consult(
        pty, "up", [*ON_SCREEN, sys.executable, "-Sc", "input('name? ')"], "name? ", ["\x1b[A", "\r"]
    )
    assert (where, "cooked" in said) == (["lost", "driver"], True)


@pytest.mark.parametrize(
    ("script", "verdict"),
    [
        ("head -c 5 >/dev/null; echo moved", "ok"),
        (r"head -c 5 >/dev/null; printf '\a~'", "unknown"),
        ("head -c 5 >/dev/null; printf '~'", "unknown"),
        ("for _ in $(seq 25); do sleep 0.06; echo tick; done; head -c 5 >/dev/null", "unknown"),
    ],
)
def test_which_output_is_an_answer(pty, script, verdict):
    command = [
        *ON_SCREEN,
        "sh",
        "-c",
        f"stty raw -echo; echo ready; {script}; echo >~/done; head -c 1 >/dev/null",
    ]
    pty.answers = ATTRIBUTES
    program = pty.start("termctl", "doctor", "f7", "--format=json", "--", *command)
    pty.expect("ready")
    pty.type("\x1b[18~")
    pty.until(Path("~/done").expanduser().exists)
    pty.type("q")
    program.wait()
    assert json.loads(program.stdout)["verdict"] == verdict


def test_an_interrupt_key_that_the_program_chose(pty):
    script = "stty -icanon -echo intr ^G; trap 'stty intr ^C; exit' INT; echo ready; read x"
    pty.answers = ATTRIBUTES
    program = pty.start("termctl", "doctor", "ctrl+g", "--", *ON_SCREEN, "sh", "-c", script)
    pty.expect("ready")
    pty.type("\x07")
    assert (program.wait(), "itself asked" in program.stdout) == (0, True)


def test_a_key_that_draws_nothing_is_unknown(pty):
    command = [*ON_SCREEN, "sh", "-c", "stty raw -echo; echo ready; head -c 4 >/dev/null"]
    assert consult(pty, "up", command, "ready", ["\x1b[A", "q"])[:2] == ("unknown", "program")


def test_decs_form_of_the_position_query(pty):
    script = r"stty raw -echo; printf '\033[?6nready'; head -c 9 | od -An -c"
    assert b"033[?1;1;1R" in termctl("trace", "--", "sh", "-c", script).stdout.replace(b" ", b"")
    program = start(pty, script)
    pty.type("\x1b[?1;5;1R")
    assert program.wait() == 0
    assert ("reply", "position", None) in summary(program.stderr)
