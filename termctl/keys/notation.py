"""Printable forms of bytes and characters, as curses writes them."""

from termctl.keys.names import is_safe


def unctrl(byte: int) -> str:
    """`^A` for a control, `~A` for a C1 control, and `M-a` above those."""
    if byte >= 0x80:
        low = unctrl(byte - 0x80)
        return "~" + low[1] if len(low) == 2 else "M-" + low
    return "^" + chr(byte ^ 0x40) if byte < 0x20 or byte == 0x7F else chr(byte)


def meta_name(byte: int) -> str:
    """What `keyname` calls a byte when the eighth bit means Meta."""
    return unctrl(byte) if byte < 0x80 else "M-" + unctrl(byte - 0x80)


def key_label(byte: int) -> str:
    """`Ctrl-C`, as one would write it in a sentence."""
    return unctrl(byte).replace("^", "Ctrl-", 1) if byte < 0x20 else unctrl(byte)


def undecoded_byte(character: str) -> int | None:
    """Return the byte that a character from the `surrogateescape` error handler stands for."""
    return ord(character) - 0xDC00 if "\udc80" <= character <= "\udcff" else None


class _Visible(dict[int, str]):
    def __missing__(self, code: int) -> str:
        character = chr(code)
        if is_safe(character):
            return character
        byte = undecoded_byte(character) or code
        return unctrl(byte) if byte < 0x100 else f"\\u{code:04x}"


_VISIBLE = _Visible()
_VISIBLE.update({code: _VISIBLE[code] for code in range(0x80)})


def visible(text: str) -> str:
    """Return `text` on one line, with nothing in it that a terminal would obey."""
    return text if text.isprintable() else text.translate(_VISIBLE)
