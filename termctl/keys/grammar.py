"""What a CSI or SS3 sequence means on any terminal."""

from __future__ import annotations

from termctl.keys import names, tables
from termctl.keys.events import Event, KeyEvent, key_event
from termctl.keys.names import CTRL, SHIFT

Fields = list[list[int | None]]  # the parameters, each with its sub-parameters

RXVT_ENDINGS = {"~": 0, "$": SHIFT, "^": CTRL, "@": CTRL | SHIFT}
_ACTIONS = {None: "press", 1: "press", 2: "repeat", 3: "release"}


def interpret(raw: bytes) -> Event | None:
    """Return the event for one whole sequence, or None if the grammar has no meaning for it."""
    if raw.endswith(b"_") and raw.startswith(b"\x1b[") and raw[2] != ord("M"):
        from termctl.keys import win32

        return win32.interpret(raw)
    body, final = raw[2:-1].decode("latin-1"), chr(raw[-1])
    fields = parse_fields(body)
    if raw.startswith(b"\x1bO"):
        return None if fields is None else _ss3_key(raw, fields, final)
    if not raw.startswith(b"\x1b["):
        return None
    if body == "[" and final in "ABCDE":
        return key_event(raw, f"f{ord(final) - 0x40}")
    if fields is not None and (key := _csi_key(raw, fields, final)):
        return key
    from termctl.keys import reports  # most programs never meet one

    return reports.interpret(raw, body, final)


def parse_fields(body: str) -> Fields | None:
    if body.strip("0123456789;:"):
        return None
    return [[int(part) if part else None for part in field.split(":")] for field in body.split(";")]


def _part(fields: Fields, field: int, index: int = 0) -> int | None:
    return fields[field][index] if field < len(fields) and index < len(fields[field]) else None


def _modifiers(parameter: int | None) -> int | None:
    """A modifier parameter is the bits plus one."""
    bits = (parameter or 1) - 1
    return bits if bits < 256 else None


def _ss3_key(raw: bytes, fields: Fields, final: str) -> KeyEvent | None:
    modifiers = _modifiers(fields[-1][0])  # both `SS3 2 P` and `SS3 1 ; 2 P` are in use
    if modifiers is None:
        return None
    if final in "abcd":  # rxvt
        return key_event(raw, tables.LETTER_KEYS[final.upper()], modifiers | CTRL)
    key = tables.LETTER_KEYS.get(final) or tables.KEYPAD_KEYS.get(final)
    return key_event(raw, key, modifiers) if key else None


def _csi_key(raw: bytes, fields: Fields, final: str) -> KeyEvent | None:
    number = _part(fields, 0)
    modifiers, action = _modifiers(_part(fields, 1)), _ACTIONS.get(_part(fields, 1, 1))
    if modifiers is None or action is None or len(fields) > 3:
        return None
    if number == 1 and len(fields) == 2 and modifiers & CTRL and final in tables.MINTTY_KEYS:
        return key_event(raw, tables.MINTTY_KEYS[final], modifiers, action=action)
    if final == "u" or (final == "~" and number == 27 and len(fields) == 3):
        from termctl.keys import coded_keys  # only a key protocol sends these

        if final == "~":
            return coded_keys.modified_other_key(raw, fields[2][0], modifiers, action)
        return coded_keys.kitty_key(raw, fields[0], modifiers, action, fields[2] if len(fields) == 3 else [])
    if len(fields) == 3:
        return None
    key = None
    if final in RXVT_ENDINGS and number:
        key = tables.NUMBER_KEYS.get(number) or (tables.CODE_KEYS.get(number) if number > 255 else None)
        modifiers |= RXVT_ENDINGS[final]
    elif number in (None, 1):
        if final == "R" and _is_position(fields, modifiers):
            return None
        if final in "abcd":  # rxvt
            key, modifiers = tables.LETTER_KEYS[final.upper()], modifiers | SHIFT
        elif final == "Z":
            key, modifiers = "tab", modifiers | SHIFT
        else:
            key = "kp_begin" if final == "G" else tables.LETTER_KEYS.get(final)
    elif len(fields) == 1 and number and number <= 16 and final in "ABCDFHPQS":
        key, modifiers = tables.LETTER_KEYS[final], number - 1  # old xterm's `CSI 5 C`
    return key_event(raw, key, modifiers, action=action) if key else None


def _is_position(fields: Fields, modifiers: int) -> bool:
    """`CSI 1 ; n R` is F3 if n is a likely set of modifiers, and else a cursor position in row 1."""
    if len(fields) < 2 or len(fields[1]) > 1:
        return False
    locks = modifiers & (names.CAPS_LOCK | names.NUM_LOCK)
    return modifiers == 0 or modifiers - locks >= (names.SUPER if locks else names.HYPER)
