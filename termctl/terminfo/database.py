"""Find the entry for a terminal type on disk."""

import os
import stat

from termctl.errors import TerminfoError, TerminfoWarning, quoted
from termctl.terminfo.entry import MAX_ENTRY_BYTES, Entry, parse

_SYSTEM_DIRECTORIES = [
    "/etc/terminfo",
    "/lib/terminfo",
    "/usr/share/terminfo",
    "/usr/lib/terminfo",
    "/usr/share/lib/terminfo",
    "/usr/local/share/terminfo",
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
        raise TerminfoError(f"{quoted(name)} is not a terminal type: a name holds no slash")
    for directory in search_path():
        # On a file system that ignores case, as macOS's does, the folder is the letter in hex.
        for folder in (name[0], f"{ord(name[0]):02x}"):
            path = os.path.join(directory, folder, name)
            data = _read(path)
            if data is None:
                continue
            try:
                entry = parse(data, extended=extended)
            except TerminfoError as error:
                raise TerminfoError(f"the terminfo file {path!r} is damaged: {error}") from None
            entry.name, entry.path = name, path
            return entry
    raise TerminfoError(f"no terminfo entry for {quoted(name)}")


def _read(path: str) -> bytes | None:
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):  # opening a FIFO would hang
            return None
        with open(path, "rb") as file:
            return file.read(MAX_ENTRY_BYTES + 1)
    except OSError:
        return None


def load_or_builtin(name: str | None) -> Entry:
    """Return the entry for `name` or $TERM, or else the built-in one with its `problem` set."""
    if name is None:
        name = os.environ.get("TERM", "")
    try:
        return load(name)
    except TerminfoError as error:
        from termctl.terminfo.builtin import xterm_like

        entry = xterm_like(name)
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
