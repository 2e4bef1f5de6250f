import json
import tempfile

import pytest

from tests.support.desktop import Desktop
from tests.support.pty import ATTRIBUTES
from tests.support.scripts import HOLD, SHELLS, Scripts
from tests.support.terminals import COMMANDS
from tests.support.tools import assert_one_line, require, until


@pytest.mark.parametrize(
    ("what", "question", "answer", "printed"),
    [
        ("cursor", b"[6n", b"[1;5R", "1 5"),
        ("cursor --format json", b"[6n", b"[12;40R", '{"row": 12, "column": 40}'),
        ("size", b"[6n", b"[50;132R", "50 132"),
        ("background", b"]11;?", b"]11;rgb:1e1e/1E1E/2e2e\x07", "#1e1e2e"),
        ("foreground", b"]10;?", b"]10;rgba:f/80/000/ffff\x1b\\", "#ff8000"),
        ("theme", b"]11;?", b"]11;rgb:00/00/ff\x07", "dark"),
        (
            "theme --format json",
            b"]11;?",
            b"]11;rgb:00/aa/00\x07",
            '{"theme": "light", "source": "terminal"}',
        ),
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


def test_keys_met_by_a_query_are_counted(pty):
    pty.answers = {b"\x1b[6n": b"\x1b[3;4Rb", **ATTRIBUTES}
    pty.type_ahead("a")
    program = pty.run("query", "cursor")
    assert program.stdout == "3 4\n"
    assert_one_line(program.stderr, "lost 2 keys")


@pytest.mark.parametrize("typed", ["hunter2", "hunter2\n"])
def test_if_idle_leaves_typeahead_alone(pty, typed):
    pty.answers = {b"\x1b[6n": b"\x1b[3;4R", **ATTRIBUTES}
    pty.type_ahead(typed)
    program = pty.run("query", "cursor", "--if-idle")
    assert (program.status, program.stdout + program.stderr, b"\x1b" in pty.output) == (1, "", False)
    assert pty.unread() == typed.encode()
    assert pty.run("query", "cursor", "--if-idle").stdout == "3 4\n"
    pty.assert_restored()


@pytest.mark.parametrize(
    ("value", "theme"), [("15;0", "dark"), ("0;default;15", "light"), ("0;7", "light"), ("7;default", None)]
)
def test_the_theme_from_the_environment(pty, value, theme):
    pty.answers = ATTRIBUTES
    program = pty.run("query", "theme", "--format", "json", env={"COLORFGBG": value})
    assert json.loads(program.stdout or "null") == (theme and {"theme": theme, "source": "COLORFGBG"})
    pty.answers = {b"\x1b]11;?": b"\x1b]11;rgb:00/00/00\x07", **ATTRIBUTES}
    assert pty.run("query", "theme", env={"COLORFGBG": value}).stdout == "dark\n"


def test_if_idle_keeps_lines_apart_and_gives_what_needs_no_question(pty):
    script = "for what in name size theme; do termctl query $what --if-idle; done; head -n 1"
    pty.type_ahead("one\ntwo\n")
    program = pty.start("sh", "-c", script, env={"COLORFGBG": "0;15"})
    assert (program.wait(), program.stdout, pty.unread()) == (0, "24 80\nlight\none\n", b"two\n")


def test_under_a_hold_the_theme_follows_the_scripts_variable(pty):
    pty.answers = ATTRIBUTES
    pty.type_ahead("k")
    program = pty.start(
        "bash", "-c", f"{HOLD}; export COLORFGBG='0;15'; termctl query theme; termctl read-key"
    )
    assert (program.wait(), program.stdout) == (0, "light\nk\n")


def test_a_late_answer_under_a_hold_is_no_key_and_no_answer(pty, tmp_path):
    script = f"{HOLD}\ntermctl query cursor --timeout 0 || echo none\n"
    script += "termctl query cursor --timeout 30\ntermctl read-key"
    program = Scripts(pty, SHELLS["bash"], tmp_path).start(script)
    pty.expect(b"\x1b[6n", 2)
    pty.type("\x1b[1;2R\x1b[?62c\x1b[1;3R\x1b[?62ck")
    assert (program.wait(), program.stdout) == (0, "none\n1 3\nk\n")


ASK_ALL = """printf '\\033[2;2H\\0337\\033[H\\033[4C'
for what in background foreground theme name protocol size; do
    termctl query $what --format json || echo {}
done > ~/part 2>&1
termctl read-key --protocol auto --timeout 0.01
termctl doctor >/dev/null
termctl query cursor --format json >> ~/part 2>&1
termctl read-key --timeout 0.5 --accept reply,unknown,escape --format json >> ~/part
mv ~/part ~/answers"""
XTERM = "xterm -bg #102030 -e"
TMUX, SCREEN = "tmux -f /dev/null -S socket new", "screen -m -c /dev/null"


def ask_all(folder, *command):
    """No question may move the cursor, or leave an answer behind."""
    (folder / "ask").write_text(ASK_ALL)
    with Desktop() as desktop, tempfile.TemporaryDirectory() as sockets:
        desktop.environment |= {"SCREENDIR": sockets, "XDG_RUNTIME_DIR": sockets}
        if command[0] == "foot":
            desktop.start_wayland()
        desktop.start(*command, "env", f"HOME={folder}", "sh", folder / "ask", cwd=folder)
        until((folder / "answers").exists, seconds=90)
    said = {}
    for line in (folder / "answers").read_text().splitlines():
        said |= json.loads(line)
    assert (said["row"], said["column"], said.get("hex")) == (1, 5, None)
    return said


@pytest.mark.parametrize(
    ("command", "background", "name", "protocol"),
    [
        (XTERM, "#102030", "XTerm", "modify-other-keys"),
        ("kitty -o background=#102030", "#102030", "kitty", "kitty"),
        (f"{XTERM} {SCREEN}", "#102030", "", "modify-other-keys"),
        (f"{XTERM} {SCREEN} env -u STY TERM=xterm", "#102030", "", "modify-other-keys"),
        (f"{XTERM} {SCREEN} {SCREEN}", "#102030", "", "modify-other-keys"),
        (f"{XTERM} {TMUX}", None, "tmux", "modify-other-keys"),
        (f"{XTERM} {SCREEN} {TMUX}", None, "tmux", "modify-other-keys"),
        (f"{XTERM} {TMUX} {SCREEN}", None, "", "modify-other-keys"),
    ],
)
def test_query_in_real_terminals(tmp_path, command, background, name, protocol):
    require("xterm", "kitty", "tmux", "screen")
    said = ask_all(tmp_path, *command.split())
    assert (said.get("name", "")[:5].strip(), said["protocol"]) == (name, protocol)
    # Newer tmux passes the outer terminal's colour on.
    assert (said.get("background"), said.get("theme")) in [
        (background, background and "dark"),
        ("#102030", "dark"),
    ]


@pytest.mark.parametrize(
    "terminal", [pytest.param(name, marks=() if name == "stterm" else pytest.mark.sweep) for name in COMMANDS]
)
def test_no_question_moves_the_cursor(tmp_path, terminal):
    require(terminal)
    assert "protocol" in ask_all(tmp_path, *COMMANDS[terminal])
