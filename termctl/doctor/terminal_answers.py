"""What the terminal says about itself when it is asked."""

import os
import re
from dataclasses import dataclass, field

from termctl.keys.events import ReplyEvent
from termctl.tty.reading.console import KITTY_QUERY, Console
from termctl.tty.reading.queries import NAME_QUERY, VERSION_QUERY
from termctl.tty.state import State
from termctl.tty.state.emulator_modes import (
    BY_NUMBER,
    LINE_DRAWING,
    QUERIED_MODES,
    SCROLL_REGION,
)

PATIENCE = 2.0  # an answer that came after we had left would land on the prompt

_IDENTITY_QUERIES = NAME_QUERY + VERSION_QUERY + KITTY_QUERY
# Some terminals take this query for "underline", hence the reset after it.
_MODIFY_KEYS_QUERY = b"\x1b[?4m\x1b[m"
# Terminals that do not know these may print them, so they go only to those that are known to.
_MARGINS_QUERY = b"\x1bP$qr\x1b\\"
_CURSOR_STATE_QUERY = b"\x1b[1$w"
_APPLE_TERMINAL = (1, 95, 0)  # its secondary attributes


@dataclass
class Answers:
    answered: bool = False
    name: str | None = None  # what the terminal calls itself
    version: tuple[int, ...] = ()  # its secondary attributes
    kitty_flags: int | None = None
    modify_keys: int | None = None
    modes: dict[str, bool] = field(default_factory=dict)  # by `Mode.number`
    margins: tuple[int, int] | None = None
    has_line_drawing: bool = False

    @property
    def is_xterm(self) -> bool:
        return (self.name or "").startswith("XTerm")

    def state(self, rows: int) -> State:
        """Return the emulator's state as far as it has answered. `rows` is 0 if the height is not known."""
        state = State().with_modes(
            {BY_NUMBER[number]: on for number, on in self.modes.items() if number in BY_NUMBER}
        )
        has_region = rows > 0 and self.margins not in (None, (1, rows))
        # Level 1 of modifyOtherKeys is some terminals' default, and harms no shell.
        modify_level = 2 if self.modify_keys == 2 else 0
        state = state.with_protocol(self.kitty_flags or 0, modify_level)
        return state.with_modes({SCROLL_REGION: has_region, LINE_DRAWING: self.has_line_drawing})


def ask_terminal(console: Console) -> Answers:
    answers = Answers()
    _take(answers, console.ask(_IDENTITY_QUERIES, patience=PATIENCE))
    may_be_apples = not answers.name and os.environ.get("TERM_PROGRAM") == "Apple_Terminal"
    if not answers.answered or may_be_apples or answers.version == _APPLE_TERMINAL:  # it prints a query's `p`
        return answers
    queries = _MODIFY_KEYS_QUERY + b"".join(mode.query for mode in QUERIED_MODES)
    if answers.is_xterm or (answers.name or "").startswith("kitty"):
        queries += _MARGINS_QUERY
    if answers.is_xterm:
        queries += _CURSOR_STATE_QUERY
    _take(answers, console.ask(queries, patience=PATIENCE))
    return answers


def _take(answers: Answers, replies: list[ReplyEvent]) -> None:
    for reply in replies:
        answers.answered = True
        first, second = (*reply.parameters, 0, 0)[:2]
        if reply.kind == "keyboard_flags":
            answers.kitty_flags = first
        elif reply.kind == "modify_keys" and first == 4:
            answers.modify_keys = second
        elif reply.kind == "mode" and second in (1, 2):  # on or off, rather than unknown or fixed
            marker = "?" if reply.raw.startswith(b"\x1b[?") else ""
            answers.modes[f"{marker}{first}"] = second == 1
        elif reply.kind == "secondary_attributes":
            answers.version = reply.parameters
        elif reply.kind == "dcs":
            _take_string(answers, reply.raw[2:].rstrip(b"\x1b\\\x07").decode("ascii", "replace"))


def _take_string(answers: Answers, text: str) -> None:
    if text.startswith(">|"):
        answers.name = text[2:62]
    elif margins := re.fullmatch(r"1\$r(\d{1,5});(\d{1,5})r", text):
        answers.margins = int(margins[1]), int(margins[2])
    elif state := re.fullmatch(r"1\$u(?:[^;]*;){6}([0-3]);\d;[^;]*;(.{4})", text):
        in_use, character_sets = int(state[1]), state[2]
        answers.has_line_drawing = character_sets[in_use] == "0"
