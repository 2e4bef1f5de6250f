"""Recognise an argument of `decode` that was meant as something else than typed text."""

import re

from termctl.errors import UsageError
from termctl.keys.key_spelling import parse_key
from termctl.keys.sequence_spelling import parse_hex

_INTRODUCERS = {"ESC": r"\e", "CSI": r"\e[", "SS3": r"\eO", "OSC": r"\e]", "DCS": r"\eP"}
# As the manuals write it: `ESC [ A`, `ESC[A`, `CSI 1;5C`. Neither `ESCAPE` nor `escort` is one.
_IN_WORDS = re.compile(r"(ESC|CSI|SS3|OSC|DCS)(?:\s+|(?=[\[\d?<]))(\S.*)", re.IGNORECASE | re.ASCII)
_WITHOUT_ESCAPE = re.compile(r"e?(\[\d[\d;]*[A-Za-z~])")


def likely_meaning(spelling: str) -> list[str] | None:
    """Return the arguments of termctl that would do what was probably meant, if it looks like a mistake."""
    if len(spelling) < 2 or not spelling.isprintable() or spelling[0] in "\\^":
        return None
    if words := _IN_WORDS.fullmatch(spelling):
        return ["decode", _INTRODUCERS[words[1].upper()] + words[2].replace(" ", "")]
    if rest := _WITHOUT_ESCAPE.fullmatch(spelling):  # the shell took the backslash
        return ["decode", rf"\e{rest[1]}"]
    if _is_hex_of_a_key(spelling):
        return ["decode", "--hex", spelling]
    if spelling.lower() == "<esc>" or " " in spelling:
        return None
    try:
        return ["keys", parse_key(spelling)]
    except UsageError:
        return None


def _is_hex_of_a_key(spelling: str) -> bool:
    """Words such as `face` and numbers such as `2024` are hex too, so it must begin with a control byte."""
    try:
        data = parse_hex(spelling)
    except UsageError:
        return False
    return data[0] in (0x1B, 0x7F) or spelling.startswith("0")
