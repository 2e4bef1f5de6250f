"""Mouse reports, in their three encodings."""

from termctl.keys import names, tables
from termctl.keys.events import MouseEvent, from_fields

_MOTION = 32
_HAS_LEFT = 256
_MODIFIERS = {4: names.SHIFT, 8: names.ALT, 16: names.CTRL}

# A cache, because a drag sends thousands of reports that differ only in their position.
_fields_by_code: dict[tuple[int, bool], dict[str, object]] = {}


def sgr_report(raw: bytes) -> MouseEvent | None:
    """`CSI < code ; x ; y M`, or `m` for a release. A drag beyond the window has negative x or y."""
    numbers = raw[3:-1]
    if raw[-1] not in b"Mm" or numbers.strip(b"0123456789;-") or numbers.startswith(b"-"):
        return None
    try:
        code, x, y = numbers.split(b";")
        return report(raw, int(code or 0), int(x or 0), int(y or 0), raw[-1] == ord("m"))
    except ValueError:
        return None


def report(raw: bytes, code: int, x: int, y: int, is_release: bool = False) -> MouseEvent:
    fields = _fields_by_code.get((code, is_release))
    if fields is None:
        fields = _fields(code, is_release)
        if code < 256:
            _fields_by_code[code, is_release] = fields
    return from_fields(MouseEvent, {**fields, "raw": raw, "x": x, "y": y})


def _fields(code: int, is_release: bool) -> dict[str, object]:
    button = tables.MOUSE_BUTTONS.get(code & ~(_MOTION | sum(_MODIFIERS)))
    modifiers = sum(modifier for bit, modifier in _MODIFIERS.items() if code & bit)
    if code & _HAS_LEFT:  # kitty's, whose other bits mean nothing
        action, key, button, modifiers = "leave", "mouse_leave", None, 0
    elif code & _MOTION and not is_release:
        action, key = ("drag", f"mouse_drag_{button}") if button else ("move", "mouse_move")
    else:
        # Outside SGR, a release does not say which button it was.
        action = "release" if is_release or button is None else "press"
        key = f"mouse_{button}" if button else "mouse"
    return {
        "type": "mouse",
        "name": names.chord_name(key, modifiers, action),
        "raw": b"",
        "button": button,
        "modifiers": names.modifier_names(modifiers),
        "action": action,
    }
