"""Whether what arrived can stand for the key that was asked for."""

from termctl.keys import names
from termctl.keys.encoder import other_keypad_form
from termctl.keys.events import Event, KeyEvent, chord_of, key_event
from termctl.keys.number_pad import on_main_keyboard

# What Macs send for these, which line editors take for the same move.
_STAND_INS = {
    "alt+left": "alt+b",
    "alt+right": "alt+f",
    "super+left": "ctrl+a",
    "super+right": "ctrl+e",
    "super+backspace": "ctrl+u",
}
_KEYS_OF_THEIR_OWN = (0x09, 0x0D, 0x1B, 0x7F)
_KEYPAD_ENTER = b"\x1bOM"


def has_arrived(chord: names.Chord, event: Event | None, erase: int | None) -> bool:
    """Other bytes than the usual will do, as long as they are not those of a key that people need."""
    name, (key, modifiers) = names.chord_name(*chord), chord
    if event is None or event.type == "paste":
        return False
    if event.type == "unknown" or {event.name, on_main_keyboard(event).name} & {name, _STAND_INS.get(name)}:
        return True
    if key.startswith("kp_"):  # with the keypad off, the pad sends what the main keyboard does
        return isinstance(event, KeyEvent) and event.name == on_main_keyboard(key_event(b"", *chord)).name
    if len(event.raw) != 1:
        return name == "alt+backspace" and event.raw in (b"\x1b\x08", b"\x1b\x7f")
    byte = event.raw[0]
    if name == "backspace":
        return byte in (0x08, 0x7F)
    if name == "ctrl+backspace":
        return byte in (0x08, 0x17, 0x7F) and byte != erase
    return modifiers == names.CTRL and byte == names.control_byte(key) and byte not in _KEYS_OF_THEIR_OWN


def is_borrowed(chord: names.Chord, event: Event | None, keypad: bool) -> bool:
    """Tell whether it sends what the plain key does elsewhere: on the keypad, or in the other keypad mode."""
    if not isinstance(event, KeyEvent) or not chord[1] or event.name == names.chord_name(*chord):
        return False
    if chord[0] == "enter":
        return event.raw == _KEYPAD_ENTER
    is_arrow = event.key == chord[0] and event.key in ("up", "down", "left", "right")
    is_of_other_mode = bool(other_keypad_form(event.raw)) and event.raw.startswith(b"\x1bO") != keypad
    return is_arrow and chord[1] == names.CTRL and is_of_other_mode


# What Option makes of the letters on a Mac's US layout.
OPTION_SYMBOLS = dict(zip("å∫ç∂ƒ©˙∆˚¬µøπœ®ß†√∑≈¥Ω", "abcdfghjklmopqrstvwxyz", strict=True))


def is_alt_as_character(chord: names.Chord, event: Event | None) -> bool:
    """Alt has set the eighth bit, or Option has typed a symbol."""
    if event is None or not chord[1] & names.ALT or event.raw.startswith(b"\x1b"):
        return False
    return not event.raw.isascii()


def could_be(chord: names.Chord, event: Event, erase: int | None) -> bool:
    """Tell whether some terminal sends this for the chord. If none does, another key may have been hit."""
    if has_arrived(chord, event, erase) or is_alt_as_character(chord, event):
        return True
    main_key = on_main_keyboard(event)
    if not isinstance(main_key, KeyEvent):
        return False
    key, modifiers = chord
    got_key, got_modifiers = chord_of(main_key)
    if got_key.lower() in (key.lower(), names.US_SHIFTED.get(key)):
        return not got_modifiers & ~modifiers
    bytes_of_ctrl = (0x08, 0x7F) if key == "backspace" else (names.control_byte(key),)
    may_be_a_control = modifiers & names.CTRL or key == "backspace"
    return bool(may_be_a_control) and event.raw[-1] in bytes_of_ctrl and len(event.raw) <= 2
