"""`doctor KEY`: have the key pressed, in the modes that the program would set."""

import os
import time
from collections.abc import Callable

from termctl.doctor import arrival, multiplexer
from termctl.doctor.facts import gather
from termctl.doctor.press import NO_PROGRAM, Press
from termctl.doctor.programs import ask_program
from termctl.doctor.programs.keymap import NoAnswer
from termctl.keys import names
from termctl.keys.events import Event, is_press
from termctl.tty.reading.console import Console
from termctl.tty.state import driver_modes
from termctl.tty.system import signals


def ask_for_press(
    console: Console, chord: names.Chord, program: str | None, timeout: float, say: Callable[[str], None]
) -> Press:
    console.device.require_foreground()
    facts = gather(console, for_a_key=True)
    program = program or facts.shell
    keymap = silence = None
    if program and program != NO_PROGRAM:
        say(f"waiting for a fresh {program} to start")
        try:
            program, keymap = ask_program(program, facts)
        except NoAnswer as reason:
            silence = str(reason)
    console.change_driver(driver_modes.Combination("raw", {"echo": False}))
    console.keypad(keymap is not None and keymap.turns_keypad_on)
    if keymap and keymap.protocol:
        protocol = keymap.protocol
        console.ask_for_reports(lambda state: state.with_protocol(*protocol))
    if facts.answers.answered:
        console.ask(b"")  # once it has answered, the terminal is in those modes
    _set_typeahead_aside(console, chord)
    name = names.chord_name(*chord)
    say(f"press {name} now (waiting {timeout:g} s)")
    event, stray = _next_key(console, chord, timeout), None
    if event and not arrival.is_twin(chord, event, facts.settings.character("erase")):
        say(f"that was {event.name}; press {name} once more")
        event, stray = _next_key(console, chord, timeout), event
    if event is None and facts.tmux:
        multiplexer.forget_prefix(facts.tmux)
    return Press(chord, event, facts, program, keymap, silence, stray)


def _set_typeahead_aside(console: Console, chord: names.Chord) -> None:
    """Keys typed before we ask are only counted. If all of them are the wanted key, they are the press."""
    early = []
    while event := _next_key(console, chord, 0):
        early.append(event)
    if all(arrival.is_twin(chord, event, None) for event in early):
        console.reader.put_back(early)
    else:
        console.unread += early


def _next_key(console: Console, chord: names.Chord, timeout: float) -> Event | None:
    deadline = time.monotonic() + timeout
    while event := console.read_event(max(deadline - time.monotonic(), 0)):
        if event.name == "ctrl+c" and not arrival.is_twin(chord, event, None):
            os.kill(os.getpid(), signals.signal.SIGINT)
        if is_press(event) or event.type in ("unknown", "invalid"):
            return event
    return None
