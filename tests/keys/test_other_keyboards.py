"""Other layouts, locks and terminals."""

import csv
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from termctl import Decoder
from termctl.keys.events import is_press, key_event
from termctl.keys.number_pad import on_main_keyboard
from tests.support.tools import lines, require_entries

RECORDED = list(
    csv.DictReader(
        (Path(__file__).parent / "recordings/layouts/keys.tsv").read_text().splitlines(), delimiter="\t"
    )
)

SILENT_IN_XTERM = {("ru", "", "ctrl+w"), ("ru", "", "ctrl+c")}  # it sends nothing at all for these


def decode(data, term="xterm", **modes):
    """The events, which must be the same whole and a byte at a time."""
    data = data.encode() if isinstance(data, str) else data
    results = []
    for pieces in ([data], [bytes([byte]) for byte in data]):
        decoder = Decoder(term, encoding="utf-8", **modes)
        results.append([event for piece in pieces for event in decoder.feed(piece)] + decoder.flush())
    assert results[0] == results[1]
    assert b"".join(event.raw for event in results[0]) == data
    return results[0]


@pytest.mark.parametrize(
    ("data", "names"),
    [
        ("\x1b[27;5;67~", "ctrl+c"),
        ("\x1b[27;2;97~", "a"),
        ("\x1b[27;2;65~", "A"),
        ("\x1b[27;6;97~", "ctrl+shift+a"),
        ("\x1b[27;6;47~\x1b[55:47;6u", "ctrl+/ ctrl+/"),
        ("\x1b[27;2;32~", "shift+space"),
        ("\x1b[224:49:49;2u\x1b[224:49:49;2:3u\x1b[233:50:50;4u", "1 1:release alt+2"),
        ("\x1b[97;65;65u\x1b[97;65:3u", "A A:release"),
        ("\x1b[1;5q\x1b[1;5n\x1b[1;5I\x1b[1;7u\x1b[0n", "ctrl+1 ctrl+. ctrl+tab ctrl+alt+5 reply"),
        ("\x1b[42~\x1b[56;2~\x1bO[\x1b[P", "f21 shift+f35 escape f1"),
        ("\x1b[<32;-5;40M\x1b[<0;1-;1M", "mouse_drag_left unknown"),
        ("\xa0\u200d\ufe0f\u3000\uf8ff", "U+00A0 U+200D U+FE0F U+3000 \uf8ff"),
        ("\x1b[0;;20320:22909u\x1b[0;;97:32:98u", "你好 aU+0020b"),
        ("\x1b[48;24;80;0;0t\x1b[8;24;80t", "resize reply"),
        ("\x1b[65;30;97;1;0;1_\x1b[65;30;97;0;0;1_", "a a:release"),
        ("\x1b[16;42;0;1;16;1_\x1b[65;30;65;1;16;1_\x1b[17;29;0;1;264;1_", "left_shift A right_control"),
        ("\x1b[67;46;3;1;136;1_\x1b[65;30;1;1;24;1_\x1b[49;2;0;1;24;1_", "ctrl+c ctrl+shift+a ctrl+!"),
        ("\x1b[81;16;64;1;9;1_\x1b[66;48;98;1;2;1_", "@ alt+b"),
        (
            "\x1b[13;28;13;1;16;1_\x1b[13;28;13;1;256;1_\x1b[8;14;127;1;8;1_",
            "shift+enter kp_enter ctrl+backspace",
        ),
        (
            "\x1b[39;77;0;1;264;1_\x1b[38;72;0;1;0;1_\x1b[97;79;49;1;32;1_\x1b[112;;;1_",
            "ctrl+right kp_up kp_1 f1",
        ),
        ("\x1b[0;0;55357;1;0;1_\x1b[0;0;56832;1;0;1_x", "😀 x"),
        ("\x1b[0;0;55357;1;0;1_\x1b[0;0;55357;0;0;1_\x1b[0;0;56832;1;0;1_", "😀"),
        ("\x1b[0;0;55357;1;0;1_\x1b[A\x1b[1;2;3;4;5;6;7_", "U+D83D up unknown"),
    ],
)
def test_names(data, names):
    assert " ".join(event.name for event in decode(data)) == names


def test_fields():
    drag, resize, blank, repeated = decode("\x1b[<32;-5;40M\x1b[48;24;80;0;0t\xa0\x1b[65;30;97;1;0;3_")
    assert (drag.x, drag.y, resize.rows, resize.columns) == (-5, 40, 24, 80)
    assert (blank.text, repeated.text) == ("\xa0", "aaa")
    assert [event.name for event in decode("\x1b[P", "linux")] == ["pause"]


@given(
    st.lists(st.sampled_from([*"aé中😀\xa0\x85\r", "\x1b[A", "\x1b"]).map(str.encode) | st.binary(max_size=2))
)
def test_a_run_of_text_is_decoded_as_its_characters_are(pieces):
    decode(b"".join(pieces * 3))


@given(
    st.lists(st.sampled_from(["\x1b[0;0;55357;1_", "\x1b[0;0;56832;1_", "\x1b[65;;97;1_", "\x1b[", "_", "7"]))
)
def test_halves_of_characters_in_any_order(pieces):
    decode("".join(pieces))


def presses(row):
    require_entries(row["TERM"])
    return decode(bytes.fromhex(row["hex"]), row["TERM"], keypad=row["mode"] == "application")


@pytest.mark.parametrize("mode", ["modify-other-keys", "kitty", "kitty-all"])
def test_recorded_under_a_protocol(mode):
    misses = set()
    for row in (row for row in RECORDED if row["mode"] == mode):
        events = [event for event in presses(row) if is_press(event)]
        wanted = {row["pressed"], on_main_keyboard(key_event(b"", row["pressed"])).name}
        if len(events) != 1 or events[0].name not in wanted:
            misses.add((row["layout"], row["lock"], row["pressed"], *(event.name for event in events)))
    assert misses == (SILENT_IN_XTERM if mode == "modify-other-keys" else set())


def test_a_recorded_release_has_its_presss_name():
    for row in (row for row in RECORDED if row["mode"] == "kitty-all"):
        keys = [event for event in presses(row) if "left_" not in event.name]
        assert [event.name for event in keys] == [keys[0].name, f"{keys[0].name}:release"], row


def test_recorded_with_no_protocol():
    """Only the chords that then have bytes of their own."""
    rows = [row for row in RECORDED if row["mode"] in ("normal", "application")]
    rows = [row for row in rows if "+" not in row["pressed"][:-1] or row["pressed"] in ("ctrl+z", "alt+2")]
    assert len(rows) > 80
    for row in rows:
        (event,) = presses(row)
        assert on_main_keyboard(event).name == on_main_keyboard(key_event(b"", row["pressed"])).name, row


def test_keys_prints_what_the_terminals_sent_for_ctrl_plus():
    sent = {
        row["hex"]
        for row in RECORDED
        if row["pressed"] == "ctrl++" and row["mode"] in ("kitty", "modify-other-keys")
    }
    assert set(lines("keys", "ctrl++", "--format=hex")) == sent
