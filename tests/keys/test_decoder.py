import pickle
import tracemalloc
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from termctl import Decoder
from termctl.keys import framing
from termctl.terminfo import database
from tests.support.tools import require_entries

START, END = b"\x1b[200~", b"\x1b[201~"


def decode(*pieces, term="xterm-256color", **options):
    decoder = Decoder(term, **options)
    return [event for piece in pieces for event in decoder.feed(piece)] + decoder.flush()


def check(data, expected, **options):
    """Each case holds whole, byte by byte, twice over, and with a key after it."""
    events = decode(data, **options)
    assert [event.name for event in events] == expected.split(" ")
    assert b"".join(event.raw for event in events) == data
    assert decode(*(bytes([byte]) for byte in data), **options) == events
    decoder = Decoder(**{"term": "xterm-256color"} | options)
    assert decoder.feed(data) + decoder.flush() == decoder.feed(data) + decoder.flush() == events
    if decoder.feed(data) == events:
        assert decoder.feed(b"x")[0].name == "x"
    return events[0]


def cases(text):
    """Lines of a sequence, written as in Python and with \\e for Escape, and the names of its events."""
    rows = [line.split(None, 1) for line in text.strip().splitlines()]
    return [
        (sequence.replace("\\e", "\x1b").encode("latin-1").decode("unicode_escape").encode("latin-1"), names)
        for sequence, names in rows
    ]


GENERAL = r"""
    a                   a
    A                   A
    \x20                space
    \xc3\xa9\xe4\xb8\xad  é 中
    \xc2\x85            U+0085
    \xe2\x80\xae        U+202E
    \x00\x01\x08\t\n\r  ctrl+space ctrl+a ctrl+h tab ctrl+j enter
    \x1c\x1d\x1e\x1f    ctrl+\ ctrl+] ctrl+^ ctrl+_
    \x7f                backspace
    \e                  escape
    \ex\eX\e\x01        alt+x alt+shift+x ctrl+alt+a
    \e\xc3\xa9\e\x7f    alt+é alt+backspace
    \e\e                alt+escape
    \e\e[A              alt+up
    \e\e\e[A            alt+escape up
    \e\e[I              escape focus_in
    \e[                 alt+[
    \e]                 alt+]
    \eO                 alt+shift+o
    \eP                 alt+shift+p
    \e_                 alt+_
    \e]ab               alt+] a b
    \e_a\rb             alt+_ a enter b
    \e[\r               alt+[ enter
    \e[[x               alt+[ [ x
    \e[1;               unknown
    \e[1;\e[A           unknown up
    \e[99~              unknown
    \e[201~             unknown
    \e[1;999A           unknown
    \e[9999999999u      unknown
    \e[55296u           unknown
    \e[H\eOH\e[1~\e[7~  home home home home
    \e[F\eOF\e[4~\e[8~  end end end end
    \e[1;5C\e[3;8~      ctrl+right ctrl+alt+shift+delete
    \e[1;2P\e[1;2R\e[R  shift+f1 shift+f3 f3
    \eO2P\eO1;5Q\e[5C   shift+f1 ctrl+f2 ctrl+right
    \e[Z\e[E            shift+tab kp_begin
    \e[25~\e[34~        f13 f20
    \e[3$\e[7^\e[3@     shift+delete ctrl+home ctrl+shift+delete
    \e[a\eOa            shift+up ctrl+up
    \e[[A\e[[E          f1 f5
    \eOM\eOp\eOy\eOk    kp_enter kp_0 kp_9 kp_add
    \e[49;5u            ctrl+1
    \e[27;5;49~         ctrl+1
    \e[27;2;13~         shift+enter
    \e[27;6;65~         ctrl+shift+a
    \e[97;6u            ctrl+shift+a
    \e[27;2;65~         A
    \e[97;2u            A
    \e[97:65;2;65u      A
    \e[49:33;4u         alt+!
    \e[27;4;33~         alt+!
    \e!                 alt+!
    \e[49;6u            ctrl+shift+1
    \e[32;2;32u         shift+space
    \e[27;129u          escape
    \e[99;197u          ctrl+c
    \e[1;65A            up
    \e[1094::119;5u     ctrl+w
    \e[1094::19;5u      ctrl+ц
    \e[97;;1u\e[1u      a ctrl+a
    \e[1094::119u       ц
    \e[97::113;5u       ctrl+a
    \e[97;64u           ctrl+alt+shift+super+hyper+meta+a
    \e[97;1:2u          a:repeat
    \e[1;5:3A           ctrl+up:release
    \e[1;1:3R           f3:release
    \e[0;;229u          å
    \e[57376u\e[57398u  f13 f35
    \e[57399u\e[57414u  kp_0 kp_enter
    \e[57427~\e[57440u  kp_begin mute_volume
    \e[57441;2u         left_shift
    \e[57454u           iso_level5_shift
    \xff                invalid
    \xc3\e[A            invalid up
    \xe4\xb8a           invalid a
    \xed\xa0\x80        invalid invalid invalid
    \e\xff              escape invalid
    \e[M\x20\xc3\xa9    mouse_left
    \e[M#!!             mouse:release
    \e[<2;1;1m          mouse_right:release
    \e[<80;1;1M         ctrl+mouse_wheel_up
    \e[<32;1;1M         mouse_drag_left
    \e[<35;1;1M         mouse_move
    \e[33;10;5M         mouse_middle
    \e[I\e[O            focus_in focus_out
    \e[?62;22c          reply
    \e[>41;379;0c       reply
    \e[?1;2$y           reply
    \e[4;2$y            reply
    \e[12;40R\e[1;1R    reply reply
    \e[1;80R            reply
    \e[?1u              reply
    \e]11;rgb:0/0/0\a   reply
    \e]52;c;AA==\e\\    reply
    \eP>|xterm\e\\      reply
    \e_Gi=1;OK\e\\      reply
    \e[200~a\e[A\x03\e[201~b   paste b
    \e[200~never\e[A    paste
"""


