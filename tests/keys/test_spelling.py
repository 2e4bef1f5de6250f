import pytest
from hypothesis import given
from hypothesis import strategies as st

from termctl import Decoder, UsageError, parse_key
from termctl.keys import names
from termctl.keys.encoder import Encoder
from termctl.keys.key_spelling import NAMED_KEYS, parse_keys
from termctl.keys.sequence_spelling import parse_escaped, parse_hex
from termctl.terminfo import database
from tests.keys.test_decoder import GENERAL, cases
from tests.support.tools import require_entries

SPELLINGS = {
    "ctrl+c": ["Ctrl-C", "C-c", "^C", "^c", "CTRL+C", "<C-c>", "Control + C", " ctrl+c\r\n", "\x03"],
    "alt+x": ["M-x", "Alt+X", "A-x", "option+x"],
    "alt+shift+x": ["M-X", "shift+alt+x", "alt+X"],
    "escape": ["Esc", "ESC", "<Esc>", "^["],
    "pageup": ["PgUp", "Page Up", "page_up", "PPage", "KEY_PPAGE", "kpp"],
    "up": ["KEY_UP", "Up", "kcuu1"],
    "f5": ["F5", "KEY_F(5)", "KEY_F5"],
    "ctrl+right": ["C-Right", "kRIT5"],
    "shift+left": ["KEY_SLEFT", "S-Left"],
    "shift+tab": ["BTab", "KEY_BTAB"],
    "A": ["shift+a"],
    "ctrl++": ["ctrl+plus", "C-+"],
    "alt+-": ["M--"],
    "space": [" ", "SPC"],
    "backspace": ["^?", "BSpace"],
    "a:release": ["a:RELEASE"],
}


@pytest.mark.parametrize(
    ("name", "spelling"), [(name, one) for name, many in SPELLINGS.items() for one in many]
)
def test_other_tools_spellings(name, spelling):
    assert parse_key(spelling) == name


@pytest.mark.parametrize(
    ("spelling", "hint"),
    [
        ("pagup", "pageup"),
        ("ctlr+rihgt", "ctrl\\+right"),
        ("", "names look like"),
        ("ctrl+", "names look like"),
        ("x" * 999, "at most"),
    ],
)
def test_an_unknown_name_gets_the_nearest(spelling, hint):
    with pytest.raises(UsageError, match=hint):
        parse_key(spelling)


def test_lists_of_keys():
    assert parse_keys("y, n,Esc,,,alt+,,-,+") == ["y", "n", "escape", ",", "alt+,", "-", "+"]


def test_every_decoded_name_parses_back():
    decoded = {name for _, line in cases(GENERAL) for name in line.split(" ")}
    for term in database.installed_names()[::5]:
        entry = database.load(term)
        decoder = Decoder(entry)
        decoded |= {
            event.name for key in entry.keys().values() for event in decoder.feed(key) + decoder.flush()
        }
    assert [name for name in decoded if parse_key(name) != name] == []


@given(
    st.sampled_from(NAMED_KEYS) | st.characters(codec="utf-8", min_codepoint=0x80),
    st.integers(0, 63),
    st.sampled_from(["press", "repeat", "release"]),
)
def test_any_name_parses_back(key, modifiers, action):
    name = names.chord_name(
        *names.normalize(names.character_key(key) if len(key) == 1 else key, modifiers), action
    )
    assert parse_key(name) == name


@pytest.mark.parametrize("term", ["xterm-256color", "rxvt-unicode", "putty", "linux", "tmux", "st", "vt220"])
def test_every_chord_has_a_sequence_that_decodes_to_it(term):
    require_entries(term)
    entry = database.load(term)
    encoder, decoder = Encoder(entry, "utf-8", keypad=True), Decoder(entry, keypad=True)
    missing = []
    for key in [*NAMED_KEYS, *map(chr, range(0x21, 0x7F)), "é", "中"]:
        for modifiers in (0, 1, 2, 3, 4, 5, 6, 7, 8, 63):
            chord = names.normalize(key, modifiers)
            name = names.chord_name(*chord)
            assert parse_key(name) == name
            forms = encoder.forms(*chord)
            for form in forms:
                expected = "ctrl+h" if form.event.raw == b"\x08" and name == "ctrl+backspace" else name
                assert [event.name for event in decoder.feed(form.event.raw) + decoder.flush()] == [expected]
            # Shift and a shifted symbol, or a modifier with itself, is another name for a simpler chord.
            if (
                not forms
                and not (modifiers & names.SHIFT and key in '~!@#$%^&*()_+{}|:"<>?')
                and not key.startswith(("left_", "right_"))
            ):
                missing.append(name)
    assert missing == []


@pytest.mark.parametrize(
    "spelling",
    [
        r"\e[A",
        r"\E[A",
        r"\033[A",
        r"\33[A",
        r"\x1b[A",
        r"\x1B\x5b\x41",
        r"\u001b[A",
        r"\u{1b}[A",
        "^[[A",
        "<Esc>[A",
        r"\e\[A",
        "\x1b[A",
    ],
)
def test_spellings_of_a_sequence(spelling):
    assert parse_escaped(spelling, "utf-8") == b"\x1b[A"


def test_what_is_no_escape_is_itself():
    assert parse_escaped(r"\e[7^", "utf-8") == b"\x1b[7^"
    assert parse_escaped("^[\\", "utf-8") == b"\x1b\\"
    assert parse_escaped(r"é^?\r\\\^A", "utf-8") == "é\x7f\r\\^A".encode()


@pytest.mark.parametrize(
    "spelling", ["1b5b41", "1B 5B 41", "0x1b,0x5b,0x41", "0x1b0x5b0x41", r"\x1b\x5b\x41", "1b:5b:41\r\n"]
)
def test_spellings_of_hex(spelling):
    assert parse_hex(spelling) == b"\x1b[A"


@pytest.mark.parametrize(
    ("spelling", "position"), [(r"ab\q", 3), (r"\xZZ", 1), (r"a\777", 2), (r"\U99999999", 1)]
)
def test_a_bad_escape_is_refused_with_its_position(spelling, position):
    with pytest.raises(UsageError, match=f"position {position}:"):
        parse_escaped(spelling, "utf-8")


@pytest.mark.parametrize(("spelling", "position"), [("1b5", 3), ("1b zz", 4)])
def test_bad_hex_is_refused_with_its_position(spelling, position):
    with pytest.raises(UsageError, match=f"position {position}:"):
        parse_hex(spelling)


@pytest.mark.parametrize("encoding", ["no-such", "hex"])
def test_an_encoding_that_is_not_one_for_text(encoding):
    with pytest.raises(UsageError, match="unknown encoding"):
        Decoder("xterm", encoding=encoding)
