import pytest
from hypothesis import given
from hypothesis import strategies as st

from termctl.terminfo.entry import Entry
from termctl.trace.emulator_state import EmulatorState
from termctl.trace.folding import Folder
from termctl.trace.observer import Record
from termctl.trace.output_parser import OutputParser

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
]
OUTPUT = st.lists(st.sampled_from(PIECES), max_size=14).map(b"".join)


def state_after(*pieces):
    parser, state = OutputParser(), EmulatorState()
    for piece in pieces:
        for request in parser.feed(piece):
            state.follow(request)
    return state


@given(OUTPUT)
def test_every_split_gives_the_same(data):
    whole = OutputParser().feed(data)
    for at in range(len(data)):
        parser = OutputParser()
        assert parser.feed(data[:at]) + parser.feed(data[at:]) == whole
    parser = OutputParser()
    assert [request for byte in data for request in parser.feed(bytes([byte]))] == whole


@given(OUTPUT)
def test_the_undo_leaves_nothing(data):
    assert state_after(data, state_after(data).undo(Entry(""))).left_behind() == {}


@pytest.mark.parametrize("opening", [b"\x1b[", b"\x1b]", b"\x1bP", b"\x1b[?"])
def test_an_endless_sequence_is_not_kept(opening):
    parser = OutputParser()
    for piece in [opening, *[b"1;" * 50] * 100]:
        assert (parser.feed(piece), len(parser.tail) <= 160) == ([], True)


@pytest.mark.parametrize(
    ("data", "left"),
    [
        (b"\x1b[?1000;1006h\x1b[?25l", {"mouse": "on", "mouse-encoding": "on", "cursor": "off"}),
        (b"\x1b[?1000h\x1b[?1002h\x1b[?1002l", {}),
        (b"\x1b[>1u\x1b[?1049h\x1b[<u\x1b[?1049l", {"protocol": "kitty"}),
        (b"\x1b[?1049h\x1b[>1u\x1b[?1049l", {}),
        (b"\x1b[?47h\x1b=\x1b[>4;2m", {"alt-screen": "on", "keypad": "on", "protocol": "modify-other-keys"}),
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
