"""What a CSI or SS3 sequence means on any terminal."""

from __future__ import annotations

from termctl.keys import names, tables
from termctl.keys.events import Event, KeyEvent, key_event
from termctl.keys.names import CTRL, SHIFT

Fields = list[list[int | None]]  # the parameters, each with its sub-parameters

RXVT_ENDINGS = {"~": 0, "$": SHIFT, "^": CTRL, "@": CTRL | SHIFT}
_ACTIONS = {None: "press", 1: "press", 2: "repeat", 3: "release"}
_SHIFTED_SYMBOLS = '~!@#$%^&*()_+{}|:"<>?'


def interpret(raw: bytes) -> Event | None:
    """Return the event for one whole sequence, or None if the grammar has no meaning for it."""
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
    if final == "u":
        return _coded_key(raw, fields[0], modifiers, action, fields[2] if len(fields) == 3 else [])
    if final == "~" and number == 27 and len(fields) == 3:  # modifyOtherKeys
        return _coded_key(raw, fields[2], modifiers, action, [])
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


def _character(code: int | None) -> str | None:
    """Return the character for a code, unless it is an ASCII control or none at all."""
    is_character = code and 0x20 <= code <= 0x10FFFF and code != 0x7F and not 0xD800 <= code < 0xE000
    return chr(code) if code and is_character else None


def _coded_key(
    raw: bytes, codes: list[int | None], modifiers: int, action: str, text_codes: list[int | None]
) -> KeyEvent | None:
    """A key given by its code point, in the kitty protocol or under modifyOtherKeys."""
    text = "".join(_character(code) or "" for code in text_codes) or None
    if codes[0] in tables.CODE_KEYS:
        key = tables.CODE_KEYS[codes[0]]
        if key in tables.MODIFIER_KEYS:  # terminals differ on whether Shift is down in its own event
            modifiers &= ~names.MODIFIERS.get(key.partition("_")[2].replace("control", "ctrl"), 0)
        return key_event(raw, key, modifiers, action=action, text=text)
    if codes[0] and codes[0] < 0x20:
        key, implied = names.control_chord(codes[0])
        return key_event(raw, key, modifiers | implied, action=action)
    own, shifted, base = (_character(code) for code in [*codes, None, None][:3])
    character = own or (text[0] if text and codes[0] == 0 else None)  # code 0 is text with no key
    if character is None:
        return None
    in_chord = modifiers & ~(SHIFT | names.CAPS_LOCK | names.NUM_LOCK)
    if character == " ":
        pass
    elif in_chord and base and character > "\u024f":  # shortcuts on a non-Latin layout go by position
        character = base
    elif not in_chord and text and len(text) == 1:
        character, modifiers = text, modifiers & ~SHIFT
    elif modifiers & SHIFT and not names.has_case(character) and (shifted or character in _SHIFTED_SYMBOLS):
        # Alt+Shift+1 is `alt+!`, since that is all a terminal with no protocol can say.
        character, modifiers = shifted or character, modifiers & ~SHIFT
    key = names.character_key(character)
    return key_event(
        raw, key, modifiers, action=action, text=text, layout_key=own, shifted_key=shifted, base_key=base
    )
