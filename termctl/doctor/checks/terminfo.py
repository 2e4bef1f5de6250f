"""$TERM, and its entry."""

import os
import re
from collections.abc import Iterator

from termctl.doctor.checks.advice import in_startup_file, in_tmux_file, lasting, shown
from termctl.doctor.facts import IN_USE, Facts
from termctl.doctor.finding import FAULT, Finding, Step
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
        yield _missing(facts, entry.problem)
    elif reason := misfit(facts):
        yield _with_cure(facts, "terminfo-fit", f"TERM is {quoted(entry.name)}, but {reason}")


def _missing(facts: Facts, problem: str) -> Finding:
    problem = problem.replace(os.path.expanduser("~") + "/", "~/")
    return _with_cure(
        facts, "terminfo-missing", f"{problem}, so curses programs will not start or will miss keys"
    )


def misfit(facts: Facts) -> str | None:
    """Say why the entry is for another terminal, if it is."""
    entry, answers = facts.entry, facts.answers
    is_for_multiplexer = entry.name.startswith(("tmux", "screen"))
    up = entry.strings.get("kcuu1")
    if up is None:
        return "its entry lists no cursor keys"
    if facts.multiplexer in ("tmux", "screen"):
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


def _with_cure(facts: Facts, check: str, message: str) -> Finding:
    if facts.fitting_entry is None or facts.fitting_entry.name == facts.entry.name:
        return Finding(check, FAULT, f"{message}; install your system's terminfo package")
    name = facts.fitting_entry.name
    cure = f"export TERM={name}"
    if facts.multiplexer == "tmux":
        finding = Finding(check, FAULT, f"{message}; no start-up file should set TERM inside tmux", cure)
        return in_tmux_file(
            facts,
            finding,
            f"set -g default-terminal {name}",
            lambda tmux: tmux.options.get("default-terminal") == name,
        )
    finding = Finding(check, FAULT, message, cure)
    if facts.multiplexer == "screen":
        return lasting(finding, facts.screen_file, f"term {name}")
    term = facts.entry.name
    if not re.fullmatch(r"[\w.+-]*", term):
        return finding
    # The same start-up file serves other terminals, and tmux.
    if facts.shell == "fish":
        line = f'test "$TERM" = "{term}"; and {cure}'
    else:
        line = f'if [ "$TERM" = "{term}" ]; then {cure}; fi'
    return in_startup_file(facts, finding, line, lambda shell: shell.options["TERM"] == name)


def known_as(entry: Entry, raw: bytes) -> str | None:
    """Curses turns the keypad on, so it may get the other form of a cursor key."""
    keymap = KeyMap(entry)
    return keymap.cap(raw) or keymap.cap(other_keypad_form(raw) or raw)


def follow(press: Press) -> Step | None:
    facts, event = press.facts, press.event
    if event is None:
        return None
    term = quoted(facts.entry.name)
    is_sequence = event.raw.startswith((b"\x1b[", b"\x1bO")) and len(event.raw) > 2
    if facts.entry.problem:
        return Step(
            "terminfo", f"there is no usable entry for {term}", (_missing(facts, facts.entry.problem),)
        )
    if press.is_borrowed:
        return Step(
            "terminfo", f"{term} has no name for this chord; curses programs take it for the plain key"
        )
    if cap := known_as(facts.entry, event.raw):
        return Step("terminfo", f"{term} lists these bytes as {cap}")
    if press.name == "backspace":
        return Step(
            "terminfo", f"{term} lists another byte as kbs, but programs also go by the erase character"
        )
    if not is_sequence:
        return Step("terminfo", "a character needs no entry")
    if not misfit(facts) or not facts.fitting_entry or not known_as(facts.fitting_entry, event.raw):
        return Step("terminfo", f"{term} does not list these bytes; only curses programs miss them")
    message = f"{term} does not list {shown(event.raw)}, so curses programs will not know this key"
    return Step("terminfo", f"{term} lacks it", (_with_cure(facts, "terminfo-fit", message),))
