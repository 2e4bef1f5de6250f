"""The reverse of decoding: what a terminal type sends for a chord.

Candidates come from the entry and from each family's rules. Only those that decode back are kept,
so this module cannot disagree with the decoder.
"""

from collections.abc import Iterator
from typing import NamedTuple

from termctl.keys import names, tables
from termctl.keys.decoder import Decoder
from termctl.keys.dialect import ST_KEYS, family_of
from termctl.keys.events import Event, KeyEvent, chord_of, key_event
from termctl.keys.grammar import RXVT_ENDINGS
from termctl.keys.key_spelling import parse_press
from termctl.keys.names import ALT, CTRL, SHIFT
from termctl.keys.twins import plain_twin
from termctl.terminfo.builtin import xterm_like
from termctl.terminfo.database import resolve
from termctl.terminfo.entry import Entry

_LETTERS = {key: letter for letter, key in tables.LETTER_KEYS.items()}
_KEYPAD_LETTERS = {key: letter for letter, key in tables.KEYPAD_KEYS.items() if key.startswith("kp_")}
_NUMBERS = {key: number for number, key in tables.NUMBER_KEYS.items()}
_CODES = {key: code for code, key in reversed(tables.CODE_KEYS.items())} | {"space": 32}
_RXVT_ENDING = {modifiers: ending for ending, modifiers in RXVT_ENDINGS.items()}
_US_UNSHIFTED = {shifted: plain for plain, shifted in names.US_SHIFTED.items()}
_ALL_KEYS = 8  # the kitty flag
_ACTION_CODES = {"press": "", "repeat": ":2", "release": ":3"}


class Form(NamedTuple):
    event: Event
    when: str  # always, keypad-on, keypad-off, kitty, kitty-all or modify-other-keys


def other_keypad_form(raw: bytes) -> bytes | None:
    """Return `CSI A` for `SS3 A` and the reverse, for the keys that the keypad mode changes."""
    head, introducer, letter = raw[:-2], raw[-2:-1], raw[-1:]
    if head in (b"\x1b", b"\x1b\x1b") and introducer in (b"[", b"O") and letter in b"ABCDEFH":
        return head + (b"O" if introducer == b"[" else b"[") + letter
    return None


def _modifier_parameter(modifiers: int, action: str) -> str:
    return f";{modifiers + 1}{_ACTION_CODES[action]}" if modifiers or action != "press" else ""


def xterm_form(key: str, modifiers: int, action: str = "press") -> bytes | None:
    """Return the sequence of a cursor, editing or function key in the scheme that most terminals share."""
    parameter = _modifier_parameter(modifiers, action)
    if key in _LETTERS:
        return (f"\x1b[1{parameter}" if parameter else "\x1bO").encode() + _LETTERS[key].encode()
    return f"\x1b[{_NUMBERS[key]}{parameter}~".encode() if key in _NUMBERS else None


