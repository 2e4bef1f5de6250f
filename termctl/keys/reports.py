"""Sequences that are not keys: mouse reports, focus changes, and replies to queries."""

from termctl.keys import mouse
from termctl.keys.events import Event, ReplyEvent, ResizeEvent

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
        code, x, y = ((byte - 32) % 256 for byte in raw[3:])
        return mouse.report(raw, code, x, y)
    if not body and final in "IO":
        return Event("focus", "focus_in" if final == "I" else "focus_out", raw)
    marker = body[:1] if body[:1] in "<=>?" else ""
    digits = body[len(marker) :].rstrip("$")
    if not digits or digits.strip("0123456789;"):
        return None
    numbers = tuple(int(number or 0) for number in digits.split(";"))
    ending = body[len(marker) + len(digits) :] + final
    if len(numbers) == 3 and (marker, ending) == ("", "M") and numbers[0] >= 32:  # urxvt
        return mouse.report(raw, numbers[0] - 32, numbers[1], numbers[2])
    if len(numbers) >= 3 and (marker, ending) == ("", "t") and numbers[0] == 48:  # in-band resize
        return ResizeEvent("resize", "resize", raw, rows=numbers[1], columns=numbers[2])
    kind = _REPLY_KINDS.get((marker, ending))
    return ReplyEvent("reply", "reply", raw, kind=kind, parameters=numbers) if kind else None


def string_reply(raw: bytes) -> ReplyEvent:
    return ReplyEvent("reply", "reply", raw, kind=_STRING_KINDS[raw[1]], parameters=())