@pytest.mark.parametrize(("data", "names"), cases(GENERAL))
def test_on_any_terminal(data, names):
    check(data, names)


@pytest.mark.parametrize(
    ("term", "keypad", "line"),
    [
        ("putty", True, r"\eOA\e[A up ctrl+up"),
        ("putty", False, r"\eOA\e[A ctrl+up up"),
        ("putty", None, r"\eOA\e[A up up"),
        ("putty", True, r"\e[25~\e\e[34~ shift+f3 alt+shift+f10"),
        ("rxvt-unicode", True, r"\e[25^\e[23$\e[8^\e[1~ ctrl+shift+f3 shift+f11 ctrl+end home"),
        ("linux", True, r"\e[G\x1a\e[[B kp_begin ctrl+z f2"),
        ("vt220", True, r"\e[1~\e[28~\e[29~ home f15 f16"),
        ("vt52", True, r"\eA\eP\e\eA\ex up f1 alt+up alt+x"),
        ("cons25", True, r"\e[M\e[I\e[G\e[a f1 pageup pagedown f15"),
        ("wy60", True, r"\x01@\r\x01a\x0b f1 ctrl+a a up"),
        ("sun", True, r"\e[224z f1"),
        ("vt220-8bit", True, r"\x9bA up"),
        ("st-256color", False, r"\e[P\e[4h\e[M delete insert ctrl+delete"),
    ],
)
def test_by_terminal_type(term, keypad, line):
    require_entries(term)
    check(*cases(line)[0], term=term, keypad=keypad)


@pytest.mark.parametrize(
    ("options", "data", "names"),
    [
        ({"encoding": "latin-1"}, b"\xe9\x1b\xe9", "é alt+é"),
        ({"encoding": "euc-jp"}, "日a".encode("euc-jp") + b"\xc6\x1b[A", "日 a invalid up"),
        ({"encoding": "gb18030"}, "😀".encode("gb18030"), "😀"),
        ({"erase": 8}, b"\x08\x7f", "backspace backspace"),
        ({"lf_is_enter": True}, b"\n\x1b\n", "enter alt+enter"),
    ],
)
def test_by_option(options, data, names):
    check(data, names, **options)


def test_the_fields_of_events():
    key = check(b"\x1b[1094:1062:119;70:2u", "ctrl+shift+w:repeat")
    assert (key.key, key.modifiers, key.action) == ("w", ("ctrl", "shift"), "repeat")
    assert (key.layout_key, key.shifted_key, key.base_key, key.caps_lock, key.num_lock) == (
        "ц",
        "Ц",
        "w",
        True,
        False,
    )
    mouse = check(b"\x1b[M\x20\xff\x21", "mouse_left")
    assert (mouse.x, mouse.y, mouse.button) == (223, 1, "left")
    assert check(START + "é\x1b[A".encode() + END, "paste").text == "é\x1b[A"
    assert check(b"\x1b[?2004;1$y", "reply").parameters == (2004, 1)


def test_events_are_immutable_values():
    (event,) = decode(b"a")
    assert {event} == {pickle.loads(pickle.dumps(event))}
    with pytest.raises(AttributeError):
        event.name = "b"


FRAGMENTS = [
    b"\x1b",
    b"\x1b[",
    b"\x1bO",
    b"\x1b]",
    b"\x1bP",
    b"\x1b\\",
    START,
    END,
    b"\x1b[M",
    b"1" * 70,
    "中".encode(),
]
streams = st.lists(
    st.sampled_from([*FRAGMENTS, *(bytes([byte]) for byte in b"0125;:<?$~[AuMR\a\r\x01@")])
    | st.binary(max_size=3)
)


