"""readline's own file."""

from termctl.bindings.notation import escaped

ACTION = "beginning-of-line"


def by_bytes(raw: bytes, encoding: str) -> str:
    keys = escaped(raw, "\"'\\", "\\%03o")
    return f'"{keys}": {ACTION}'
