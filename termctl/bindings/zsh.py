"""zsh."""

from termctl.bindings.notation import escaped

ACTION = "beginning-of-line"


def by_bytes(raw: bytes, encoding: str) -> str:
    keys = escaped(raw, "'\\^-", "\\x%02x")
    return f"bindkey '{keys}' {ACTION}"