@pytest.mark.parametrize(
    ("term", "encoding"), [("xterm-256color", "utf-8"), ("wy60", "latin-1"), ("cons25", "shift-jis")]
)
@given(fragments=streams, cuts=st.lists(st.integers(0, 200)))
def test_any_bytes_split_anywhere(term, encoding, fragments, cuts):
    require_entries(term)
    options = {"term": database.load(term), "encoding": encoding}
    data = b"".join(fragments)
    edges = [0, *sorted(cuts), None]
    whole = decode(data, **options)
    assert b"".join(event.raw for event in whole) == data
    assert decode(*(data[start:stop] for start, stop in pairwise(edges)), **options) == whole
    assert decode(*(bytes([byte]) for byte in data), **options) == whole


@given(streams)
def test_reading_the_safe_size_never_passes_a_paste(fragments):
    paste = START + b"".join(fragments).replace(END, b"") + END
    decoder, data, events = Decoder("xterm"), paste + b"after", []
    while not events:
        size = decoder.safe_read_size
        events, data = decoder.feed(data[:size]), data[size:]
    assert len(events) == 1


def in_pieces(data, size=4096):
    return (data[start : start + size] for start in range(0, len(data), size))


def test_an_endless_sequence_is_cut_at_its_limit():
    events = decode(*in_pieces(b"\x1b[" + b"1" * 5000, 7))
    assert (events[0].name, len(events[0].raw)) == ("unknown", framing.MAX_SEQUENCE)


@pytest.mark.parametrize("size", [-6, -5, -4, -3, -2, -1, 0, 1, framing.MAX_STRING])
def test_a_string_past_its_limit_is_never_keys(size):
    data = b"\x1b]" + b"5" * (framing.MAX_STRING + size) + b"\x1b\\x"
    events = decode(data)
    assert events == decode(*in_pieces(data))
    assert {event.type for event in events[:-1]} == {"reply" if size <= -4 else "unknown"}
    assert max(len(event.raw) for event in events) <= framing.MAX_STRING
    assert events[-1].name == "x"


@pytest.mark.parametrize("extra", [0, 1, 3, 7, 5000])
def test_a_paste_past_its_limit_is_several_pastes(extra):
    text = "x" * extra + "中" * ((framing.MAX_PASTE - 12) // 3)
    events = decode(*in_pieces(START + text.encode() + END + b"q"))
    assert [event.name for event in events] == ["paste"] * (1 if extra < 2 else 2) + ["q"]
    assert max(len(event.raw) for event in events) <= framing.MAX_PASTE
    assert "".join(event.text for event in events[:-1]) == text


@pytest.mark.parametrize("before", [b"", b"a", b"\x1b", b"\x1b\x1b"])
@pytest.mark.parametrize("ending", [b"", END[:3], END, END + b"q", END + START + b"y" * 70000 + END])
def test_a_long_paste_is_the_same_wherever_it_is_split(before, ending):
    start = before + START + "中\x1b[A".encode() * 12000
    whole = decode(start + ending)
    assert b"".join(event.raw for event in whole) == start + ending
    for size in range(-8, 8):
        assert decode((start + ending)[: len(start) + size], (start + ending)[len(start) + size :]) == whole
    assert decode(*in_pieces(start + ending, 1000)) == whole


@pytest.mark.parametrize("short_by", [1, 2, 3, 5, 6, 7, 9, 10])
def test_a_paste_is_cut_at_the_same_place_when_a_read_ends_near_its_limit(short_by):
    data = START + b"xxx" + "😀".encode() * (framing.MAX_PASTE // 4) + END
    cut = framing.MAX_PASTE - short_by
    is_same = decode(data[:cut], data[cut:]) == decode(data)
    assert is_same


def test_a_long_paste_is_not_copied_when_it_ends():
    decoder = Decoder("xterm")
    tracemalloc.start()
    decoder.feed(START + b"x" * 4_000_000)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.reset_peak()
    (event,) = decoder.feed(END)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(event.content) == 4_000_000
    assert peak - held < 1_000_000


def peak_memory(pieces):
    decoder = Decoder("xterm")
    tracemalloc.start()
    for piece in pieces:
        decoder.feed(piece)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def test_memory_is_flat_in_a_paste_that_never_ends():
    assert peak_memory([START, *[b"x" * 65536] * 1600]) < 2.5 * framing.MAX_PASTE


def test_memory_is_flat_over_ever_new_keys():
    assert peak_memory(chr(code).encode() for code in range(0x4E00, 0x9FFF)) < 4 << 20
