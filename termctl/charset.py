"""The encoding of the user's locale, as it was before Python adjusted it."""

import _locale
import codecs
import os

_ASCII_NAMES = ("ANSI_X3.4-1968", "US-ASCII", "646", "")


def original_environment() -> dict[str, str]:
    """Return the environment without the LC_CTYPE that Python adds when it starts in the C locale."""
    environment = dict(os.environ)
    if environment.get("LC_CTYPE") in ("C.UTF-8", "C.utf8"):
        try:
            with open("/proc/self/environ", "rb") as file:
                variables = os.fsdecode(file.read()).split("\0")
        except OSError:
            return environment
        del environment["LC_CTYPE"]
        environment.update(("LC_CTYPE", text[9:]) for text in variables if text.startswith("LC_CTYPE="))
    return environment


def locale_name() -> str:
    environment = original_environment()
    return environment.get("LC_ALL") or environment.get("LC_CTYPE") or environment.get("LANG") or "C"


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
