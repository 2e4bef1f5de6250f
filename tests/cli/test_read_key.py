import os
import random
import shlex
import shutil
import subprocess
import tempfile
import time

import pytest

from tests.support.pty import ATTRIBUTES, RMKX, SMKX
from tests.support.tools import ROOT, json_lines, lines, require, require_entries, termctl

KEYS = {
    "\x1b[A": "up",
    "\x1bOB": "down",
    "\x1b[1;5C": "ctrl+right",
    "\x1b[3~": "delete",
    "\x1bx": "alt+x",
    "é": "é",
    "中": "中",
    "\r": "enter",
    "a": "a",
    " ": "space",
}
LOOP = 'n=0; while [ $n -lt {} ]; do echo "$(termctl read-key)"; n=$((n + 1)); done'


def check_loop(pty, count, start):
    """A third is typed ahead; the rest comes in bursts, at any moment of a call or between two."""
    generator = random.Random(count)
    keys = generator.choices(list(KEYS), k=count)
    typed = count // 3
    pty.type_ahead("".join(keys[:typed]))
    program = start(LOOP.format(count))
    while typed < count:
        program.wait_for_lines(typed - generator.randrange(3))
        for _ in range(generator.randrange(20)):
            pty.pump(0.001)
        burst = generator.randint(1, 6)
        pty.type("".join(keys[typed : typed + burst]))
        typed += burst
    assert program.wait() == 0
    assert program.stdout.splitlines() == [KEYS[key] for key in keys]
    pty.assert_restored()


@pytest.mark.parametrize(
    ("shell", "count"),
    [pytest.param("bash", 1000, marks=pytest.mark.sweep), ("bash", 40), ("dash", 40), ("zsh", 40)],
)
def test_a_loop_loses_no_key(pty, shell, count):
    require(shell)
    check_loop(pty, count, lambda script: pty.start(shell, "-c", script))


def test_in_a_script_piped_into_bash(pty):
    check_loop(
        pty, 40, lambda script: pty.start("sh", "-c", 'printf "%s\\n" "$0" "exit 0" "exit 9" | bash', script)
    )


def test_the_rest_of_the_line_is_for_the_shells_read(pty):
    pty.type_ahead("\x1b[Arest of it\r")
    program = pty.start("bash", "-c", 'termctl read-key; read -r line; echo "$line"')
    assert (program.wait(), program.stdout) == (0, "up\nrest of it\n")
    assert os.get_blocking(pty.slave)


@pytest.mark.parametrize(
    ("arguments", "typed", "printed", "left"),
    [
        ("", b"\xc3\x1b[Ax", "invalid\nup\n", b"x"),
        ("", b"\x1b\x1bab", "alt+escape\na\n", b"b"),
        ("", b"\x1b", "escape\n", b""),
        ("--no-nl", b"\r\n", "enter\n", b"\n"),
        ("--no-nl", b"\n", "enter\n", b""),
        ("--raw", b"\n", "ctrl+j\n", b""),
        ("--raw", b"\x03", "ctrl+c\n", b""),
        ("--accept y,n,Esc", b"q\x1bOAny", "n\n", b"y"),
        ("--format keyname", b"\x1bOA", "KEY_UP\n", b""),
        ("--no-meta", b"\xe1", "a\n", b""),
        ("--notimeout --timeout 1", b"\x1b", "escape\n", b""),
        ("--bind tmux", b"\x1b[1;5C", "ctrl+right\nbind-key -n C-Right display-message REPLACE-ME\n", b""),
    ],
)
def test_one_key(pty, arguments, typed, printed, left):
    program = pty.start_reader("read-key", *arguments.split())
    pty.type(typed)
    assert (program.wait(), program.stdout, pty.unread()) == (0, printed, left)
    pty.assert_restored()


@pytest.mark.parametrize("timeout", ["0", "0.05"])
def test_the_time_runs_out(pty, timeout):
    pty.type_ahead("x")
    program = pty.run("read-key", "--timeout", timeout, "--accept", "y")
    assert (program.status, program.stdout, program.stderr) == (1, "", "")
    pty.assert_restored()


def test_the_prompt_goes_to_the_terminal_as_text(pty):
    program = pty.start_reader("read-key", "--prompt", "[b]Go\x1b[2J?\n> ", ready=b"> ")
    pty.resize(10, 50)  # not a key
    pty.type("y")
    assert (program.wait(), program.stdout) == (0, "y\n")
    assert pty.screen()[:2] == ["[b]Go^[[2J?", ">"]


