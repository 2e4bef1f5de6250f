"""Sequences that are not keys: mouse reports, focus changes, and replies to queries."""

from termctl.keys import names
from termctl.keys.events import Event, MouseEvent, ReplyEvent

BUTTONS = (
    {0: "left", 1: "middle", 2: "right"}
    | {64: "wheel_up", 65: "wheel_down", 66: "wheel_left", 67: "wheel_right"}
    | {128: "back", 129: "forward", 130: "button10", 131: "button11"}
)
_MOTION = 32
_MOUSE_MODIFIERS = {4: names.SHIFT, 8: names.ALT, 16: names.CTRL}

# By the private marker before the parameters, and the bytes after them.
_REPLY_KINDS = {
    ("?", "c"): "device_attributes",
    (">", "c"): "secondary_attributes",
    ("=", "c"): "secondary_attributes",
    ("?", "$y"): "mode",
    ("", "$y"): "mode",
    ("", "R"): "position",
    ("?", "R"): "position",
    ("?", "u"): "keyboard_flags",
    (">", "m"): "modify_keys",
    ("", "n"): "status",
    ("?", "n"): "status",
    ("?", "S"): "status",
    ("", "x"): "status",
    ("", "t"): "window",
}
_STRING_KINDS = {ord("]"): "osc", ord("P"): "dcs", ord("_"): "apc"}


def interpret(raw: bytes, body: str, final: str) -> Event | None:
    """Return the report in a CSI sequence, if it is one."""
    if body[:1] == "M" and len(raw) == 6:  # X10: each number is a byte, offset by 32
        return _mouse(raw, *((byte - 32) % 256 for byte in raw[3:]))
    if not body and final in "IO":
        return Event("focus", "focus_in" if final == "I" else "focus_out", raw)
    marker = body[:1] if body[:1] in "<=>?" else ""
    digits = body[len(marker) :].rstrip("$")
    if not digits or digits.strip("0123456789;"):
        return None
    numbers = tuple(int(number or 0) for number in digits.split(";"))
    ending = body[len(marker) + len(digits) :] + final
    if len(numbers) == 3:
        if marker == "<" and ending in ("M", "m"):  # SGR
            return _mouse(raw, numbers[0], numbers[1], numbers[2], ending == "m")
        if not marker and ending == "M" and numbers[0] >= 32:  # urxvt
            return _mouse(raw, numbers[0] - 32, numbers[1], numbers[2])
    kind = _REPLY_KINDS.get((marker, ending))
    return ReplyEvent("reply", "reply", raw, kind=kind, parameters=numbers) if kind else None


def string_reply(raw: bytes) -> ReplyEvent:
    return ReplyEvent("reply", "reply", raw, kind=_STRING_KINDS[raw[1]], parameters=())


def _mouse(raw: bytes, code: int, x: int, y: int, released: int = False) -> MouseEvent:
    button = BUTTONS.get(code & ~(_MOTION | sum(_MOUSE_MODIFIERS)))
    modifiers = sum(modifier for bit, modifier in _MOUSE_MODIFIERS.items() if code & bit)
    if code & _MOTION and not released:
        action, key = ("drag", f"mouse_drag_{button}") if button else ("move", "mouse_move")
    else:
        # Outside SGR, a release does not say which button it was.
        action = "release" if released or button is None else "press"
        key = f"mouse_{button}" if button else "mouse"
    return MouseEvent(
        "mouse",
        names.chord_name(key, modifiers, action),
        raw,
        button=button,
        modifiers=names.modifier_names(modifiers),
        action=action,
        x=x,
        y=y,
    )
