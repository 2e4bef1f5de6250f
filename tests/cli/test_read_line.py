import random
import signal

import pytest

from tests.support.pty import ATTRIBUTES
from tests.support.scripts import HOLD, SHELLS, Scripts
from tests.support.tools import assert_one_line, termctl

PASTE_ON, PASTE_OFF = b"\x1b[?2004h", b"\x1b[?2004l"


def read_line(pty, keys, *options):
    program = pty.start_reader("read-line", *options, ready=PASTE_ON)
    pty.type(keys)
    status = program.wait()
    pty.assert_restored()
    assert pty.output.count(PASTE_OFF) == 1
    return status, program.stdout


@pytest.mark.parametrize(
    ("keys", "options", "result"),
    [
        ("\r", ["--value", "main"], (0, "main\n")),
        ("\x15\r", ["--value", "main", "--default", "x"], (0, "x\n")),
        ("\r", [], (0, "\n")),
        ("abc\x1b", ["--default", "x"], (1, "")),
        ("\x04", [], (1, "")),
        ("ab\x01\x04\r", [], (0, "b\n")),
        ("abc", ["--timeout", "0.3"], (1, "")),
        ("abc", ["--timeout", "0.3", "--default", "x"], (0, "x\n")),
        ("abcde\x7fx\r", ["--max-length", "3"], (0, "abx\n")),
        ("\x1b[200~a\rb\x15\x1b[A\x7f\r\x1b[201~c\r", [], (0, "a b[Ac\n")),
        ("a b\x17\x17\x19\x19\x14\r", [], (0, "a bab \n")),
        ("a\x16\t\x16\x01\x16\x1b[A\x16\x1b[98;5u\tb\r", [], (0, "a\t\x01\x1b[A\x02b\n")),
        ("a\x03", [], (-signal.SIGINT, "")),
    ],
)
def test_results(pty, keys, options, result):
    assert read_line(pty, keys, *options) == result


def test_what_follows_enter_is_the_next_readers(pty):
    assert (read_line(pty, "one\rtwo"), pty.unread()) == ((0, "one\n"), b"two")


@pytest.mark.parametrize(("option", "shown"), [("--mask=*", "PIN ***"), ("--hidden", "PIN")])
def test_a_secret_is_never_shown(pty, option, shown):
    assert read_line(pty, "z中e\u0301\r", "--prompt=PIN ", option) == (0, "z中e\u0301\n")
    assert (pty.screen()[0], b"z" in pty.output) == (shown, False)


SECRETS = [b"a\tb", b"\x07\x18\x1f ", b"\xff\xc3x", "\u202e\xa0\u200d\x85".encode(), b"\x1bx\x1b[15~"]


@pytest.mark.parametrize("secret", SECRETS)
@pytest.mark.parametrize("template", [b"%b\r", b"\x1b[200~%b\r\x1b[201~\r"])
def test_a_secret_comes_back_as_it_does_from_read(pty, secret, template):
    script = """secret=$(termctl read-line --hidden); printf ready >/dev/tty; LC_ALL=C IFS= read -rs same
        printf %s "$secret" | od -An -tx1; printf %s "$same" | od -An -tx1"""
    program = pty.start("bash", "-c", script)
    pty.expect(PASTE_ON)
    pty.type(template % secret)
    pty.expect("ready")
    pty.type(secret + b"\r")
    assert (program.wait(), [*map(bytes.fromhex, program.stdout.splitlines())]) == (0, [secret, secret])


def test_ctrl_v_takes_a_signal_key_as_text(pty):
    program = pty.start_reader("read-line", ready=PASTE_ON)
    pty.type("\x16")
    pty.until(lambda: "-isig" in pty.stty("-a"))
    pty.type("\x03\r")
    assert (program.wait(), program.stdout, pty.screen()[0]) == (0, "\x03\n", "^C")
    pty.assert_restored()


