import json
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from termctl.cli.views import jsontext
from tests.support.tools import assert_one_line, json_lines, lines, require_entries, termctl


def test_each_argument_is_decoded_on_its_own():
    assert lines("decode", "--format=name", r"\e", "[A", "^[[A", "--", "-") == ["escape", "[", "A", "up", "-"]
    assert lines("decode", "--hex", "1B 4F 41") == ["up\tKEY_UP\t^[OA\t1b4f41"]


def test_standard_input_is_a_stream():
    assert lines("decode", "--format=name", input=b"a\x1b[A\xff\x1b") == ["a", "up", "invalid", "escape"]
    assert lines("decode", "--format=name", "--hex", input=b"1b5b\r\n41\r\n") == ["up"]


def test_a_bad_argument_prints_nothing():
    result = termctl("decode", "a", "b\\q\x1b[2J")
    assert (result.returncode, result.stdout) == (2, b"")
    assert_one_line(result.stderr, "position 2")
    assert b"\x1b" not in result.stderr


def test_with_nothing_to_decode_on_a_terminal(pty):
    program = pty.run("decode")
    assert program.status == 2
    assert_one_line(program.stderr, "watch-keys")


def test_a_large_paste_in_json_is_whole():
    text = 'é😀\x1bOA"\n' * 20000
    (event,) = json_lines(
        termctl("decode", "--format=json", input=f"\x1b[200~{text}\x1b[201~".encode()).stdout
    )
    assert event["text"] == text
    assert event["codes"][6:-6] == [233, 0x1F600, 259, 34, 10] * 20000
    assert event["keyname"].count(' KEY_UP " ^J ') == 20000


@pytest.mark.parametrize(
    ("megabytes", "ends"),
    [("100", False), ("100", True), ("16 16 16 16 16 16 4", True), ("16 3 9 15 14 16 27", True)],
)
def test_a_stream_of_100_mb_takes_under_60(megabytes, ends):
    paste = r"printf '\033[200~'; head -c ${size}000000 /dev/zero | tr '\0' x"
    if ends:
        paste += r"; printf '\033[201~'"
    pipeline = f"for size in {megabytes}; do {paste}; done | termctl decode --format hex | wc -c"
    measure = f"import os, resource as r; os.system({pipeline!r}); print(r.getrusage(r.RUSAGE_CHILDREN)[2])"
    size, kilobytes = map(int, subprocess.check_output([sys.executable, "-c", measure]).split())
    assert size > 200_000_000
    assert kilobytes * 1024 < 60e6


@given(
    st.recursive(
        st.none() | st.booleans() | st.integers() | st.text(),
        lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
        max_leaves=5,
    )
)
def test_our_json_is_json(value):
    assert json.loads(jsontext.dumps(value).encode("ascii")) == value


def test_keys_gives_both_keypad_forms_and_falls_back_on_protocols():
    found = json_lines(termctl("keys", "Up", "C-i", "M-x", "--format", "json").stdout)
    assert [(one["name"], one["unctrl"], one["when"]) for one in found] == [
        ("up", "^[OA", "keypad-on"),
        ("up", "^[[A", "keypad-off"),
        ("ctrl+i", "^[[105;5u", "kitty"),
        ("ctrl+i", "^[[27;5;105~", "modify-other-keys"),
        ("alt+x", "^[x", "always"),
    ]


@pytest.mark.parametrize("keypad", ["--keypad", "--no-keypad"])
@pytest.mark.parametrize("term", ["xterm-256color", "rxvt-unicode", "putty", "linux", "vt52", "st"])
def test_what_keys_prints_decodes_to_its_name(term, keypad):
    require_entries(term)
    rows = [line.split("\t") for line in lines("keys", "--term", term, keypad)]
    assert {"up", "f1", "enter"} <= {row[0] for row in rows}
    for spelling in (["--hex", *(row[3] for row in rows)], [row[2] for row in rows]):
        assert lines("decode", "--term", term, keypad, "--format=name", *spelling) == [row[0] for row in rows]


def test_a_name_is_read_in_the_terminals_encoding():
    assert lines("keys", "é", "--format=hex", LC_ALL="C", PYTHONUTF8="0") == ["c3a9"]
    assert lines("keys", b"\xe9", "--format=hex", LC_ALL="xx_XX.ISO-8859-1") == ["e9"]


def test_keys_as_a_table():
    assert lines("keys", "ctrl+right", "--format=table")[1].split()[:3] == ["ctrl+right", "^[[1;5C", "kRIT5"]


@pytest.mark.parametrize(("name", "status", "word"), [("hoem", 2, "home"), ("paste", 1, "no sequence")])
def test_keys_that_cannot_be_shown(name, status, word):
    result = termctl("keys", name)
    assert (result.returncode, result.stdout) == (status, b"")
    assert_one_line(result.stderr, word)
