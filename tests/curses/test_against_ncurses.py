"""The same programs on real ncurses and on termctl."""

import json
import os
import re
import subprocess
import sys
import termios

import pytest

from termctl import curses
from termctl.terminfo import database
from tests.support.ncurses import is_newer_than_6_4, require_ncurses
from tests.support.tools import ROOT, require, require_entries

SHARDS = 4


def run(library, scenario, *arguments, **environment):
    require_ncurses()
    result = subprocess.run(
        [sys.executable, "-m", "tests.curses.scenarios", library, scenario],
        input=json.dumps(arguments),
        capture_output=True,
        text=True,
        cwd=ROOT,
        env=os.environ | environment,
        timeout=600,
    )
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def same(scenario, *arguments, **environment):
    theirs, ours = (run(library, scenario, *arguments, **environment) for library in ("ncurses", "termctl"))
    assert ours == theirs
    return ours


def all_entries():
    """Every entry once, by its first name."""
    require_entries("wy60")
    return sorted(
        {os.path.basename(os.path.realpath(database.load(name).path)) for name in database.installed_names()}
    )


@pytest.mark.sweep
@pytest.mark.parametrize("shard", range(SHARDS))
def test_every_key_of_every_entry(shard):
    theirs = run("ncurses", "keys_of_entries", all_entries()[shard::SHARDS])
    ours = run("termctl", "keys_of_entries", list(theirs))
    differences = [
        (name, cap, ours[name][cap], keys)
        for name in theirs
        for cap, keys in theirs[name].items()
        if ours[name][cap] != keys
    ]
    assert differences == []
    assert sum(map(len, theirs.values())) > 40000 / SHARDS


@pytest.mark.sweep
def test_every_capability_of_every_entry():
    theirs = run("ncurses", "capabilities", all_entries())
    ours = run("termctl", "capabilities", list(theirs))
    assert [name for name in theirs if ours[name] != theirs[name]] == []
    assert len(theirs) > 1000


def test_parameter_expansion():
    caps = "cup cuf hpa vpa csr setaf setab setf sgr rep initc ech".split()
    entries = map(database.load, all_entries())
    strings = {
        entry.strings[cap].decode("latin-1") for entry in entries for cap in caps if cap in entry.strings
    }
    # ncurses keeps %PA..%PZ from one call to the next; `expand` is a pure function.
    strings = sorted(text for text in strings if not re.search("%g[A-Z]", text))
    parameters = [
        [0] * 9,
        [5, 17, 0, 1, 0, 1, 0, 0, 1],
        [23, 79, 1, 0, 1, 0, 1, 1, 0],
        [200, 3, 500, 1000, 0, 0, 0, 0, 0],
    ]
    theirs, ours = (run(library, "expansions", strings, parameters) for library in ("ncurses", "termctl"))
    assert [(text, ours[text], theirs[text]) for text in strings if ours[text] != theirs[text]] == []
    assert len(strings) > 300


@pytest.fixture(scope="module")
def locale_path(tmp_path_factory):
    require("localedef")
    directory = tmp_path_factory.mktemp("locales")
    if subprocess.run(
        ["localedef", "-i", "en_US", "-f", "ISO-8859-1", directory / "en_US.ISO-8859-1"]
    ).returncode:
        pytest.skip("needs the system package locales")
    return str(directory)


@pytest.mark.parametrize("locale", ["C.UTF-8", "C", "en_US.ISO-8859-1"])
@pytest.mark.parametrize(
    ("meta", "level"), [(None, 0), *((meta, level) for meta in (True, False) for level in range(3))]
)
def test_keyname_and_unctrl(meta, level, locale, request):
    path = {"LOCPATH": request.getfixturevalue("locale_path")} if "8859" in locale else {}
    theirs, ours = (run(one, "names", meta, level, LC_ALL=locale, **path) for one in ("ncurses", "termctl"))
    if level and locale == "C.UTF-8" and is_newer_than_6_4():  # there, `unctrl` gives no lone byte any more
        del theirs[1][1][128:], ours[1][1][128:]
    assert ours == theirs


