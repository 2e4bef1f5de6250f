import os
import shutil
import subprocess
from pathlib import Path

import pytest

from termctl import Decoder, TerminfoWarning
from termctl.errors import TerminfoError
from termctl.keys.keymap import KeyMap
from termctl.terminfo import database
from termctl.terminfo.builtin import xterm_like
from termctl.terminfo.entry import parse
from termctl.terminfo.padding import split_padding, unpadded
from termctl.terminfo.parameters import expand
from tests.support.tools import assert_one_line, require, termctl


def compile_entry(directory, capabilities, name="sample"):
    require("tic")
    directory.mkdir(exist_ok=True)
    source = directory / "source"
    source.write_text(f"{name}|a sample,\n\t{capabilities}\n")
    subprocess.run(["tic", "-x", "-o", directory, source], check=True, capture_output=True)
    return directory / name[0] / name


@pytest.mark.parametrize(("colors", "magic"), [(8, 0o432), (1 << 24, 0o1036)])
def test_both_number_widths_with_extended_and_cancelled_capabilities(tmp_path, colors, magic):
    data = compile_entry(
        tmp_path, rf"am, bw@, colors#{colors}, it@, el@, kf1=\0;, XT, U8#1, kUP9=\E[1;9A,"
    ).read_bytes()
    entry = parse(data)
    assert int.from_bytes(data[:2], "little") == magic
    assert (entry.name, entry.flags, entry.numbers) == ("sample", {"am", "XT"}, {"colors": colors, "U8": 1})
    assert entry.keys() == {"kf1": b"\0;", "kUP9": b"\x1b[1;9A"}
    assert "el" not in entry.strings
    assert "kUP9" not in parse(data, extended=False).strings


def test_the_search_path_is_followed_in_order(tmp_path, monkeypatch):
    places = [tmp_path / "own", tmp_path / ".terminfo", tmp_path / "first", tmp_path / "second"]
    files = [compile_entry(place, f"cols#{number},", "xterm") for number, place in enumerate(places, 1)]
    monkeypatch.setenv("TERMINFO", str(places[0]))
    monkeypatch.setenv("TERMINFO_DIRS", f"{places[2]}:{places[3]}")
    for number, file in enumerate(files, 1):
        assert database.load("xterm").numbers["cols"] == number
        file.unlink()
    assert database.load("xterm").numbers["cols"] == 80


def test_a_folder_named_in_hex(tmp_path, monkeypatch):
    compile_entry(tmp_path, "cols#7,").parent.rename(tmp_path / "73")
    monkeypatch.setenv("TERMINFO", str(tmp_path))
    assert database.load("sample").numbers == {"cols": 7}


@pytest.mark.parametrize("name", ["../x/xterm", "/lib/terminfo/x/xterm", "..", ""])
def test_a_path_is_refused(name):
    with pytest.raises(TerminfoError):
        database.load(name)
    assert termctl("decode", "--term", name, "a").returncode == 2


def test_a_fifo_is_not_opened(tmp_path, monkeypatch):
    (tmp_path / "f").mkdir()
    os.mkfifo(tmp_path / "f" / "fifo")
    monkeypatch.setenv("TERMINFO", str(tmp_path))
    with pytest.raises(TerminfoError, match="no terminfo entry"):
        database.load("fifo")


def test_an_entry_cut_anywhere_is_refused():
    data = Path(database.load("xterm-256color").path).read_bytes()
    accepted = []
    for size in range(len(data)):
        try:
            accepted.append(parse(data[:size]))
        except TerminfoError:
            continue
    # A cut just before the extended section, or before its padding byte, leaves a whole plain entry.
    assert 1 <= len(accepted) <= 2
    assert all(entry.strings == parse(data, extended=False).strings for entry in accepted)


def test_a_damaged_entry_is_named_and_keys_still_work(tmp_path):
    path = tmp_path / "b" / "broken"
    path.parent.mkdir()
    shutil.copy(database.load("xterm").path, path)
    os.truncate(path, 300)
    result = termctl("decode", "--format", "keyname", r"\eOA", TERM="broken", TERMINFO=str(tmp_path))
    assert (result.returncode, result.stdout) == (0, b"KEY_UP\n")
    assert_one_line(result.stderr, str(path), "cut off")


def test_a_missing_entry_warns_in_python():
    with pytest.warns(TerminfoWarning, match="xterm-unheard-of") as caught:
        decoder = Decoder("xterm-unheard-of")
    assert len(caught) == 1
    assert decoder.feed(b"\x1b[1;5C")[0].name == "ctrl+right"


def test_the_built_in_keys_are_those_of_xterm():
    real, built_in = database.load("xterm-256color"), xterm_like("x")
    assert built_in.keys().items() <= real.keys().items()
    assert all(KeyMap(built_in).cap(key) == KeyMap(real).cap(key) for key in built_in.keys().values())


def test_padding_is_never_sent_as_text():
    assert split_padding(b"a$<5>b$<2.5*/>c$<x>") == [
        (b"a", 5, False),
        (b"b", 2.5, True),
        (b"c$<x>", 0, False),
    ]
    assert unpadded(database.load("vt100"), "el") == b"\x1b[K"


@pytest.mark.parametrize(
    ("string", "parameters", "expected"),
    [
        (b"\x1b[%i%p1%d;%p2%dH", (4, 9), b"\x1b[5;10H"),
        (b"%?%p1%{8}%<%t3%p1%d%e%p1%{16}%<%t9%e38%;m", (9,), b"9m"),
        (b"%p1%Pa%ga%ga%*%03d|%p1%:-3x|", (10,), b"100|a  |"),
        (b"%p1%{0}%/%d%+%", (7,), b"0"),
    ],
)
def test_parameters(string, parameters, expected):
    assert expand(string, *parameters) == expected