@pytest.mark.parametrize(("options", "shown"), [(["--default", "no"], "Go? no"), ([], "Go?")])
def test_after_a_timeout_the_screen_shows_the_result(pty, options, shown):
    pty.type_ahead("yes")
    pty.output.clear()
    pty.run("read-line", "--prompt", "Go? ", "--value", "oh, ", "--timeout", "0.2", *options)
    assert (b"oh, yes" in pty.output, pty.screen()[0]) == (True, shown)


# Each text is followed by Ctrl-B and Ctrl-F. Without them, readline joins the kills on both sides of text
# that was typed in a burst.
EDITS = [f"{text}\x02\x06" for text in ("a", "bc", " ", "d-e", " f/g ", "é", "中", "\x16\t")] * 2
EDITS += [*"\x01\x02\x05\x06\x0b\x14\x14\x15\x17\x17\x19\x19\x7f", "\x1bb", "\x1bf", "\x1bd", "\x1b\x7f"]
EDITS += ["\x1b[D", "\x1b[C", "\x1b[H", "\x1b[F", "\x1b[3~", "\x1b[1;5D", "\x1b[1;5C"]


def test_random_edits_give_what_they_give_in_bash(pty):
    chance, count = random.Random(1), 150
    # The first kill gives both the same text to bring back: bash keeps it from one line to the next.
    lines = ["x\x02\x06\x15" + "".join(chance.choices(EDITS, k=25)) + "\r" for _ in range(count)]
    results = []
    for read in ("termctl read-line --var line", "IFS= read -re line"):
        loop = f'for _ in {{1..{count}}}; do {read}; echo "$line"; done'
        program = pty.start("bash", "-c", f"{HOLD}; {loop}", stderr=pty.slave, env={"INPUTRC": "/dev/null"})
        for line in lines:
            pty.until(lambda: pty.output.rfind(PASTE_ON) > pty.output.rfind(PASTE_OFF))
            done = len(program.stdout.split("\n"))
            pty.type(line)
            program.wait_for_lines(done)
        assert program.wait() == 0
        results.append(dict(zip(lines, program.stdout.splitlines(), strict=True)))
    assert results[0] == results[1]


@pytest.mark.parametrize("template", ["{}", "\x1b[200~{}\x1b[201~"])
def test_a_long_paste(pty, template):
    text = "0123456789abcde " * 4096
    assert read_line(pty, template.format(text) + "\r") == (0, text + "\n")


@pytest.mark.parametrize(
    ("arguments", "status"),
    [("", 3), ("--mask ab", 2), ("--mask * --hidden", 2), ("--value abc --max-length 2", 2), ("--var x", 2)],
)
def test_errors(arguments, status):
    result = termctl("read-line", *arguments.split())
    assert result.returncode == status
    assert_one_line(result.stderr)


def test_the_default_with_no_terminal():
    assert termctl("read-line", "--default", "a b").stdout == b"a b\n"


def shows(tmux, row, column):
    def current():
        rows = tmux("capture-pane", "-p").split("\n")
        y = int(tmux.show("cursor_y"))
        return rows[y], int(tmux.show("cursor_x")), "".join(rows[y + 1 :])

    tmux.until(lambda: current() == (row, column, ""))


def test_each_edit_on_the_screen(tmux):
    tmux.enter("termctl read-line --prompt $'\\e[1m>\\e[m ' --value 'one 中文 three'")
    for keys, row, column in [
        ("", "> one 中文 three", 16),
        ("C-Left", "> one 中文 three", 11),
        ("Left BSpace", "> one 中 three", 8),
        ("Home DC", "> ne 中 three", 2),
        ("M-f Right e \u0301", "> ne e\u0301中 three", 6),
        ("Left Left End C-w", "> ne e\u0301中", 9),
        ("M-b C-k", "> ne", 5),
        ("C-a x C-e y M-BSpace", "> xne", 6),
        ("Left C-u", ">", 2),
    ]:
        tmux.keys(*keys.split())
        shows(tmux, row, column)


