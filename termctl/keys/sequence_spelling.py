"""Read bytes as people write them down: with escapes, or in hex."""

import os
import re

from termctl.errors import UsageError, quoted

_TOKEN = re.compile(
    r"""\\(?: x(?P<hex>[0-9a-fA-F]{1,2}) | (?P<octal>[0-7]{1,3})
            | u\{(?P<braced>[0-9a-fA-F]{1,6})\} | u(?P<short>[0-9a-fA-F]{4}) | U(?P<long>[0-9a-fA-F]{8})
            | (?:C-|c)(?P<control>[?@-_a-z]) | (?P<letter>.) )
      | \^(?P<caret>[?@-_])
      | (?P<escape><[Ee][Ss][Cc]>)
      | .""",
    re.VERBOSE | re.DOTALL,
)
_LETTERS = dict(zip("eEabfnrtvs", "\x1b\x1b\a\b\f\n\r\t\v ", strict=True))
_HEX_WORD = re.compile(r"(?:0[xX]|\\x)?((?:(?!0[xX])[0-9a-fA-F])+)|[\s,:\ufeff]+|(.)", re.DOTALL)


def _refusal(spelling: str, position: int, cause: str) -> UsageError:
    return UsageError(f"cannot read {quoted(spelling)} at position {position + 1}: {cause}")


def parse_escaped(spelling: str, encoding: str) -> bytes:
    r"""Return the bytes of `\e[A`, `\E[A`, `\033[A`, `\x1b[A`, `\u001b[A`, `^[[A` or `<Esc>[A`."""
    if not spelling:
        raise UsageError(r"a sequence cannot be empty; write one such as '\e[A'")
    data = bytearray()
    for token in _TOKEN.finditer(spelling):
        try:
            data += _bytes_of(token, encoding)
        except (ValueError, OverflowError):
            cause = rf"{quoted(token[0])} stands for no byte or character (a backslash is \\)"
            raise _refusal(spelling, token.start(), cause) from None
    return bytes(data)


def _bytes_of(token: re.Match[str], encoding: str) -> bytes:
    kind = token.lastgroup
    if kind is None:
        # Python decoded the argument from bytes; those are what the user gave.
        return os.fsencode(token[0])
    text = token[kind]
    if kind in ("hex", "octal"):
        return bytes([int(text, 16 if kind == "hex" else 8)])
    if kind in ("control", "caret"):
        return bytes([ord(text.upper()) ^ 0x40])
    if kind == "escape":
        return b"\x1b"
    if kind != "letter":
        return chr(int(text, 16)).encode(encoding)
    if text.isalnum() and text not in _LETTERS:
        raise ValueError(text)
    return os.fsencode(_LETTERS.get(text, text))


def parse_hex(spelling: str) -> bytes:
    """Return the bytes of `1b5b41`, `1B 5B 41` or `0x1b,0x5b,0x41`."""
    data = bytearray()
    for word in _HEX_WORD.finditer(spelling):
        digits, stray = word.groups("")
        if stray:
            raise _refusal(spelling, word.start(), f"{stray!r} is not a hex digit")
        if len(digits) == 1 and word[0] != digits:  # 0x9
            digits = "0" + digits
        if len(digits) % 2:
            raise _refusal(spelling, word.end() - 1, "a byte has two hex digits")
        data += bytes.fromhex(digits)
    if not data:
        raise UsageError("a sequence cannot be empty; write one such as 1b5b41")
    return bytes(data)
