"""`doctor KEY -- CMD`: find the press among all that a running program gets."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace

from termctl.doctor import arrival
from termctl.doctor.facts import Facts, gather
from termctl.doctor.press import Press, Response, Run
from termctl.doctor.programs.fresh_copy import keymap_in
from termctl.keys import names
from termctl.keys.events import Event, is_press
from termctl.trace.observer import Observer, Record
from termctl.trace.output_parser import Output, Request
from termctl.trace.relay import Relay
from termctl.trace.sequences import CONTROL_SEQUENCE
from termctl.trace.step_runner import StepRunner
from termctl.trace.terminals import RealTerminal
from termctl.tty.reading.console import Console

_ANSWER_SECONDS = 0.3  # what is drawn later than this after an input is not for it
_START_SECONDS = 1.0  # output within this time of the first output counts as start-up
_KEPT_BYTES = 4096


@dataclass
class _Candidate:
    """A press that may be the one that was asked for."""

    press: Press
    time: float
    drawn: bytes = b""  # in answer to it
    has_ended_program: bool = False


class _Watcher(Observer):
    """It keeps the press that is most like the chord. Of several, it keeps one that was answered."""

    def __init__(self, chord: names.Chord, command: list[str], facts: Facts, encoding: str) -> None:
        super().__init__(facts.entry, encoding, self._note, shows_text=False)
        self._chord = chord
        self._command = command
        self._facts = facts
        self._candidates: list[_Candidate] = []
        self._last_key: _Candidate | None = None  # None if the last key was another
        self._prompted_until: float | None = None
        self._draws_unprompted = False
        self.unread: list[Record] = []

    def event(self, time: float, event: Event) -> None:
        super().event(time, event)
        if not (is_press(event) or event.type in ("unknown", "invalid")):
            return
        self._last_key = None
        if arrival.could_be(self._chord, event, self._facts.settings.character("erase")):
            self._last_key = _Candidate(self._press(event), time)
            self._candidates = [*sorted(self._candidates, key=self._likeness)[-1:], self._last_key]

    def input(self, time: float, data: bytes) -> None:
        self._expect_output(time)
        super().input(time, data)

    def resize(self, time: float, rows: int, columns: int) -> None:
        self._expect_output(time)
        super().resize(time, rows, columns)

    def _expect_output(self, time: float) -> None:
        self._prompted_until = max(self._prompted_until or 0, time + _ANSWER_SECONDS)

    def output(self, time: float, data: bytes) -> Iterator[Request]:
        if self._prompted_until is None:
            self._prompted_until = time + _START_SECONDS
        self._draws_unprompted |= time > self._prompted_until
        key = self._last_key
        for request in super().output(time, data):
            if isinstance(request, Output) and key and time - key.time < _ANSWER_SECONDS:
                key.drawn = (key.drawn + request.data)[:_KEPT_BYTES]
            yield request

    def best_press(self) -> Press:
        if not self._candidates:
            return self._press(None)
        best = sorted(self._candidates, key=self._likeness)[-1]
        return replace(best.press, run=Run(self._command, self._response(best)))

    def _response(self, key: _Candidate) -> Response:
        text = CONTROL_SEQUENCE.sub(b"", key.drawn)
        raw = key.press.event.raw if key.press.event else b""
        if not key.drawn or key.press.settings.has("ECHO"):
            return Response.NONE
        if key.has_ended_program:
            return Response.CLEAR
        if b"\a" in text:
            return Response.BELL
        if len(raw) > 2 and text.strip() and raw.endswith(text.strip()):
            return Response.OWN_BYTES
        return Response.UNCLEAR if self._draws_unprompted else Response.CLEAR

    def _likeness(self, key: _Candidate) -> tuple[bool, bool, bool]:
        press = key.press
        is_exact = press.event is not None and press.event.name == press.name
        return is_exact, press.has_arrived, self._response(key) is Response.CLEAR

    def _press(self, event: Event | None) -> Press:
        keymap = keymap_in(self.state, self.settings, self._facts)
        keymap.asks_for_protocol |= self.has_asked_for_protocol
        program = os.path.basename(self._command[0])
        return Press(self._chord, event, self._facts, program, keymap, run=Run(self._command, Response.NONE))

    def _note(self, record: Record) -> None:
        if record.is_unread:
            self.unread.append(record)
        elif record.type == "exit" and self._last_key:
            self._last_key.has_ended_program = record.time - self._last_key.time < _ANSWER_SECONDS


def watch_for_press(
    console: Console, chord: names.Chord, command: list[str], encoding: str
) -> tuple[Press, list[Record]]:
    """Run the program to its end. Return the press, and what it was sent and did not read."""
    console.device.require_foreground()
    facts = gather(console, for_a_key=True)
    console.stack.end()
    typed_ahead = b"".join(event.raw for event in console.take_unread())
    watcher = _Watcher(chord, command, facts, encoding)
    terminal = RealTerminal(console, console.device.standard_streams())
    Relay(terminal, watcher, StepRunner([], facts.entry, encoding, watcher), typed_ahead=typed_ahead).run(
        command
    )
    return watcher.best_press(), watcher.unread
