import pytest
from hypothesis import given
from hypothesis import strategies as st

from termctl.terminfo.entry import Entry
from termctl.trace.emulator_state import EmulatorState
from termctl.trace.folding import Folder
from termctl.trace.observer import Record
from termctl.trace.output_parser import Output, OutputParser

PIECES = [
    *(
        b"\x1b" + one
        for one in (b"", b"[", b"[?", b"]", b"P", b"=", b">", b"c", b"\\", b"[m", b"[>4;2m", b"[>4m")
    ),
    *(
        b"\x1b[" + one
        for one in (b"?1049h", b"?1049l", b"?1000;1006h", b"?1002l", b">1u", b"<u", b"=3;2u", b"6n")
    ),
    *(b"\x1b]11;?\x07", b"\x1bP+q", b"?25", b"2004", b"$p", b"h", b"l", b";", b"1" * 70, b"text", b"\xff"),
    *(
        b"\x1b[31m",
        b"\x1b(0",
        b"\x1b7",
        b"\x1b8",
        b"\x1b[2;9r",
        b"\x1b[?25s",
        b"\x1b[?25r",
        b"\x1b[3g",
        b"\x07",
    ),
]
OUTPUT = st.lists(st.sampled_from(PIECES), max_size=14).map(b"".join)


def state_after(*pieces):
    parser, state = OutputParser(), EmulatorState()
    for piece in pieces:
        for request in parser.feed(piece):
            state.follow(request)
    return state


def meaning_of(*pieces):
    parser = OutputParser()
    requests = [
        request for piece in pieces for request in parser.feed(piece) if not isinstance(request, Output)
    ]
    return requests, state_after(*pieces).left_behind()


@given(OUTPUT)
def test_every_split_gives_the_same(data):
    whole = meaning_of(data)
    for at in range(len(data)):
        assert meaning_of(data[:at], data[at:]) == whole
    assert meaning_of(*(bytes([byte]) for byte in data)) == whole


@given(OUTPUT)
def test_the_undo_leaves_nothing(data):
    assert state_after(data, state_after(data).undo(Entry(""))).left_behind() == {}


@pytest.mark.parametrize("opening", [b"\x1b[", b"\x1b]", b"\x1bP", b"\x1b[?"])
def test_an_endless_sequence_is_not_kept(opening):
    parser = OutputParser()
    for piece in [opening, *[b"1;" * 50] * 100]:
        assert (parser.feed(piece), len(parser.unfinished) <= 160) == ([], True)


@pytest.mark.parametrize(
    ("data", "left"),
    [
        (b"\x1b[?1000;1006h\x1b[?25l", {"mouse": "on", "mouse-encoding": "on", "cursor": "off"}),
        (b"\x1b[?1000h\x1b[?1002h\x1b[?1002l", {}),
        (b"\x1b[>1u\x1b[?1049h\x1b[<u\x1b[?1049l", {"protocol": "kitty"}),
        (b"\x1b[?1049h\x1b[>1u\x1b[?1049l", {}),
        (b"\x1b[?47h\x1b=\x1b[>4;2m", {"alt-screen": "on", "keypad": "on", "protocol": "modify-other-keys"}),
        (b"\x1b[?1000s\x1b[?1000h\x1b[?1000r\x1b[?25l\x1b[!p", {}),
        (b"\x1b[2;10r\x1b(0\x1b[4m", {"scroll-region": "on", "line-drawing": "on", "attributes": "on"}),
        (b"\x1b[#{\x1b[1;31mx\x1b[#}", {}),
        (b"\x1b)0\x0e", {"line-drawing": "on"}),
        (b"\x1b)0\x0elqk\x0f", {}),
        (b"\x1b]8;;https://example.org\x1b\\", {"link": "on"}),
        (b"\x1b]8;id=1;https://example.org\x07text\x1b]8;;\x07", {}),
        (b"\x1b[3g", {"tab-stops": "changed"}),
        (b"\x1b[3g\r" + b"        \x1bH" * 9, {}),
        (
            b"\x1b[?2l\x1b[5i\x1b%@\x1b G",
            dict.fromkeys(["vt52", "printer", "latin-1", "eight-bit-controls"], "on"),
        ),
        (b"\x1b[?2004h\x1bc\x1b[1049h\x1b[u", {}),
    ],
)
def test_what_is_left(data, left):
    assert state_after(data).left_behind() == left


def test_repeats_and_a_blinking_cursor_fold():
    shown = []
    folder = Folder(shown.append)
    for step in range(1000):
        folder.add(Record(step / 10, "terminal", "key", "down", raw=b"\x1b[B"))
        folder.add(Record(step / 10, "program", "mode", "cursor", "off"))
        folder.add(Record(step / 10, "program", "mode", "cursor", "on"))
        folder.tick(step / 10)
    folder.finish()
    assert [(one.name, one.count) for one in shown] == [
        ("down", 1),
        ("cursor", 1),
        ("cursor", 1),
        ("down", 999),
    ]
