import re
import sys

import pytest
from rich.cells import cell_len

from tests.support.pty import ATTRIBUTES, PROMPT, SMKX, Pty
from tests.support.tools import assert_one_line, json_lines, proc_status, process_state, until


def watched(pty, keys, *arguments, **keywords):
    program = pty.start_reader("watch-keys", *arguments, **keywords)
    pty.type(keys)
    pty.type("\x03\x03")
    assert program.wait() == 0
    pty.assert_restored()
    return program.stdout.splitlines()[:-2]


def test_in_tmux_from_start_to_end(tmux):
    before = tmux.stty()
    tmux.enter("termctl watch-keys")
    tmux.expect("KEYNAME")
    tmux.keys("C-Right", "C-z", "C-c", "C-s", "C-c", "C-c")
    tmux.expect(PROMPT.strip(), 2)
    screen = tmux.screen().splitlines()
    assert screen[0] == PROMPT + "termctl watch-keys"
    assert "Ctrl-C twice" in screen[1]
    assert "termctl doctor KEY" in screen[2]
    assert re.match(r"TERM=(tmux|screen)\S* · raw · keypad on · echo off", screen[3])
    assert screen[6].split()[:3] == ["ctrl+right", "kRIT5", "^[[1;5C"]
    assert [line.split()[0] for line in screen[7:12]] == ["ctrl+z", "ctrl+c", "ctrl+s", "ctrl+c", "ctrl+c"]
    assert (tmux.stty(), tmux.show("keypad_cursor_flag")) == (before, "0")


@pytest.mark.parametrize(
    ("format", "expected"),
    [
        (
            None,
            [
                "up\tKEY_UP\t^[OA\t1b4f41",
                "up\t^[ [ A\t^[[A\t1b5b41",
                "é\té\té\tc3a9",
                "invalid\tM-^?\t~?\tff",
            ],
        ),
        ("name", ["up", "up", "é", "invalid"]),
        ("text", ["", "", "é", ""]),
        ("keyname", ["KEY_UP", "^[ [ A", "é", "M-^?"]),
        ("unctrl", ["^[OA", "^[[A", "é", "~?"]),
        ("code", ["259", "27 91 65", "233", "255"]),
        ("hex", ["1b4f41", "1b5b41", "c3a9", "ff"]),
    ],
)
def test_formats(pty, format, expected):
    assert watched(pty, b"\x1bOA\x1b[A\xc3\xa9\xff", *(["--format", format] if format else [])) == expected


def test_json_and_resize(pty):
    program = pty.start_reader("watch-keys", "--format", "json", "--count", "3")
    pty.resize(30, 100)
    program.wait_for_lines(1)
    pty.type('\x1b[1;2P\x1b[200~"😀\x1b\n\x1b[201~')
    assert program.wait() == 0
    resize, key, paste = json_lines(program.stdout)
    assert resize == {
        "type": "resize",
        "name": "resize",
        "hex": "",
        "unctrl": "",
        "keyname": "KEY_RESIZE",
        "codes": [410],
        "cap": None,
        "rows": 30,
        "columns": 100,
    }
    assert (
        key.items()
        >= {
            "name": "shift+f1",
            "keyname": "KEY_F(13)",
            "codes": [277],
            "cap": "kf13",
            "hex": "1b5b313b3250",
        }.items()
    )
    assert paste["text"] == '"😀\x1b\n'


def test_without_the_keypad_curses_knows_no_sequence(pty):
    program = pty.start_reader("watch-keys", "--no-keypad", "--count=1", ready=b"\x1b>")
    pty.type("\x1bOA")
    assert (program.wait(), program.stdout.split("\t")[:2]) == (0, ["up", "^[ O A"])
    assert SMKX not in pty.output


@pytest.mark.parametrize("columns", [40, 60, 80, 132])
def test_the_table_is_aligned_and_text_stays_text(columns):
    with Pty(60, columns) as pty:
        keys = [
            "a",
            "中",
            "e\u0301",
            "\x1b[15;8~",
            "\x1b[27;5;13~",
            "\x1b[200~[bold]\x1b[2J\n\u202e" + "x" * 99 + "\x1b[201~",
            "\x85",
        ]
        watched(pty, "".join(keys), on_screen=True, env={"NO_COLOR": "1"})
        text = pty.output.decode().partition("KEY ")[2].partition("\x1b[?1l")[0]
        rows = ["KEY " + text.splitlines()[0], *text.splitlines()[1:]]
    assert "\x1b" not in text
    assert [row.split()[0] for row in rows[1:9]] == [
        "a",
        "中",
        "e",
        "U+0301",
        "ctrl+alt+shift+f5",
        "ctrl+enter",
        "paste",
        "U+0085",
    ]
    assert max(map(cell_len, rows)) < columns
    if columns >= 80:
        assert cell_len(rows[2].partition("e4b8ad")[0]) == rows[0].index("HEX")
        assert "[bold]" in rows[7]


def test_colour_only_on_a_terminal(pty):
    assert "\x1b" not in "".join(watched(pty, "a", "--format", "table"))
    watched(pty, "a", on_screen=True)
    assert b"\x1b[1ma\x1b[0m" in pty.output