class Encoder:
    def __init__(self, entry: Entry, encoding: str, *, keypad: bool) -> None:
        self._encoding = encoding
        self._decoder = Decoder(entry, encoding=encoding, keypad=keypad)
        self._keypad = keypad
        self._family = family_of(entry)
        self._switches_cursor_keys = b"?1h" in entry.strings.get("smkx", b"") or self._family == "rxvt"
        self._listed: dict[names.Chord, list[bytes]] = {}
        for sequence in dict.fromkeys(entry.keys().values()):
            if isinstance(event := self._decode(sequence), KeyEvent):
                self._listed.setdefault(chord_of(event), []).append(sequence)
        # Where the entry shows other ways, xterm's are not assumed.
        self._speaks_ansi = entry.strings.get("kcuu1", b"\x1b[A") in (b"\x1b[A", b"\x1bOA")
        self._sends_modifiers = b";" in entry.strings.get("kRIT", b"") or self._family == "st"

    def listed_chords(self) -> list[names.Chord]:
        return list(self._listed)

    def listed_sequences(self, chord: names.Chord) -> list[bytes]:
        return self._listed.get(chord, [])

    def forms(self, key: str, modifiers: int, action: str = "press") -> list[Form]:
        """Return what the chord sends by default or, if nothing tells it apart then, under a protocol."""
        name = names.chord_name(key, modifiers, action)
        plain = {raw: self._when(raw) for raw in self._plain_candidates(key, modifiers)}
        if forms := self._decoding_to(name, plain):
            return forms
        forms = self._decoding_to(name, dict(_protocol_candidates(key, modifiers, action)))
        if name == "ctrl+backspace" and self._speaks_ansi:  # it reads as ctrl+h, but it is what people bind
            forms.insert(0, Form(key_event(b"\x08", key, modifiers), "always"))
        return forms

    def _decode(self, raw: bytes) -> Event | None:
        events = self._decoder.feed(raw) + self._decoder.flush()
        return events[0] if len(events) == 1 else None

    def _decoding_to(self, name: str, candidates: dict[bytes, str]) -> list[Form]:
        decoded = ((self._decode(raw), when) for raw, when in candidates.items())
        return [Form(event, when) for event, when in decoded if event and event.name == name]

    def _when(self, raw: bytes) -> str:
        if self._family == "putty" and other_keypad_form(raw):
            return "keypad-on" if self._keypad else "keypad-off"
        if self._family == "st" and raw in ST_KEYS:
            return "keypad-off"
        if other_keypad_form(raw) and self._switches_cursor_keys:
            return "keypad-on" if raw[-2:-1] == b"O" else "keypad-off"
        return "keypad-on" if raw[:-1] == b"\x1bO" and chr(raw[-1]) in tables.KEYPAD_KEYS else "always"

    def _plain_candidates(self, key: str, modifiers: int) -> list[bytes]:
        found = [*self.listed_sequences((key, modifiers)), *self._text(key, modifiers)]
        if not found and self._speaks_ansi:
            found += self._by_family(key, modifiers)
        if self._family == "st":
            found += [raw for raw, chord in ST_KEYS.items() if chord == (key, modifiers)]
        if not found and modifiers & ALT:
            return [b"\x1b" + raw for raw in self._plain_candidates(*names.normalize(key, modifiers & ~ALT))]
        if self._switches_cursor_keys:
            found += filter(None, map(other_keypad_form, found.copy()))
        return found

    def _text(self, key: str, modifiers: int) -> Iterator[bytes]:
        code = _code(key)
        if modifiers == 0 and code is not None and (code < 128 or key not in _CODES):
            yield chr(code).encode(self._encoding, "ignore")
        elif modifiers == CTRL and (byte := names.control_byte(key)) is not None:
            yield bytes([byte])

    def _by_family(self, key: str, modifiers: int) -> Iterator[bytes]:
        if (key, modifiers) == ("tab", SHIFT):
            yield b"\x1b[Z"
        elif key in _KEYPAD_LETTERS and not modifiers:
            yield f"\x1bO{_KEYPAD_LETTERS[key]}".encode()
        elif self._family == "putty" and key in ("up", "down", "left", "right") and modifiers in (0, CTRL):
            yield f"\x1b[{_LETTERS[key]}".encode()
        elif self._family in ("rxvt", "putty"):
            if modifiers & SHIFT and key in [f"f{number}" for number in range(3, 11)]:
                key, modifiers = f"f{int(key[1:]) + 10}", modifiers & ~SHIFT
            if key in _NUMBERS and modifiers in _RXVT_ENDING and (self._family == "rxvt" or not modifiers):
                yield f"\x1b[{_NUMBERS[key]}{_RXVT_ENDING[modifiers]}".encode()
        elif (self._sends_modifiers or not modifiers) and (raw := xterm_form(key, modifiers)):
            yield raw


