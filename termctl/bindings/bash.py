"""bash."""

from termctl.bindings import inputrc


def by_bytes(raw: bytes, encoding: str) -> str:
    return f"bind '{inputrc.by_bytes(raw, encoding)}'"
