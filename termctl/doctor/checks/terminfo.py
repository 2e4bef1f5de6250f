"""$TERM, and its entry."""

import os
import re
from collections.abc import Iterator

from termctl.bindings.binder import PROGRAMS
from termctl.doctor.checks.advice import in_startup_file, shown
from termctl.doctor.facts import IN_USE, Facts
from termctl.doctor.finding import FAULT, NOTE, Finding, Keep, Step
from termctl.doctor.press import Press
from termctl.errors import quoted
from termctl.keys.dialect import family_of
from termctl.keys.encoder import other_keypad_form
from termctl.keys.keymap import KeyMap
from termctl.terminfo.entry import Entry

_XTERM_LIKE = ("xterm", "kitty", "vte", "konsole", "wezterm", "foot", "ghostty", "iterm")


def examine(facts: Facts) -> Iterator[Finding]:
    entry = facts.entry
    if facts.is_emacs_buffer or facts.not_asked == IN_USE:  # another window has another $TERM
        return
    if entry.problem:
        problem = entry.problem.replace(os.path.expanduser("~") + "/", "~/")
        yield _with_cure(
            facts, "terminfo-missing", f"{problem}, so curses programs will not start or will miss keys"
        )
    elif reason := misfit(facts):
        yield _with_cure(facts, "terminfo-fit", f"TERM is {quoted(entry.name)}, but {reason}")


def misfit(facts: Facts) -> str | None:
    """Say why the entry is for another terminal, if it is."""
    entry, answers = facts.entry, facts.answers
    is_for_multiplexer = entry.name.startswith(("tmux", "screen"))
    up = entry.strings.get("kcuu1")
    if up is None:
        return "its entry lists no cursor keys"
    if facts.multiplexer:
        return (
            None
            if is_for_multiplexer
            else f"this is {facts.multiplexer}, whose Home and End send other bytes"
        )
    if answers.answered and up not in (b"\x1b[A", b"\x1bOA"):
        return "its entry is for another kind of terminal than the ANSI one that answered"
    if answers.answered and "kitty" in entry.name and answers.kitty_flags is None:
        return "the terminal does not know kitty's keyboard protocol"
    is_for_another = is_for_multiplexer or re.match(r"linux|vt\d", entry.name) or family_of(entry)
    if is_for_another and (answers.name or "").lower().startswith(_XTERM_LIKE):
        return f"the terminal calls itself {quoted(answers.name or '')}, and sends other keys"
    return None


def _with_cure(facts: Facts, check: str, message: str, severity: str = FAULT) -> Finding:
    if facts.fitting_entry is None:
        return Finding(check, severity, f"{message}; install your system's terminfo package")
    name = facts.fitting_entry.name
    cure = f"export TERM={name}"
    if facts.multiplexer == "tmux":
        keep = Keep(PROGRAMS["tmux"].startup_file, f"set -g default-terminal {name}")
        message += "; no start-up file should set TERM inside tmux"
    elif facts.multiplexer == "screen":
        keep = Keep("~/.screenrc", f"term {name}")
    else:
        keep = in_startup_file(
            facts, cure if facts.shell == "fish" else _only_instead_of(facts.entry.name, cure)
        )
    return Finding(check, severity, message, cure, keep)


def _only_instead_of(term: str, cure: str) -> str:
    """The same start-up file serves other terminals, and tmux."""
    return f'if [ "$TERM" = "{term}" ]; then {cure}; fi' if re.fullmatch(r"[\w.+-]*", term) else cure


def _known_as(entry: Entry, raw: bytes) -> str | None:
    """Curses turns the keypad on, so it may get the other form of a cursor key."""
    keymap = KeyMap(entry)
    return keymap.cap(raw) or keymap.cap(other_keypad_form(raw) or raw)


def follow(press: Press) -> Step | None:
    facts, event = press.facts, press.event
    if event is None:
        return None
    term = quoted(facts.entry.name)
    is_sequence = event.raw.startswith((b"\x1b[", b"\x1bO")) and len(event.raw) > 2
    if not facts.entry.problem and (cap := _known_as(facts.entry, event.raw)):
        return Step("terminfo", f"{term} lists these bytes as {cap}")
    if press.name == "backspace":
        return Step(
            "terminfo", f"{term} lists another byte as kbs, but programs also go by the erase character"
        )
    if not is_sequence:
        return Step("terminfo", "a character needs no entry")
    if not facts.fitting_entry or not _known_as(facts.fitting_entry, event.raw):
        return Step("terminfo", "not listed, as is usual for this chord; only curses programs miss it")
    message = f"{term} does not list {shown(event.raw)}, so curses programs will not know this key"
    severity = FAULT if facts.entry.problem or misfit(facts) else NOTE
    return Step("terminfo", f"{term} lacks it", (_with_cure(facts, "terminfo-fit", message, severity),))
