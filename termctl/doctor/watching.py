"""`doctor KEY -- CMD`: find the press among all that a running program gets."""

import os
from dataclasses import replace

from termctl.doctor import arrival
from termctl.doctor.facts import Facts, gather
from termctl.doctor.press import Press, Run
from termctl.doctor.programs.fresh_copy import keymap_in
from termctl.keys import names
from termctl.keys.events import Event, is_press
from termctl.trace.observer import Observer, Record
from termctl.trace.output_parser import Query
from termctl.trace.relay import Relay
from termctl.tty.reading.console import Console

_ANSWER_SECONDS = 1.0


class _Watcher(Observer):
    """It keeps the press that is most like the chord. Of several, it keeps one that was answered."""

    def __init__(self, chord: names.Chord, command: list[str], facts: Facts, encoding: str) -> None:
        super().__init__(facts.entry, encoding, self._note, shows_text=False)
        self._chord = chord
        self._command = command
        self._facts = facts
        self._presses: list[Press] = []
        self._unanswered_since: float | None = None
        self.unread: list[Record] = []

    def event(self, time: float, event: Event) -> None:
        super().event(time, event)
        if not (is_press(event) or event.type in ("unknown", "invalid")):
            return
        self._unanswered_since = None  # what is drawn now is for this key
        if arrival.is_twin(self._chord, event, self._facts.settings.character("erase")):
            self._presses = [*sorted(self._presses, key=_likeness)[-1:], self._press(event)]
            self._unanswered_since = time

    def output(self, time: float, data: bytes) -> list[Query]:
        since, self._unanswered_since = self._unanswered_since, None
        if (
            since is not None
            and time - since < _ANSWER_SECONDS
            and not self._presses[-1].settings.has("ECHO")
        ):
            self._presses[-1] = replace(self._presses[-1], run=Run(self._command, has_drawn=True))
        return super().output(time, data)

    def best_press(self) -> Press:
        return sorted(self._presses, key=_likeness)[-1] if self._presses else self._press(None)

    def _press(self, event: Event | None) -> Press:
        keymap = keymap_in(self.state, self.settings, self._facts)
        keymap.asks_for_protocol |= self.has_asked_for_protocol
        program = os.path.basename(self._command[0])
        return Press(
            self._chord, event, self._facts, program, keymap, run=Run(self._command, has_drawn=False)
        )

    def _note(self, record: Record) -> None:
        if record.is_unread:
            self.unread.append(record)


def _likeness(press: Press) -> tuple[bool, bool, bool]:
    is_exact = press.event is not None and press.event.name == press.name
    return is_exact, press.has_arrived, press.run is not None and press.run.has_drawn


def watch_for_press(
    console: Console, chord: names.Chord, command: list[str], encoding: str
) -> tuple[Press, list[Record]]:
    """Run the program to its end. Return the press, and what it was sent and did not read."""
    console.device.require_foreground()
    facts = gather(console, for_a_key=True)
    console.stack.end()
    typed_ahead = b"".join(event.raw for event in console.take_unread())
    watcher = _Watcher(chord, command, facts, encoding)
    Relay(console, facts.entry, watcher, typed_ahead=typed_ahead).run(command)
    return watcher.best_press(), watcher.unread
