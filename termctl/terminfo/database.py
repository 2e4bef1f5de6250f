"""Find the entry for a terminal type on disk."""

from __future__ import annotations

import os
import stat

from termctl.errors import TerminfoError, TerminfoWarning, quoted
from termctl.terminfo.entry import MAX_ENTRY_BYTES, Entry, parse

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

_INLINE = "$TERMINFO"
_SYSTEM_DIRECTORIES = [
    "/etc/terminfo",
    "/lib/terminfo",
    "/usr/share/terminfo",
    "/usr/lib/terminfo",
    "/usr/share/lib/terminfo",
    "/usr/local/share/terminfo",
    "/usr/local/share/site-terminfo",
    "/usr/pkg/share/terminfo",
    "/opt/local/share/terminfo",
    "/opt/homebrew/opt/ncurses/share/terminfo",
]


def search_path() -> list[str]:
    """Return the folders to look in, in order."""
    directories = [os.environ.get("TERMINFO", "")]
    if home := os.environ.get("HOME"):
        directories.append(os.path.join(home, ".terminfo"))
    if listed := os.environ.get("TERMINFO_DIRS"):
        for directory in listed.split(":"):
            directories += [directory] if directory else _SYSTEM_DIRECTORIES
    return [directory for directory in dict.fromkeys(directories + _SYSTEM_DIRECTORIES) if directory]


def is_valid_name(name: str) -> bool:
    """Tell whether `name` is a terminal type rather than a path."""
    return bool(name) and "/" not in name and "\0" not in name and name not in (".", "..")


def load(name: str, *, extended: bool = True) -> Entry:
    """Return the entry called `name`. Raises TerminfoError if it is missing or damaged."""
    if not name:
        raise TerminfoError("TERM is not set")
    if not is_valid_name(name):
        raise TerminfoError(f"{quoted(name)} is not a terminal type: give a name with no slash")
    damage = None
    for place, data in _candidates(name, search_path()):
        try:
            entry = parse(data, extended=extended)
        except TerminfoError as error:  # a later place may have a sound one
            damage = damage or f"the terminfo file {place!r} is damaged: {error}"
            continue
        if place != _INLINE or name in entry.aliases:
            entry.name, entry.path = name, place
            return entry
    raise TerminfoError(damage or f"no terminfo entry for {quoted(name)}")


def _candidates(name: str, directories: list[str]) -> Iterator[tuple[str, bytes]]:
    for directory in directories:
        if directory.startswith(("b64:", "hex:")):
            yield _INLINE, _decoded(directory)
            continue
        # On a file system that ignores case, as macOS's does, the folder is the letter in hex.
        for folder in (name[0], f"{ord(name[0]):02x}"):
            path = os.path.join(directory, folder, name)
            if (data := _read(path)) is not None:
                yield path, data


def _decoded(variable: str) -> bytes:
    """Return the entry in a $TERMINFO that `infocmp -Q` made. ncurses takes both alphabets of base 64."""
    import binascii

    kind, _, text = variable.partition(":")
    try:
        if kind == "hex":
            return bytes.fromhex(text)
        return binascii.a2b_base64(text.replace("-", "+").replace("_", "/") + "==")
    except ValueError:
        return b""


def has_database() -> bool:
    """Tell whether the system has terminfo files; BSD may have none. Every set has vt100 or xterm."""
    return any(any(_candidates(name, _SYSTEM_DIRECTORIES)) for name in ("vt100", "xterm"))


def _read(path: str) -> bytes | None:
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):  # opening a FIFO would hang
            return None
        with open(path, "rb") as file:
            return file.read(MAX_ENTRY_BYTES + 1)
    except OSError:
        return None


def load_or_builtin(name: str | None) -> Entry:
    """Return the entry for `name` or $TERM, or else the built-in one, with its `problem` if it has one."""
    if name is None:
        name = os.environ.get("TERM", "")
    try:
        return load(name)
    except TerminfoError as error:
        from termctl.terminfo.builtin import xterm_like

        entry = Entry(name) if name == "dumb" else xterm_like(name)
        if not name or has_database():
            entry.problem = str(error)
        return entry


def fallback_warning(entry: Entry) -> str:
    return f"{entry.problem}; using built-in xterm keys (install the entry, or set TERM)"


def resolve(term: str | Entry | None) -> Entry:
    """Return the entry that a `term` argument of the Python API stands for, warning of a fallback."""
    if isinstance(term, Entry):
        return term
    entry = load_or_builtin(term)
    if entry.problem:
        import warnings

        warnings.warn(fallback_warning(entry), TerminfoWarning, stacklevel=3)
    return entry


def installed_names() -> list[str]:
    from glob import escape, glob

    paths = (path for directory in search_path() for path in glob(os.path.join(escape(directory), "*", "*")))
    return sorted({os.path.basename(path) for path in paths})
