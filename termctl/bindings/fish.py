"""fish."""

from termctl.bindings.notation import escaped
from termctl.keys.notation import undecoded_byte

ACTION = "beginning-of-line"


def by_bytes(raw: bytes, encoding: str) -> str:
    if raw == b"\0":
        return f"bind -k nul {ACTION}"
    if b"\0" in raw:
        return "# fish cannot bind a sequence that holds a NUL byte"
    keys = "".join(map(_fish_character, raw.decode(encoding, "surrogateescape")))
    return f"bind {'-- ' if keys[0] == '-' else ''}{keys} {ACTION}"


def _fish_character(character: str) -> str:
    code = ord(character)
    if character in "[];":
        return "\\" + character
    if code < 0x80:
        return escaped(bytes([code]), " !\"#$%&'()*<>?\\^`{|}~", "\\x%02x")
    byte = undecoded_byte(character)
    return f"\\X{byte:02x}" if byte else f"\\U{code:08x}"