def test_each_note_comes_once(pty):
    notes = [
        line for line in watched(pty, "\t\t\r\x1bOA\x1b[1~\x1b[4~", "--format", "table") if "note:" in line
    ]
    assert len(notes) == 2
    assert "tab and ctrl+i" in notes[0]
    assert "--protocol" in notes[0]
    assert "^[OH" in notes[1]


def test_what_follows_the_last_key_is_left(pty):
    for stop, typed in (([], "a\x03\x03"), (["--count", "2"], "aé"), (["--until", "Ctrl-I"], "a\t")):
        program = pty.start_reader("watch-keys", *stop)
        pty.type(typed + "rest")
        assert (program.wait(), pty.unread()) == (0, b"rest")


def test_the_quit_key_works_with_releases_and_locks(pty):
    program = pty.start_reader("watch-keys")
    pty.type("\x1b[99;133u\x1b[99;133:3u\x1b[57442;129:3u\x1b[57442;133u\x1b[27;5;99~")
    assert program.wait() == 0


@pytest.mark.parametrize("term", ["xterm-unheard-of", ""])
def test_an_unknown_terminal_type_warns_once_and_works(pty, term):
    program = pty.start_reader("watch-keys", "--count", "1", env={"TERM": term})
    pty.type("\x1b[1;5C")
    assert (program.wait(), program.stdout.split()[:2]) == (0, ["ctrl+right", "kRIT5"])
    assert_one_line(program.stderr, term, "built-in")
    pty.assert_restored()


def test_a_latin_1_locale(pty):
    program = pty.start_reader("watch-keys", "--count=1", "--format=json", env={"LC_ALL": "de_DE.ISO-8859-1"})
    pty.type(b"\xe9")
    program.wait()
    assert json_lines(program.stdout)[0]["name"] == "é"


@pytest.mark.parametrize(
    ("answers", "asked"),
    [
        ({b"\x1b[?u": b"\x1b[?0u"} | ATTRIBUTES, (b"\x1b[>5u", b"\x1b[<u")),
        (ATTRIBUTES, (b"\x1b[>4;2m", b"\x1b[>4m")),
        ({}, ()),
    ],
)
def test_auto_takes_the_best_protocol_and_keeps_typeahead(pty, answers, asked):
    pty.answers = answers
    pty.type_ahead("ab")
    program = pty.run("watch-keys", "--protocol", "auto", "--mouse", "--timeout", "0.05", "--format", "name")
    assert (program.status, program.stdout) == (1, "a\nb\n")
    assert tuple(re.findall(rb"\x1b\[[<>][0-9;]*[um]", pty.output)) == asked
    assert pty.output.count(b"\x1b[c") == (2 if answers else 1)  # a mute terminal costs one deadline
    assert pty.unread() == b""


def test_a_late_answer_to_our_own_query_is_no_event(pty):
    assert watched(
        pty, "\x1b[?0u\x1b[?62ca", "--protocol=auto", "--focus", "--format=name", ready=b"\x1b[?1004h"
    ) == ["a"]


def test_tmux_passes_chords_on_under_auto(tmux):
    tmux("set", "-s", "extended-keys", "on")
    tmux.enter("termctl watch-keys --protocol auto")
    tmux.expect("protocol modify-other-keys")
    tmux.keys("S-Enter", "C-c", "C-c")
    tmux.expect(PROMPT.strip(), 2)
    assert "shift+enter" in tmux.screen()


def test_waiting_uses_no_cpu(pty):
    program = pty.start_reader("watch-keys")
    until(lambda: process_state(program.pid) == "S")
    before = proc_status(program.pid, "voluntary_ctxt_switches")
    pty.start(sys.executable, "-c", "import time; time.sleep(0.7)", controlling=False).wait()
    assert proc_status(program.pid, "voluntary_ctxt_switches") - before <= 1
    assert process_state(program.pid) == "S"


@pytest.mark.sweep
def test_memory_is_flat_over_a_million_keys(pty, tmp_path):
    batch = "".join(map(chr, range(0x4E00, 0x4E00 + 100))).encode() + b"abcdefghijklmnopqrs\x1bOA" * 495
    with open(tmp_path / "keys", "wb") as keys:
        program = pty.start_reader(
            "watch-keys", "--format", "table", "--quiet", "--esc-delay", "5000", stdout=keys
        )
    pty.type(batch * 10)
    early = proc_status(program.pid, "VmRSS")
    pty.type(batch * 90)
    assert proc_status(program.pid, "VmRSS") - early < 2000
    pty.type("\x03\x03")
    assert program.wait() == 0
    with open(tmp_path / "keys", "rb") as keys:
        assert sum(1 for _ in keys) == 1 + 1_000_000 + 2


def test_a_large_bracketed_paste_is_one_row(pty):
    rows = watched(pty, b"\x1b[200~" + b"0123456\x03\x03\n" * 100_000 + b"\x1b[201~", "--format", "table")
    assert rows[-1].split()[:3] == ["paste", "1000000", "bytes"]
