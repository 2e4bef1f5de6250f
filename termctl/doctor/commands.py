"""Run a program that only answers a question."""

import functools
import re
import subprocess

from termctl.bindings.program import NEWEST, Version


def output_of(*command: str) -> str | None:
    """Return None if the program is missing, fails or takes too long."""
    try:
        return subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=5,
            check=True,
        ).stdout
    except (OSError, subprocess.SubprocessError):
        return None


def parse_version(text: str) -> Version:
    found = re.search(r"(\d+)\.(\d+)", text)
    return (int(found[1]), int(found[2])) if found else NEWEST


@functools.cache
def installed_version(program: str) -> Version:
    """Only fish and tmux are bound differently by version. One that is not installed counts as the newest."""
    flag = {"fish": "--version", "tmux": "-V"}.get(program)
    return parse_version(output_of(program, flag) or "") if flag else NEWEST
