"""The encoding of the user's locale, as it was before Python adjusted it."""

import _locale
import codecs
import os
import sys

_ASCII_NAMES = ("ANSI_X3.4-1968", "US-ASCII", "646", "")


def _original_lc_ctype() -> str | None:
    """Return LC_CTYPE as the user set it. Python overwrites it when it starts in the C locale."""
    current = os.environ.get("LC_CTYPE")
    if current not in ("C.UTF-8", "C.utf8", "UTF-8"):
        return current
    try:
        with open("/proc/self/environ", "rb") as file:
            variables = os.fsdecode(file.read()).split("\0")
    except OSError:
        return _guessed_lc_ctype(current)
    values = [text.removeprefix("LC_CTYPE=") for text in variables if text.startswith("LC_CTYPE=")]
    return values[-1] if values else None


def _guessed_lc_ctype(current: str) -> str | None:
    """Guess the user's LC_CTYPE when there is no /proc.

    When Python sets the variable, it also turns its UTF-8 mode on, and a new variable comes last.
    """
    if os.environ.get("LC_ALL"):
        return current
    is_last = list(os.environ)[-1] == "LC_CTYPE"
    if sys.version_info < (3, 15) and "PYTHONUTF8" not in os.environ:  # from then on, the mode is the default
        was_set_by_python = bool(sys.flags.utf8_mode)
    else:
        was_set_by_python = is_last and os.environ.get("LANG", "") in ("", "C", "POSIX")
    if not was_set_by_python:
        return current
    return None if is_last else "C"


def original_environment() -> dict[str, str]:
    """Return the environment with the user's own LC_CTYPE. Drop a nameless variable, which exec refuses."""
    environment = {**os.environ, "LC_CTYPE": _original_lc_ctype()}
    return {name: value for name, value in environment.items() if name and value is not None}


def locale_name() -> str:
    return os.environ.get("LC_ALL") or _original_lc_ctype() or os.environ.get("LANG") or "C"


def declared_encoding() -> str:
    """Return the encoding that the locale stands for, even a locale that is not installed here."""
    name = locale_name()
    codeset = name.partition(".")[2].partition("@")[0]
    if not codeset and name not in ("C", "POSIX"):
        codeset = _locale.nl_langinfo(_locale.CODESET)
    try:
        return "ascii" if codeset in _ASCII_NAMES else codecs.lookup(codeset).name
    except LookupError:
        return "ascii"


def locale_encoding() -> str:
    """Return the encoding of keys and of output. The C locale names none, so it gets UTF-8."""
    encoding = declared_encoding()
    return "utf-8" if encoding == "ascii" else encoding
