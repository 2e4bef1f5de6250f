"""`doctor KEY`: have the key pressed, in the modes that the program would set, and gather what it meets."""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass

from termctl.doctor import multiplexer
from termctl.doctor.facts import Facts, gather
from termctl.doctor.programs import ask_program
from termctl.doctor.programs.keymap import Keymap
from termctl.keys import names
from termctl.keys.events import Event, is_press
from termctl.tty import signals
from termctl.tty.console import Console


@dataclass(frozen=True)
class Press:
    chord: names.Chord  # what was asked for
    event: Event | None  # what arrived
    facts: Facts
    program: str | None
    keymap: Keymap | None  # None if the program could not be asked

    @property
    def name(self) -> str:
        return names.chord_name(*self.chord)


def follow(
    console: Console, chord: names.Chord, program: str | None, timeout: float, ask_for_key: Callable[[], None]
) -> Press:
    console.device.require_foreground()
    facts = gather(console, for_a_key=True)
    program = program or facts.shell
    keymap = ask_program(program, facts) if program else None
    if keymap and keymap.turns_keypad_on:
        console.keypad(True)
    if keymap and keymap.protocol:
        console.switch("protocol", keymap.protocol)
    ask_for_key()
    event = _next_key(console, timeout)
    if event and event.name == "ctrl+c" and chord != ("c", names.CTRL):
        os.kill(os.getpid(), signals.signal.SIGINT)
    if event is None and facts.tmux:
        multiplexer.forget_prefix(facts.tmux)
    return Press(chord, event, facts, program, keymap)


def _next_key(console: Console, timeout: float) -> Event | None:
    deadline = time.monotonic() + timeout
    while event := console.read_event(max(deadline - time.monotonic(), 0)):
        if is_press(event) or event.type in ("unknown", "invalid"):
            return event
    return None
