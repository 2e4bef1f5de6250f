"""The code that each program runs to list its keys. It is in the files beside this one."""

from pathlib import Path


def script(name: str) -> str:
    return str(Path(__file__).with_name(name))