def test_releases_and_modifiers_are_not_the_key(pty):
    pty.answers = ATTRIBUTES
    program = pty.start_reader("read-key", "--protocol", "kitty-all", ready=b"\x1b[>31u")
    pty.type("\x1b[13;1:3u\x1b[57442;5u\x1b[105;5u\x1b[105;5:3u")
    assert (program.wait(), program.stdout, pty.unread()) == (0, "ctrl+i\n", b"")


def test_typeahead_stays_even_when_reports_are_asked_for(pty):
    pty.type_ahead("abc")
    assert pty.run("read-key", "--protocol", "auto", "--mouse").stdout == "a\n"
    assert pty.unread() == b"bc"


@pytest.mark.parametrize("how", ["--tty", "read-only", "/dev/tty", "closed streams"])
def test_however_the_terminal_is_reached(pty, how):
    with open(pty.path, "rb", opener=lambda path, flags: os.open(path, flags | os.O_NOCTTY)) as read_only:
        program = {
            "--tty": lambda: pty.start(
                "termctl", "--tty", pty.path, "read-key", stdin=subprocess.DEVNULL, controlling=False
            ),
            "read-only": lambda: pty.start("termctl", "read-key", stdin=read_only, controlling=False),
            "/dev/tty": lambda: pty.start("sh", "-c", "termctl read-key </dev/tty"),
            "closed streams": lambda: pty.start("sh", "-c", "termctl read-key <&- 2>&-"),
        }[how]()
    pty.wait_until_uncooked()
    pty.type("k")
    assert (program.wait(), program.stdout) == (0, "k\n")
    pty.assert_restored()


@pytest.mark.parametrize(("before", "name"), [(b"\x1b", "escape"), (b"\xc3", "invalid"), (b"\x1b[", "alt+[")])
def test_a_slow_paste_that_ends_the_key_is_taken_whole(pty, before, name):
    program = pty.start_reader("read-key", "--format=json")
    pty.type(before + b"\x1b[200~")
    for piece in [*"xxxxx", "\x1b[201~"]:
        time.sleep(0.4)  # the pause is part of the input
        pty.type(piece)
    program.wait()
    key, paste = json_lines(program.stdout)
    assert (key["name"], paste["text"], pty.unread()) == (name, "xxxxx", b"")


def as_root_or_skip(*programs):
    require(*programs)
    if os.geteuid():
        pytest.skip("needs root")


@pytest.mark.root
@pytest.mark.parametrize("hold", ["", 'eval "$(termctl hold)";'])
def test_under_sudo_with_its_own_pty(pty, hold):
    as_root_or_skip("sudo")
    script = (
        f"PATH={shlex.quote(os.environ['PATH'])}; ps -o tty= -p $$; {hold} termctl read-key --prompt 'Key?'"
    )
    program = pty.start("sh", "-c", 'echo "$0" | sudo bash', script, on_screen=True)
    pty.expect("Key?")
    pty.type("\x1b[A")
    assert program.wait() == 0
    inner_tty, answer = pty.screen()[:2]
    assert f"/dev/{inner_tty}" != pty.path, "this sudo does not have use_pty"
    assert answer == "Key?up"
    pty.assert_restored()


@pytest.mark.parametrize(
    "line", ["echo | sudo {} read-key & wait $!", "sudo bash -mc '{} read-key & wait $!'"]
)
@pytest.mark.root
def test_a_true_background_job_under_sudo_gets_its_message(pty, line):
    as_root_or_skip("sudo")
    script = line.format(shutil.which("termctl")) + "; echo status $?"
    pty.start("bash", "-mc", script, on_screen=True).wait()
    pty.expect("status 3")
    assert b"from the background" in pty.output


@pytest.mark.root
@pytest.mark.parametrize("on_screen", [True, False])
@pytest.mark.parametrize("options", ["", "--keypad"])
def test_under_su_with_a_read_only_terminal(pty, on_screen, options):
    as_root_or_skip("su", "/usr/bin/python3")
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:  # nobody may be unable to enter the checkout
        os.chmod(folder, 0o755)
        shutil.copytree(ROOT / "termctl", f"{folder}/termctl")
        command = f"cd {folder} && /usr/bin/python3 -m termctl read-key {options}"
        program = pty.start(
            "sh", "-c", 'su nobody -s /bin/sh -c "$0" </dev/tty', command, on_screen=on_screen
        )
        pty.wait_until_uncooked()
        pty.type("\x1b[A")
        assert program.wait() == 0
    assert "up" in (pty.screen()[0] if on_screen else program.stdout)
    assert (SMKX in pty.output) == bool(on_screen and options)
    pty.assert_restored()


