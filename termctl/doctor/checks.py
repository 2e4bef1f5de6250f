"""From facts to findings. A cure is a fixed command: nothing that a user or a terminal said gets into it."""

from collections.abc import Iterator
from typing import NamedTuple

from termctl.doctor.facts import (
    CURSOR_KEYS,
    CURSOR_SHOWN,
    FOCUS,
    IN_BACKGROUND,
    MOUSE_MODES,
    PASTE,
    Facts,
)
from termctl.errors import TerminfoError, quoted
from termctl.keys.dialect import family_of
from termctl.keys.notation import key_label, unctrl
from termctl.terminfo import database
from termctl.tty import modes

FAULT, NOTE = "fault", "note"
_SLOW_ESCAPE_MS = 100


class Finding(NamedTuple):
    check: str
    severity: str  # a fault is wrong; a note is a default that often surprises
    message: str
    cure: str | None


def _is_tmux(facts: Facts) -> bool:
    return (facts.name or "").startswith("tmux")


def _fitting_term(facts: Facts) -> str:
    *better, last = ("tmux-256color", "screen-256color") if _is_tmux(facts) else ("xterm-256color", "xterm")
    for name in better:
        try:
            return database.load(name).name
        except TerminfoError:
            pass
    return last


def _misfit(facts: Facts) -> str | None:
    entry = facts.entry
    for_multiplexer = entry.name.startswith(("tmux", "screen"))
    up = entry.strings.get("kcuu1")
    if up is None:
        return "its entry lists no cursor keys"
    if _is_tmux(facts):
        return None if for_multiplexer else "this is tmux, whose Home and End send other bytes"
    if facts.answered and up not in (b"\x1b[A", b"\x1bOA"):
        return "its entry is for another kind of terminal than the ANSI one that answered"
    if facts.answered and "kitty" in entry.name and facts.kitty_flags is None:
        return "the terminal does not know kitty's keyboard protocol"
    is_xterm_like = (
        (facts.name or "").lower().startswith(("xterm", "kitty", "vte", "konsole", "wezterm", "foot"))
    )
    if is_xterm_like and (for_multiplexer or entry.name.startswith(("linux", "vt")) or family_of(entry)):
        return f"the terminal calls itself {quoted(facts.name or '')}, and sends other keys"
    return None


def _terminfo(facts: Facts) -> Iterator[Finding]:
    cure = f"export TERM={_fitting_term(facts)}"
    if facts.entry.problem:
        message = f"{facts.entry.problem}, so curses programs will not start or will miss keys"
        yield Finding("terminfo-missing", FAULT, message, cure)
    elif reason := _misfit(facts):
        yield Finding("terminfo-fit", FAULT, f"TERM is {quoted(facts.entry.name)}, but {reason}", cure)


def _erase(facts: Facts) -> Iterator[Finding]:
    listed, erase = facts.entry.strings.get("kbs"), facts.settings.character("erase")
    if listed in (b"\x08", b"\x7f") and listed[0] != erase and not facts.entry.problem:
        message = (
            f"terminfo's kbs says that Backspace sends {unctrl(listed[0])}, but the tty's erase character is "
            f"{unctrl(erase) if erase else 'unset'}, so Backspace may not erase"
        )
        yield Finding("erase", FAULT, message, f"stty erase '{unctrl(listed[0])}'")


def _driver_keys(facts: Facts) -> Iterator[Finding]:
    kept = [
        ("flow-control", "IXON", ("stop", "start"), "to pause and resume output", "stty -ixon"),
        ("lnext", "IEXTEN", ("lnext",), "to quote the next key", "stty lnext undef"),
        ("discard", "IEXTEN", ("discard",), "to discard output, on macOS and BSD", "stty discard undef"),
    ]
    for check, flag, names, purpose, cure in kept:
        keys = [key_label(byte) for name in names if (byte := facts.settings.character(name))]
        if keys and facts.settings.has(flag):
            yield Finding(check, NOTE, f"the driver keeps {' and '.join(keys)} {purpose}", cure)


def _locale(facts: Facts) -> Iterator[Finding]:
    if facts.encoding != "utf-8":
        message = f"the locale {quoted(facts.locale)} is not UTF-8, so programs may garble non-ASCII keys"
        yield Finding("locale", FAULT, message, "export LC_ALL=C.UTF-8")
    elif not facts.settings.has("IUTF8"):
        message = "IUTF8 is off, so Backspace erases only one byte of a non-ASCII character"
        yield Finding("iutf8", FAULT, message, "stty iutf8")


def _left_on(facts: Facts) -> Iterator[Finding]:
    settings, is_on = facts.settings, facts.private_modes.get
    mode = modes.line_mode(settings)
    in_driver = {
        f"{mode} mode": mode != "cooked",
        "echo off": not settings.has("ECHO"),
        "signals off": mode == "cooked" and not settings.has("ISIG"),
        "nl off": mode == "cooked" and not settings.has("ICRNL"),
        "seven-bit input": settings.has("ISTRIP"),
        "output processing off": not settings.has("OPOST"),
    }
    in_emulator = {
        "keypad mode": is_on(CURSOR_KEYS),
        "mouse reports": any(map(is_on, MOUSE_MODES)),
        "focus reports": is_on(FOCUS),
        "bracketed paste": is_on(PASTE),
        "the kitty keyboard protocol": facts.kitty_flags,
        "modifyOtherKeys": facts.modify_keys == 2,
        "a hidden cursor": is_on(CURSOR_SHOWN) is False,
    }
    # From the background, what shows is the line editor's own mode.
    if facts.not_asked == IN_BACKGROUND:
        return
    for check, states in (("driver-modes", in_driver), ("terminal-modes", in_emulator)):
        if found := [name for name, on in states.items() if on]:
            yield Finding(check, FAULT, f"a program has left behind: {', '.join(found)}", "termctl reset")


def _protocols(facts: Facts) -> Iterator[Finding]:
    known = [name for name, has in facts.protocols().items() if has]
    if facts.not_asked:
        yield Finding(
            "protocols", NOTE, f"the terminal was not asked anything: {facts.not_asked}", "termctl doctor"
        )
        return
    message = f"the terminal answers to: {', '.join(known) or 'no key protocol'}"
    if not facts.answered:
        message = "the terminal answers no query, so chords such as Ctrl-I and Tab may be the same"
    yield Finding("protocols", NOTE, message, "termctl watch-keys --protocol auto")
    if facts.keys_met:
        names = " ".join(event.name for event in facts.keys_met)
        yield Finding("keys-met", NOTE, f"keys pressed while the terminal was answering: {names}", None)


def _tmux(facts: Facts) -> Iterator[Finding]:
    delay = facts.tmux.get("escape-time", "")
    if delay.isdigit() and int(delay) > _SLOW_ESCAPE_MS:
        message = f"tmux's escape-time is {delay} ms, so Escape lags and may join the next key as Alt"
        yield Finding("tmux-escape-time", NOTE, message, "tmux set -s escape-time 10")
    if facts.tmux.get("extended-keys") in ("off", "0"):
        message = "tmux's extended-keys is off, so chords such as Shift+Enter do not get through"
        cure = r"tmux set -s extended-keys on \; set -as terminal-features '*:extkeys'"
        yield Finding("tmux-extended-keys", NOTE, message, cure)


def findings(facts: Facts) -> list[Finding]:
    """Return the faults, and then the notes."""
    checks = (_terminfo, _erase, _locale, _left_on, _protocols, _tmux, _driver_keys)
    return sorted((finding for check in checks for finding in check(facts)), key=lambda one: one.severity)