def bytes_sent(
    entry: Entry, chord: names.Chord, keypad: bool = False, kitty_flags: int = 0, modify_level: int = 0
) -> bytes:
    """Return what a press sends in these modes. With no protocol, that may be the bytes of a plainer key."""
    key, modifiers = chord
    encoder = Encoder(entry, "utf-8", keypad=keypad)
    wrong_keypad = "keypad-off" if keypad else "keypad-on"
    usable = [form for form in encoder.forms(*chord) if form.when in ("always", "keypad-on", "keypad-off")]
    plain = next((form.event.raw for form in usable if form.when != wrong_keypad), None)
    coded = {when: raw for raw, when in reversed([*_protocol_candidates(key, modifiers, "press")])}
    is_text_key = _code(key) is not None
    if kitty_flags:
        is_ambiguous = is_text_key and (modifiers or key == "escape")
        if "kitty" in coded and (not plain or is_ambiguous or (is_text_key and kitty_flags & _ALL_KEYS)):
            return coded["kitty"]
    elif "modify-other-keys" in coded and (modify_level == 2 or (modify_level and not plain)):
        return coded["modify-other-keys"]
    return plain or _plainer(entry, chord, keypad)


def key_bytes(spelling: str, *, term: str | None = None, keypad: bool = False) -> bytes:
    """Return what a terminal sends for a key, for tests. A chord that needs a protocol comes in kitty's."""
    chord = parse_press(spelling)
    entry = xterm_like("xterm") if term is None else resolve(term)
    has_own_bytes = any(
        form.when.startswith(("always", "keypad"))
        for form in Encoder(entry, "utf-8", keypad=keypad).forms(*chord)
    )
    needs_protocol = not has_own_bytes or chord == ("backspace", CTRL)
    return bytes_sent(entry, chord, keypad, kitty_flags=int(needs_protocol))


def _plainer(entry: Entry, chord: names.Chord, keypad: bool) -> bytes:
    key, modifiers = chord
    if key.startswith("kp_") and (twin := plain_twin(key_event(b"", *chord))).name != names.chord_name(
        *chord
    ):
        return bytes_sent(entry, chord_of(twin), keypad) if isinstance(twin, KeyEvent) else b""
    if modifiers & ALT:
        return b"\x1b" + bytes_sent(entry, names.normalize(key, modifiers & ~ALT), keypad)
    if modifiers & CTRL and (byte := names.control_byte(key)) is not None:
        return bytes([byte])
    return bytes_sent(entry, (key, 0), keypad) if modifiers else xterm_form(key, 0) or b""


def _code(key: str) -> int | None:
    if key.startswith("U+"):
        return int(key[2:], 16)
    return ord(key) if len(key) == 1 else _CODES.get(key)


def _protocol_candidates(key: str, modifiers: int, action: str) -> Iterator[tuple[bytes, str]]:
    needs_all = action != "press" or key in tables.MODIFIER_KEYS + tables.LOCK_KEYS
    kitty = "kitty-all" if needs_all else "kitty"
    if names.has_case(key) and key != key.lower():
        key, modifiers = key.lower(), modifiers | SHIFT
    code = _code(key)
    if code is None:
        if raw := xterm_form(key, modifiers, action):
            yield raw, kitty
        if key == "f3":  # `CSI 1 ; n R` may be read as a cursor position
            yield f"\x1b[13;{modifiers + 1}{_ACTION_CODES[action]}~".encode(), kitty
        return
    codes = str(code)
    if key in _US_UNSHIFTED:  # on a US keyboard, this takes Shift
        codes, modifiers = f"{ord(_US_UNSHIFTED[key])}:{code}", modifiers | SHIFT
    yield f"\x1b[{codes}{_modifier_parameter(modifiers, action)}u".encode(), kitty
    if action == "press" and 0 < modifiers < names.SUPER and code < 0xE000:
        typed = ord(key.upper()) if modifiers & SHIFT and names.has_case(key) else code
        yield f"\x1b[27;{modifiers + 1};{typed}~".encode(), "modify-other-keys"