TEXT = "0123456789" * 10


def test_a_long_line_a_resize_and_a_stop(tmux):
    tmux.enter("clear; seq 3; termctl read-line --prompt '> '")
    shows(tmux, ">", 2)
    tmux.keys(TEXT)
    shows(tmux, f"> <{TEXT[-76:]}", 79)
    tmux.keys("Home")
    shows(tmux, f"> {TEXT[:76]}>", 2)
    tmux.keys("End")
    shows(tmux, f"> <{TEXT[-76:]}", 79)
    tmux("resize-window", "-x", "40")
    shows(tmux, f"> <{TEXT[-36:]}", 39)
    assert tmux.screen().split()[-5:] == ["1", "2", "3", ">", f"<{TEXT[-36:]}"]
    tmux.keys("C-z")
    tmux.expect("Stopped")
    tmux.enter("fg")
    shows(tmux, f"> <{TEXT[-36:]}", 39)


def test_the_scripts_own_prompt_stays(tmux):
    tmux.enter("clear; seq 3; printf 'Name: '; termctl read-line")
    shows(tmux, "Name:", 6)
    tmux.until(lambda: not tmux.is_cooked())
    tmux.keys(TEXT[:45])
    shows(tmux, f"Name: {TEXT[:45]}", 51)
    for columns in ("60", "100", "80"):
        tmux("resize-window", "-x", columns)
        tmux.keys("C-l", "BSpace", "x")
        shows(tmux, f"Name: {TEXT[:44]}x", 51)
        tmux.keys("BSpace", "4")
    tmux.keys(TEXT[45:])  # the line outgrows the row, and gets one of its own
    shows(tmux, f"<{TEXT[-78:]}", 79)
    tmux("resize-window", "-x", "40")
    shows(tmux, f"<{TEXT[-38:]}", 39)
    assert tmux.screen().split()[-3:] == ["3", "Name:", f"<{TEXT[-38:]}"]


def test_a_window_that_becomes_too_narrow_for_the_scripts_row(tmux):
    tmux.enter(f"clear; seq 9; printf 'Name: '; termctl read-line --value {TEXT[:45]}")
    shows(tmux, f"Name: {TEXT[:45]}", 51)
    tmux("resize-window", "-x", "30")
    shows(tmux, f"<{TEXT[17:45]}", 29)
    assert tmux.screen().split()[-3:] == ["9", "Name:", f"<{TEXT[17:45]}"]


def test_ctrl_l_draws_the_line_on_a_clean_row(tmux):
    tmux.enter("clear; termctl read-line --prompt '> ' --value abc")
    shows(tmux, "> abc", 5)
    tmux.keys("C-l", "d")
    shows(tmux, "> abcd", 6)
    assert tmux.show("cursor_y") == "0"
    with open(tmux.show("pane_tty"), "w") as pane:
        pane.write("a message from another program")
    tmux.expect("program")
    tmux.keys("C-l")
    shows(tmux, "> abcd", 6)


@pytest.mark.parametrize("shell", SHELLS)
def test_under_a_hold(pty, tmp_path, shell):
    pty.answers = {b"\x1b[6n": b"j\x1b[1;5R\x1b[1;7R", **ATTRIBUTES}
    script = """eval "$(termctl hold --echo --raw)"; __termctl_run() { echo process; }
        termctl read-line --hidden --var line --prompt ready; echo "$line"
        termctl query cursor
        for _ in 1 2 3; do termctl read-key; done
        termctl status >/dev/null"""
    program = Scripts(pty, SHELLS[shell], tmp_path).start(script)
    pty.expect("ready")
    pty.type("it's $x\rk")
    assert (program.wait(), program.stdout.splitlines()) == (0, ["it's $x", "1 7", "k", "j", "ctrl+f3"])
    assert b"$x" not in pty.output