@pytest.mark.parametrize("seed", range(12))
def test_random_walks_of_mode_calls(seed):
    theirs, ours = (run(library, "mode_walk", seed, 300) for library in ("ncurses", "termctl"))
    for step, (their_step, our_step) in enumerate(zip(theirs, ours, strict=True)):
        their_iflag, our_iflag = their_step.pop(2), our_step.pop(2)
        if is_newer_than_6_4():  # its `cbreak` no longer brings ISIG back
            their_step[4] |= our_step[4] & termios.ISIG
        assert our_step == their_step, step
        # The three documented differences. The pty starts with IXON on, and BRKINT and PARMRK off.
        has_signals = our_step[4] & termios.ISIG
        expected = their_iflag & ~(termios.BRKINT | termios.PARMRK)
        if has_signals:
            expected |= termios.IXON
        elif not our_step[4] & termios.ICANON:
            expected &= ~termios.ICRNL
        assert our_iflag == expected, (step, [one[0] for one in ours[max(step - 6, 0) : step + 1]])


@pytest.mark.parametrize(("writer", "reader"), [("termctl", "ncurses"), ("ncurses", "termctl")])
def test_each_reads_the_others_dumps(writer, reader, tmp_path):
    written = run(writer, "put_windows", str(tmp_path))
    assert run(reader, "get_windows", str(tmp_path)) == written
    assert written["window"]["text"][0] == "a \\{}^Aé中e\u0301😀z"


@pytest.mark.parametrize("seed", range(8))
def test_writing_and_wrapping(seed):
    same("writing", seed)


KEYPAD = ["keypad", "window", True]


@pytest.mark.parametrize(
    ("setup", "typed", "wide"),
    [
        ([], "ab\x01\x7f\rc\n", False),
        ([], "a\x1bOA", False),
        ([KEYPAD], "ab\x7f\x1bOA\x1b[1;5C\x1b[9~\x1b", False),
        ([KEYPAD], "é中文字符号\x1bOPx", True),
        ([["noecho"]], "é\r", False),
        ([["nonl"]], "a\r", False),
        ([["noecho"], ["meta", "window", False]], "é", False),
        ([["noecho"], ["raw"]], "\x03\x13\x1a", False),
        ([["nocbreak"]], "ab\x7fc\rxy\x15z\r", False),
        # ncurses takes half a minute over this one.
        pytest.param([["nocbreak"], ["noecho"]], "é中\r", True, marks=pytest.mark.sweep),
        ([["ungetch", 97], ["ungetch", 259], ["unget_wch", 0x4E2D]], "b", True),
        ([KEYPAD, ["keyok", 259, False], ["define_key", "\x1b[99~", 600]], "\x1bOA\x1b[99~", False),
    ],
)
def test_reading_and_echo(setup, typed, wide):
    assert same("reading", setup, typed, wide)[0]


def step_by_step(scenario, *arguments):
    theirs, ours = (run(library, scenario, *arguments) for library in ("ncurses", "termctl"))
    for step, (their_step, our_step) in enumerate(zip(theirs, ours, strict=True)):
        assert our_step == their_step, step
    return ours


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_line_input(seed, wide):
    assert any(text for _, (_, text), *_ in step_by_step("line_input", seed, wide))


@pytest.mark.parametrize("seed", range(10))
def test_resizing(seed):
    step_by_step("resizing", seed)


def sgr(*reports):
    return "".join(f"\x1b[<{code};{x};7{final}" for code, x, final in reports)


def x10(*reports):
    return "".join(
        f"\x1b[M{chr(32 + (code | 3 if final == 'm' else code))}{chr(32 + x)}'" for code, x, final in reports
    )


def clicks(count, code=0):
    return [(code, 5, "M"), (code, 5, "m")] * count


GESTURES = [
    *(clicks(count) for count in (1, 2, 3)),
    *(clicks(1, code) for code in (1, 2, 4, 8, 16)),
    [(0, 5, "M")],
    [(32, 6, "M")],
    [(0, 6, "m")],
    [(0, 5, "M"), (0, 9, "m")],
    [(64, 5, "M")],
    [(65, 150, "M")],
    clicks(1) + clicks(1, 2),
]
MOUSE_SETUP_STEPS = 5
EVERY_EVENT = curses.ALL_MOUSE_EVENTS | curses.REPORT_MOUSE_POSITION


def same_mouse_events(term, mask, interval, gestures):
    theirs, ours = (run(one, "mouse", term, mask, interval, gestures) for one in ("ncurses", "termctl"))
    for step, (their_step, our_step) in enumerate(zip(theirs, ours, strict=True)):
        is_gesture = MOUSE_SETUP_STEPS <= step < MOUSE_SETUP_STEPS + len(gestures)
        if is_gesture and is_newer_than_6_4():  # 6.6 gives the oldest event first
            their_step.sort(key=str)
            our_step.sort(key=str)
        assert our_step == their_step, step


