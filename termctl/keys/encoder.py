"""The reverse of decoding: find the bytes that a terminal type sends for a chord (a key with modifiers).

Candidate sequences come from the terminfo entry and from the rules of the terminal's family. `Encoder`
decodes each candidate, and keeps those that give the same chord back. So it agrees with the decoder.
"""

from collections.abc import Iterator
from typing import NamedTuple

from termctl.keys import names, tables
from termctl.keys.decoder import Decoder
from termctl.keys.dialect import ST_KEYS, family_of
from termctl.keys.events import Event, KeyEvent, chord_of, key_event
from termctl.keys.grammar import RXVT_ENDINGS
from termctl.keys.key_spelling import parse_press
from termctl.keys.kitty_encoding import (
    ALL_KEYS,
    ALTERNATE_KEYS,
    ASSOCIATED_TEXT,
    DISAMBIGUATE,
    EVENT_TYPES,
    kitty_bytes,
    modifier_parameter,
    unshifted,
)
from termctl.keys.names import ALT, CTRL, SHIFT
from termctl.keys.number_pad import on_main_keyboard
from termctl.keys.tables import KEY_CODES, KEY_LETTERS, KEY_NUMBERS, code_of
from termctl.terminfo.builtin import xterm_like
from termctl.terminfo.database import resolve
from termctl.terminfo.entry import Entry

_KEYPAD_LETTERS = {key: letter for letter, key in tables.KEYPAD_KEYS.items() if key.startswith("kp_")}
_RXVT_ENDING = {modifiers: ending for ending, modifiers in RXVT_ENDINGS.items()}
# Sets of kitty flags, tried in order. The first set under which a chord's bytes decode back to it is used.
_KITTY_FLAGS = {
    DISAMBIGUATE: "kitty",
    DISAMBIGUATE | ALTERNATE_KEYS: "kitty",
    DISAMBIGUATE | EVENT_TYPES | ALTERNATE_KEYS | ALL_KEYS | ASSOCIATED_TEXT: "kitty-all",
    DISAMBIGUATE | EVENT_TYPES | ALL_KEYS: "kitty-all",
}


class Form(NamedTuple):
    event: Event
    when: str  # always, keypad-on, keypad-off, kitty, kitty-all or modify-other-keys


def other_keypad_form(raw: bytes) -> bytes | None:
    """Return `CSI A` for `SS3 A` and the reverse, for the keys that the keypad mode changes."""
    head, introducer, letter = raw[:-2], raw[-2:-1], raw[-1:]
    if head in (b"\x1b", b"\x1b\x1b") and introducer in (b"[", b"O") and letter in b"ABCDEFH":
        return head + (b"O" if introducer == b"[" else b"[") + letter
    return None


def xterm_form(key: str, modifiers: int) -> bytes | None:
    """Return the sequence of a cursor, editing or function key in the scheme that most terminals share."""
    parameter = modifier_parameter(modifiers)
    if key in KEY_LETTERS:
        return (f"\x1b[1{parameter}" if parameter else "\x1bO").encode() + KEY_LETTERS[key].encode()
    return f"\x1b[{KEY_NUMBERS[key]}{parameter}~".encode() if key in KEY_NUMBERS else None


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
        # Assume xterm's sequences only as far as the entry's own Up and Shift-Right keys follow xterm.
        self._speaks_ansi = entry.strings.get("kcuu1", b"\x1b[A") in (b"\x1b[A", b"\x1bOA")
        self._sends_modifiers = b";" in entry.strings.get("kRIT", b"") or self._family == "st"

    def listed_chords(self) -> list[names.Chord]:
        return list(self._listed)

    def listed_sequences(self, chord: names.Chord) -> list[bytes]:
        return self._listed.get(chord, [])

    def forms(self, key: str, modifiers: int, action: str = "press") -> list[Form]:
        """Return the sequences that the terminal sends for a chord, each with the mode that it needs.

        If the chord has no sequence of its own by default, return those that the keyboard protocols give it.
        """
        name = names.chord_name(key, modifiers, action)
        plain = {raw: self._when(raw) for raw in self._plain_candidates(key, modifiers)}
        if forms := self._decoding_to(name, plain):
            return forms
        forms = self._kitty_forms(key, modifiers, action)
        if action == "press" and (raw := _modified_other_key(key, modifiers)):
            forms += self._decoding_to(name, {raw: "modify-other-keys"})
        # This byte decodes as ctrl+h, but it is the one that people bind for Ctrl-Backspace.
        if name == "ctrl+backspace" and self._speaks_ansi:
            forms.insert(0, Form(key_event(b"\x08", key, modifiers), "always"))
        return forms

    def _kitty_forms(self, key: str, modifiers: int, action: str) -> list[Form]:
        name = names.chord_name(key, modifiers, action)
        for flags, when in _KITTY_FLAGS.items():
            if action != "press" and not flags & EVENT_TYPES:
                continue
            candidates = {kitty_bytes(key, modifiers, flags, action): when}
            if key == "f3" and action == "press":  # as older kitty sends it
                candidates[xterm_form(key, modifiers) or b""] = when
            if forms := self._decoding_to(name, candidates):
                return forms
        return []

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
        code = code_of(key)
        if modifiers == 0 and code is not None and (code < 128 or key not in KEY_CODES):
            yield chr(code).encode(self._encoding, "ignore")
        elif modifiers == CTRL and (byte := names.control_byte(key)) is not None:
            yield bytes([byte])

    def _by_family(self, key: str, modifiers: int) -> Iterator[bytes]:
        if (key, modifiers) == ("tab", SHIFT):
            yield b"\x1b[Z"
        elif key in _KEYPAD_LETTERS and not modifiers:
            yield f"\x1bO{_KEYPAD_LETTERS[key]}".encode()
        elif self._family == "putty" and key in ("up", "down", "left", "right") and modifiers in (0, CTRL):
            yield f"\x1b[{KEY_LETTERS[key]}".encode()
        elif self._family in ("rxvt", "putty"):
            if modifiers & SHIFT and key in [f"f{number}" for number in range(3, 11)]:
                key, modifiers = f"f{int(key[1:]) + 10}", modifiers & ~SHIFT
            if key in KEY_NUMBERS and modifiers in _RXVT_ENDING and (self._family == "rxvt" or not modifiers):
                yield f"\x1b[{KEY_NUMBERS[key]}{_RXVT_ENDING[modifiers]}".encode()
        elif (self._sends_modifiers or not modifiers) and (raw := xterm_form(key, modifiers)):
            yield raw


