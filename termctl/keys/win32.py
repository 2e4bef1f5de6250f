"""win32-input-mode, from Windows Terminal: `CSI key ; scan code ; character ; down ; state ; count _`."""

from termctl.keys import names
from termctl.keys.events import KeyEvent, key_event

_RIGHT_ALT, _LEFT_ALT, _RIGHT_CTRL, _LEFT_CTRL, _SHIFT, _NUM_LOCK, _, _CAPS_LOCK, _ENHANCED = (
    1 << bit for bit in range(9)
)
_MODIFIERS = {
    _RIGHT_ALT | _LEFT_ALT: names.ALT,
    _RIGHT_CTRL | _LEFT_CTRL: names.CTRL,
    _SHIFT: names.SHIFT,
    _NUM_LOCK: names.NUM_LOCK,
    _CAPS_LOCK: names.CAPS_LOCK,
}
_ALT_GR = _RIGHT_ALT | _LEFT_CTRL
_RIGHT_SHIFT_SCAN_CODE = 0x36
_MAX_COUNT = 1024


def _numbered(first: int, words: str) -> dict[int, str]:
    return dict(enumerate(words.split(), first))


# By virtual-key code.
_NAVIGATION = _numbered(0x21, "pageup pagedown end home left up right down") | {
    0x2D: "insert",
    0x2E: "delete",
}
_NAMED_KEYS = (
    {0x08: "backspace", 0x09: "tab", 0x0C: "kp_begin", 0x0D: "enter", 0x13: "pause", 0x14: "caps_lock"}
    | {0x1B: "escape", 0x20: "space", 0x2C: "print_screen", 0x90: "num_lock", 0x91: "scroll_lock"}
    | _NAVIGATION
    | _numbered(0x5B, "left_super right_super menu")
    | {0x60 + digit: f"kp_{digit}" for digit in range(10)}
    | _numbered(0x6A, "kp_multiply kp_add kp_separator kp_subtract kp_decimal kp_divide")
    | {0x6F + number: f"f{number}" for number in range(1, 25)}
    | _numbered(0xA0, "left_shift right_shift left_control right_control left_alt right_alt")
    | _numbered(0xAD, "mute_volume lower_volume raise_volume media_track_next media_track_previous")
    | _numbered(0xB2, "media_stop media_play_pause")
)
_EITHER_SIDE = {0x10: "shift", 0x11: "control", 0x12: "alt"}
# With Ctrl, the character is a control code or none, so the key goes by its label in the US layout.
_LABELS = (
    {code: chr(code).lower() for code in (*range(0x30, 0x3A), *range(0x41, 0x5B))}
    | _numbered(0xBA, "; = , - . / `")
    | _numbered(0xDB, "[ \\ ] '")
)


class _Record:
    def __init__(self, sequence: bytes | bytearray) -> None:
        """Raises ValueError for another sequence."""
        body = bytes(sequence[2:-1])
        numbers = [int(field or 0) for field in body.split(b";")]
        if not sequence.endswith(b"_") or body.strip(b"0123456789;") or len(numbers) > 6:
            raise ValueError(sequence)
        numbers += [0] * (6 - len(numbers))
        self.code, self.scan_code, self.unit, self.is_down, self.state, self.count = numbers


def _unit(sequence: bytes | bytearray) -> int:
    try:
        return _Record(sequence).unit
    except ValueError:
        return 0


def end_of_character(buffer: bytearray, start: int, stop: int, final: bool) -> int | None:
    """A character beyond U+FFFF comes as two records, perhaps with a release between. They are one key."""
    if not 0xD800 <= _unit(buffer[start:stop]) < 0xDC00:
        return stop
    position = stop
    for _ in range(2):
        end = buffer.find(b"_", position, position + 64)
        candidate = buffer[position : position + 64 if end < 0 else end + 1]
        may_be_a_record = b"\x1b[".startswith(candidate[:2]) and not candidate[2:].strip(b"0123456789;_")
        if not may_be_a_record or (end < 0 and (final or len(candidate) == 64)):
            break
        if end < 0:
            return None
        position = end + 1
        if 0xDC00 <= _unit(candidate) < 0xE000:
            return position
        if _unit(candidate) != _unit(buffer[start:stop]):
            break
    return stop


def interpret(raw: bytes) -> KeyEvent | None:
    try:
        records = [_Record(piece + b"_") for piece in raw.split(b"_")[:-1]]
    except ValueError:
        return None
    record = records[0]
    unit = record.unit
    if len(records) > 1:
        unit = 0x10000 + ((unit - 0xD800) << 10) + records[-1].unit - 0xDC00
    if unit > 0x10FFFF:
        return None
    is_printable = unit >= 0x20 and unit != 0x7F
    state = record.state
    if is_printable and state & _ALT_GR == _ALT_GR:
        state &= ~_ALT_GR
    modifiers = sum(modifier for bits, modifier in _MODIFIERS.items() if state & bits)
    action = "press" if record.is_down else "release"
    in_chord = bool(modifiers & (names.CTRL | names.ALT))
    text = None
    if is_printable and record.is_down and not in_chord and not 0xD800 <= unit < 0xE000:
        text = chr(unit) * min(max(record.count, 1), _MAX_COUNT)

    if key := _named_key(record):
        return key_event(raw, key, names.without_own_modifier(key, modifiers), action=action, text=text)
    if is_printable:
        key = chr(unit)
        if in_chord and names.has_case(key):
            key = key.lower()
        else:
            modifiers &= ~names.SHIFT
        return key_event(raw, names.character_key(key), modifiers, action=action, text=text)
    if record.code in _LABELS and in_chord:
        key = _LABELS[record.code]
        if modifiers & names.SHIFT and key in names.US_SHIFTED:
            key, modifiers = names.US_SHIFTED[key], modifiers & ~names.SHIFT
        return key_event(raw, key, modifiers, action=action)
    if unit:
        key, implied = names.control_chord(unit)
        return key_event(raw, key, modifiers | implied, action=action)
    return None


def _named_key(record: _Record) -> str | None:
    is_enhanced = bool(record.state & _ENHANCED)
    if record.code in _EITHER_SIDE:
        is_right = is_enhanced or record.scan_code == _RIGHT_SHIFT_SCAN_CODE
        return f"{'right' if is_right else 'left'}_{_EITHER_SIDE[record.code]}"
    key = _NAMED_KEYS.get(record.code)
    # The pad's Enter is an enhanced key. Among the cursor keys, the pad's are the ones that are not.
    if key == "enter" and is_enhanced:
        return "kp_enter"
    if record.code in _NAVIGATION and record.scan_code and not is_enhanced:
        return f"kp_{key}"
    return key
