"""The process around the terminal: its locale, its shell, and its descriptors."""

import locale
import os
from dataclasses import dataclass

from termctl import charset
from termctl.doctor.commands import output_of
from termctl.tty import system
from termctl.tty.system import processes
from termctl.tty.system.device import Device

SHELLS = ("bash", "zsh", "fish")
_GO_BETWEENS = ("sh", "dash", "sudo", "env", "timeout", "uv", "uvx", "pipx", "make")


@dataclass(frozen=True)
class Locale:
    variable: str  # the one that decides
    name: str
    encoding: str
    is_installed: bool
    replacement: str  # an installed UTF-8 one


def _is_installed(name: str) -> bool:
    current = locale.setlocale(locale.LC_CTYPE)
    try:
        locale.setlocale(locale.LC_CTYPE, name)
    except (locale.Error, ValueError):
        return False
    locale.setlocale(locale.LC_CTYPE, current)
    return True


def current_locale() -> Locale:
    environment = charset.original_environment()
    variable = next((name for name in ("LC_ALL", "LC_CTYPE") if environment.get(name)), "LANG")
    name = charset.locale_name()
    replacement = next(filter(_is_installed, ("C.UTF-8", "en_US.UTF-8", "UTF-8")), "C.UTF-8")
    encoding = "utf-8" if name == "UTF-8" else charset.declared_encoding()  # macOS's name for it
    return Locale(variable, name, encoding, _is_installed(name), replacement)


def calling_shell() -> tuple[str | None, bool]:
    """Return the shell that ran termctl, or else the user's own, and whether it is a login shell."""
    process = processes.describe(os.getppid())
    while process and process.name in _GO_BETWEENS:
        process = processes.describe(process.parent)
    if process is None or process.name not in SHELLS:
        name = os.path.basename(os.environ.get("SHELL", ""))
        return name if name in SHELLS else None, system.TERMINALS_START_LOGIN_SHELLS
    first, *rest = _arguments(process.pid) or [""]
    return process.name, first.startswith("-") or bool({"-l", "-il", "-li", "--login"} & set(rest))


def _arguments(pid: int) -> list[str]:
    try:
        with open(f"/proc/{pid}/cmdline", errors="replace") as file:
            return file.read().split("\0")
    except OSError:
        return (output_of("ps", "-o", "args=", "-p", str(pid)) or "").split()


def is_emacs_buffer() -> bool:
    """`M-x shell` edits and echoes lines itself, and sets the tty to stay out of its way."""
    inside = os.environ.get("INSIDE_EMACS", "")
    return bool(inside) and ("comint" in inside or os.environ.get("TERM") == "dumb")


def takes_no_sequences(term: str) -> bool:
    return term == "dumb" or is_emacs_buffer()


def is_someone_elses(device: Device) -> bool:
    """Tell whether the terminal is another window's, with a program that would get our answers."""
    if device.foreground_group() is not None or device.standard_streams():
        return False
    return processes.has_session(device.path())