def bytes_sent(
    entry: Entry, chord: names.Chord, keypad: bool = False, kitty_flags: int = 0, modify_level: int = 0
) -> bytes:
    """Return the bytes that a key press sends in these modes.

    Without a keyboard protocol, a chord may send the same bytes as a key with fewer modifiers.
    """
    if kitty_flags & (DISAMBIGUATE | ALL_KEYS):  # by themselves, the other flags leave a press as it is
        return kitty_bytes(*chord, kitty_flags)
    usable = ("always", "keypad-on" if keypad else "keypad-off")
    forms = Encoder(entry, "utf-8", keypad=keypad).forms(*chord)
    plain = next((form.event.raw for form in forms if form.when in usable), None)
    is_modified = modify_level == 2 or (modify_level and not plain)
    return (is_modified and _modified_other_key(*chord)) or plain or _plainer(entry, chord, keypad)


def key_bytes(spelling: str, *, term: str | None = None, keypad: bool = False) -> bytes:
    """Return the bytes that a terminal sends for a key press, so that a test can type it into a pty.

    :param spelling: The key's name, in any spelling that `parse_key` accepts.
    :param term: The terminal type. The default is a built-in xterm entry, whatever `$TERM` is. A type with no
        usable terminfo entry gives a `TerminfoWarning`, and built-in xterm keys are used.
    :param keypad: Whether the terminal's keypad mode is on. It changes what the cursor keys send.
    :return: The bytes, with text in UTF-8. A chord that only a keyboard protocol can tell apart, such as
        `ctrl+enter`, is encoded in the kitty protocol.
    :raises UsageError: If the name is unknown or is not a key press. Releases, repeats, mouse events, and
        modifier or lock keys by themselves are refused.
    """
    chord = parse_press(spelling)
    entry = xterm_like("xterm") if term is None else resolve(term)
    forms = Encoder(entry, "utf-8", keypad=keypad).forms(*chord)
    if not forms:  # another name for a simpler chord, such as ctrl+shift+!
        return kitty_bytes(*chord, DISAMBIGUATE | ALTERNATE_KEYS)
    # `forms` includes a kitty form only if the chord cannot be told apart without a protocol.
    in_kitty = (form.event.raw for form in forms if form.when.startswith("kitty"))
    return next(in_kitty, None) or bytes_sent(entry, chord, keypad)


def _plainer(entry: Entry, chord: names.Chord, keypad: bool) -> bytes:
    key, modifiers = chord
    main_key = on_main_keyboard(key_event(b"", *chord))
    if key.startswith("kp_") and main_key.name != names.chord_name(*chord):
        return bytes_sent(entry, chord_of(main_key), keypad) if isinstance(main_key, KeyEvent) else b""
    if modifiers & ALT:
        return b"\x1b" + bytes_sent(entry, names.normalize(key, modifiers & ~ALT), keypad)
    if modifiers & CTRL and (byte := names.control_byte(key)) is not None:
        return bytes([byte])
    return bytes_sent(entry, (key, 0), keypad) if modifiers else xterm_form(key, 0) or b""


def _modified_other_key(key: str, modifiers: int) -> bytes | None:
    """Return what xterm sends for a chord under modifyOtherKeys, if that changes it."""
    code = code_of(key)
    _, modifiers = unshifted(key, modifiers)
    if code is None or code >= 0xE000 or not 0 < modifiers < names.SUPER:
        return None
    typed = ord(key.upper()) if modifiers & SHIFT and names.has_case(key) else code
    return f"\x1b[27;{modifiers + 1};{typed}~".encode()