@pytest.mark.parametrize(("term", "encode"), [("xterm-256color", sgr), ("screen", x10)])
@pytest.mark.parametrize("interval", [20, 0])
def test_mouse_reports(term, encode, interval):
    gestures = [encode(*reports) for reports in GESTURES]
    if not interval:  # then a burst is no gesture, and how ncurses takes it depends on its version
        gestures = [encode(report) for reports in GESTURES for report in reports]
    same_mouse_events(term, EVERY_EVENT, interval, gestures)


@pytest.mark.parametrize(
    ("mask", "count"),
    [
        (curses.BUTTON1_CLICKED, 1),
        (curses.BUTTON1_CLICKED, 2),
        (curses.BUTTON1_DOUBLE_CLICKED, 2),
        (curses.BUTTON1_TRIPLE_CLICKED, 3),
        (curses.BUTTON1_PRESSED | curses.BUTTON1_RELEASED, 1),
    ],
)
def test_the_mask_decides_what_a_gesture_becomes(mask, count):
    same_mouse_events("xterm", mask, 20, [sgr(*clicks(count))])


@pytest.mark.parametrize("term", ["xterm-256color", "vt100", "linux", "dumb"])
def test_what_the_terminal_is_and_can_do(term):
    steps = [[name] for name in "baudrate termname longname has_ic has_il erasewchar beep".split()]
    steps += [["curs_set", visibility] for visibility in (0, 3)] + [["mousemask", 4], ["has_mouse"]]
    steps += [["mvaddnstr", 0, 0, "abcdef", 4], ["mvdelch", 0, 1], ["winstr", "window"]]
    theirs, ours = (run(one, "calls", [], steps, [24, 80], term)[0] for one in ("ncurses", "termctl"))
    assert ours == theirs


def test_key_definitions():
    steps = [
        *(["key_defined", text] for text in ("\x1bOA", "\x1bO", "\x1bOAx", "zz", "\x1b[1;5C")),
        *(["has_key", code] for code in (259, 257, 600)),
        *(["keybound", code, count] for code in (259, 600, 0) for count in (0, 1)),
        *(["keyok", 259, enable] for enable in (True, False, False)),
        ["has_key", 259],
        ["key_defined", "\x1bOA"],
        ["keyok", 259, True],
        ["define_key", "\x1b[98~", 600],
        ["define_key", "\x1b[99~", 600],
        ["define_key", "\x1b[9", 601],
        ["keybound", 600, 1],
        ["define_key", "\x1bOB", 602],
        ["has_key", 258],
        ["define_key", "\x1b[98~", 0],
        ["define_key", "\x1b[98~", 0],
        ["define_key", None, 600],
        ["define_key", None, 600],
        ["has_key", 600],
        ["erasechar"],
        ["killchar"],
    ]
    same("calls", [], [KEYPAD, *steps])


@pytest.mark.parametrize("variables", [{}, {"LINES": "11", "COLUMNS": "33"}, {"COLUMNS": "junk"}])
@pytest.mark.parametrize("use_tioctl", [False, True])
@pytest.mark.parametrize("use_env", [False, True])
def test_screen_size(use_env, use_tioctl, variables):
    before = [["use_env", use_env], ["use_tioctl", use_tioctl]]
    same("calls", before, [["LINES"], ["COLS"], ["tigetnum", "cols"]], [40, 100], **variables)


def test_filter():
    caps = "clear cud1 cud cup cuu1 cuu vpa ed home el".split()
    seen, _ = same("calls", [["filter"]], [["LINES"], *(["tigetstr", cap] for cap in caps)])
    assert seen[1:3] == [1, None]


@pytest.mark.parametrize(
    ("term", "is_padded"),
    [("bantam", True), ("concept100", True), ("adm5", True), ("wy50", False), ("hp2621", False)],
)
def test_padding_with_and_without_xon_and_pb(term, is_padded):
    require_entries(term)
    _, pad_characters = same("calls", [], [["refresh"]], [24, 80], term)
    assert bool(pad_characters) == is_padded


def test_extended_names_off():
    seen, _ = same("calls", [["use_extended_names", False]], [KEYPAD, ["key_defined", "\x1b[1;5C"]])
    assert seen == [1, 0, 0]


def test_calls_before_initialisation():
    calls = (
        "cbreak nocbreak raw noraw echo noecho nl nonl flushinp endwin isendwin savetty def_prog_mode".split()
    )
    same("calls", [*([name] for name in calls), ["halfdelay", 5], ["typeahead", 0], ["has_key", 259]], [])
