"""Whether what arrived can stand for the key that was asked for."""

from termctl.doctor.press import Press
from termctl.keys import names
from termctl.keys.events import KeyEvent, key_event
from termctl.keys.twins import plain_twin

# What Macs send for these, which line editors take for the same move.
_STAND_INS = {"alt+left": "alt+b", "alt+right": "alt+f"}
_KEYS_OF_THEIR_OWN = (0x09, 0x0D, 0x1B, 0x7F)


def has_arrived(press: Press) -> bool:
    """Other bytes than the usual will do, as long as they are not those of a key that people need."""
    event, (key, modifiers) = press.event, press.chord
    if event is None:
        return False
    if event.type == "unknown" or {event.name, plain_twin(event).name} & {
        press.name,
        _STAND_INS.get(press.name),
    }:
        return True
    if key.startswith("kp_"):  # with the keypad off, the pad is the main keyboard's twin
        return isinstance(event, KeyEvent) and event.name == plain_twin(_as_event(press)).name
    if len(event.raw) != 1:
        return press.name == "alt+backspace" and event.raw in (b"\x1b\x08", b"\x1b\x7f")
    byte = event.raw[0]
    if press.name == "backspace":
        return byte in (0x08, 0x7F)
    if press.name == "ctrl+backspace":
        return byte in (0x08, 0x17, 0x7F) and byte != press.facts.settings.character("erase")
    return modifiers == names.CTRL and byte == names.control_byte(key) and byte not in _KEYS_OF_THEIR_OWN


def is_alt_as_character(press: Press) -> bool:
    """Alt has set the eighth bit, or Option has typed a symbol."""
    event = press.event
    if event is None or not press.chord[1] & names.ALT or event.raw.startswith(b"\x1b"):
        return False
    return not event.raw.isascii()


def _as_event(press: Press) -> KeyEvent:
    return key_event(b"", *press.chord)
