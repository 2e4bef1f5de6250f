import json
import signal

import pytest

from tests.support.desktop import Desktop
from tests.support.pty import ATTRIBUTES
from tests.support.scripts import HOLD, SHELLS, Scripts
from tests.support.tools import assert_one_line, require, termctl, until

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


@pytest.mark.parametrize("template", ["{}", "\x1b[200~{}\x1b[201~"])
def test_a_long_paste(pty, template):
    pty.answers = ATTRIBUTES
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


def test_a_long_line_a_resize_and_a_stop(tmux):
    text = "0123456789" * 10
    tmux.enter("clear; printf 'before '; termctl read-line --prompt '> '")
    shows(tmux, "before >", 9)
    tmux.keys(text[:30])
    shows(tmux, f"before > {text[:30]}", 39)
    tmux.keys("BSpace", "9", text[30:])
    shows(tmux, f"before > {text[30:]}", 79)
    tmux.keys("Home")
    shows(tmux, f"before > {text[:70]}", 9)
    tmux.keys("End")
    shows(tmux, f"before > {text[30:]}", 79)
    tmux("resize-window", "-x", "40")
    shows(tmux, f"> {text[-37:]}", 39)
    assert tmux("capture-pane", "-p").count("0123") == 3
    tmux.keys("C-z")
    tmux.expect("Stopped")
    tmux.enter("fg")
    shows(tmux, f"> {text[-37:]}", 39)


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


@pytest.mark.parametrize(
    ("what", "question", "answer", "printed"),
    [
        ("cursor", b"[6n", b"[1;5R", "1 5"),
        ("cursor --format json", b"[6n", b"[12;40R", '{"row": 12, "column": 40}'),
        ("size", b"[6n", b"[50;132R", "50 132"),
        ("background", b"]11;?", b"]11;rgb:1e1e/1E1E/2e2e\x07", "#1e1e2e"),
        ("foreground", b"]10;?", b"]10;rgba:f/80/000/ffff\x1b\\", "#ff8000"),
        ("theme", b"]11;?", b"]11;rgb:00/00/ff\x07", "dark"),
        ("theme --format json", b"]11;?", b"]11;rgb:00/aa/00\x07", '{"theme": "light"}'),
        ("name", b"[>0q", b"P>|foot(1.13)\x1b\\", "foot(1.13)"),
        ("protocol", b"[?u", b"[?0u", "kitty"),
        ("background", b"]11;?", b"]11;rgb:no\x07", None),
        ("name", b"[none", b"", None),
    ],
)
def test_query(pty, what, question, answer, printed):
    pty.resize(0, 0)
    pty.answers = {b"\x1b" + question: b"\x1b" + answer, **ATTRIBUTES}
    program = pty.run("query", "--timeout", "600", *what.split())
    assert (program.status, program.stdout, program.stderr) == (
        (0, printed + "\n", "") if printed else (1, "", "")
    )
    assert (pty.unread(), b"^[" in pty.output) == (b"", False)
    pty.assert_restored()


def test_a_silent_terminal_and_a_dumb_one(pty):
    assert pty.run("query", "cursor", env={"TERM": "dumb"}).status == 1
    assert (pty.run("query", "size").stdout, pty.output) == ("24 80\n", b"")
    assert pty.run("query", "cursor", "--timeout", "0.05").status == 1
    assert_one_line(pty.run("query", "weather").stderr, "cursor")


def test_keys_met_by_a_query_are_named(pty):
    pty.answers = {b"\x1b[6n": b"\x1b[3;4Rb", **ATTRIBUTES}
    pty.type_ahead("a")
    program = pty.run("query", "cursor")
    assert program.stdout == "3 4\n"
    assert_one_line(program.stderr, ": a b\n")


def test_a_late_answer_under_a_hold_is_no_key_and_no_answer(pty, tmp_path):
    script = f"{HOLD}\ntermctl query cursor --timeout 0 || echo none\n"
    script += "termctl query cursor --timeout 30\ntermctl read-key"
    program = Scripts(pty, SHELLS["bash"], tmp_path).start(script)
    pty.expect(b"\x1b[6n", 2)
    pty.type("\x1b[1;2R\x1b[?62c\x1b[1;3R\x1b[?62ck")
    assert (program.wait(), program.stdout) == (0, "none\n1 3\nk\n")


ASK_ALL = """printf '\\033[H\\033[4C'
for what in cursor background theme name protocol; do
    termctl query $what --format json || echo {}
done > ~/part
mv ~/part ~/answers"""


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("xterm -bg #102030 -e", ("#102030", "dark", "XTerm", "modify-other-keys")),
        ("kitty -o background=#fafaf0", ("#fafaf0", "light", "kitty", "kitty")),
        ("xterm -bg #102030 -e tmux -f /dev/null -S SOCKET new", (None, None, "tmux", "modify-other-keys")),
    ],
)
def test_query_in_real_terminals(tmp_path, command, expected):
    require("xterm", "kitty", "tmux")
    (tmp_path / "ask").write_text(ASK_ALL)
    with Desktop() as desktop:
        desktop.start(*command.replace("SOCKET", "socket").split(), "sh", tmp_path / "ask", cwd=tmp_path)
        until((tmp_path / "answers").exists, seconds=90)
    said = {}
    for line in (tmp_path / "answers").read_text().splitlines():
        said |= json.loads(line)
    background, theme, name, protocol = expected
    assert (said["row"], said["column"], said["name"][: len(name)], said["protocol"]) == (
        1,
        5,
        name,
        protocol,
    )
    # Newer tmux passes the outer terminal's colour on.
    assert (said.get("background"), said.get("theme")) in ((background, theme), ("#102030", "dark"))