@pytest.mark.parametrize(
    ("arguments", "typed", "printed", "switches_keypad"),
    [
        ("", "\x1bOq", "1", False),
        ("", "\x1bOM", "enter", False),
        ("", "\x1b[57419;5u", "ctrl+up", False),
        ("--accept 1,enter", "\x1bOr\x1bOM", "enter", False),
        ("--accept kp_1", "1\x1bOq", "kp_1", True),
        ("--accept 1 --keypad", "\x1bOq", "kp_1", True),
        ("--format keyname", "\x1bOM", "KEY_ENTER", True),
        ("--term hp2621", "\x1bi", "shift+tab", False),
        ("--format text", "\x1bOk", "+", False),
        ("--format text", " ", " ", False),
        ("--format text", "\u200d", "\u200d", False),
        ("--format text", "\x1b[0;;128104:8205:128187u", "👨\u200d💻", False),
        ("--format text", "\x1b[A", "", False),
        ("--format text", "\x1b[200~a b\n\x1b[201~", "a b^J", False),
        ("", "\x1b[?62;4c\x1b]11;rgb:0/0/0\x07\x1b[5;9R\x1b[>1;2qk", "k", False),
        ("--accept reply", "\x1b[?62;4c", "reply", False),
    ],
)
def test_the_pad_text_and_replies(pty, arguments, typed, printed, switches_keypad):
    require_entries("hp2621")
    program = pty.start_reader("read-key", *arguments.split())
    pty.type(typed)
    assert (program.wait(), program.stdout) == (0, printed + "\n")
    assert (SMKX in pty.output) == switches_keypad
    if "hp2621" in arguments:  # its keys are local until it is told to send them
        assert pty.output == b"\x1b&jB\x1b&jA"
    elif not switches_keypad:
        assert pty.output == b""


def test_in_a_zsh_widget_the_keypad_stays_on(pty):
    pty.start_shell("zsh")
    pty.command(
        "zle-line-init() { echoti smkx }; zle -N zle-line-init; "
        "ask() { LBUFFER+=$(termctl read-key --prompt 'Key''?') }; zle -N ask; bindkey ^T ask"
    )
    pty.type("echo got-\x14")
    pty.expect("Key?")
    pty.type("\x1bOA")
    pty.until(lambda: pty.output.endswith(b"up"))
    assert RMKX not in pty.output


@pytest.mark.parametrize(("format", "warnings"), [("name", 0), ("text", 0), ("keyname", 1)])
def test_an_unknown_terminal_type_matters_only_to_curses(pty, format, warnings):
    pty.type_ahead("k")
    program = pty.run("read-key", "--format", format, env={"TERM": "xterm-nosuch"})
    assert (program.stdout, program.stderr.count("\n")) == ("k\n", warnings)


@pytest.mark.parametrize(
    ("prompt", "sent"),
    [
        ("\x1b[1;38:5:2mGo?\x1b[0m ", "\x1b[1;38:5:2mGo?\x1b[0m "),
        ("\x1b[1mGo?\x1b(B\x1b[m", "\x1b[1mGo?\x1b[m"),
        ("\x1b[>4;2m\x1b[2Jm\x1b]0;x\x07\x9b1m", "^[[>4;2m^[[2Jm^[]0;x^G~[1m"),
    ],
)
def test_only_styles_pass_in_a_prompt(pty, prompt, sent):
    pty.run("read-key", "--timeout=0", "--prompt", prompt)
    assert pty.output.decode() == sent


def test_the_default_key(pty):
    timed_out = pty.run("read-key", "--timeout=0.01", "--default", "Esc")
    assert (timed_out.status, timed_out.stdout, timed_out.stderr) == (0, "escape\n", "")
    assert lines("read-key", "--default", "Y", "--prompt", "Go?", TERM="") == ["Y"]
    assert lines("read-key", "--default", "up", "--format", "keyname") == ["KEY_UP"]
    assert lines("read-key", "--default", "space", "--format", "text") == [" "]
    assert termctl("read-key", "--default", "y", "--tty", "/no/where").returncode == 3


def test_a_resize_is_returned_when_asked_for(pty):
    program = pty.start_reader("read-key", "--resize", "--accept", "q")
    pty.resize(10, 50)
    assert (program.wait(), program.stdout) == (0, "resize\n")


def test_the_help_says_what_a_check_does_to_an_unfinished_line(pty):
    pty.type_ahead("yex")
    assert pty.run("typeahead-test", "--check").status == 0
    pty.type_ahead("\x7fs\r")
    assert pty.unread() == b"yexs\n"
    assert "Backspace cannot erase" in " ".join(" ".join(lines("typeahead-test", "--help")).split())
