"""`doctor KEY`: have the key pressed, in the modes that the program would set."""

import os
import time
from collections.abc import Callable
from dataclasses import replace

from termctl.doctor import arrival, multiplexer
from termctl.doctor.facts import gather
from termctl.doctor.press import NO_PROGRAM, Press
from termctl.doctor.programs import ask_program, vim
from termctl.doctor.programs.keymap import NoAnswer
from termctl.keys import names
from termctl.keys.events import PASTE_END, PASTE_START, Event, PasteEvent, is_typed
from termctl.tty.reading.console import Console
from termctl.tty.state import driver_modes
from termctl.tty.state.emulator_modes import REPORTS, speaks_ansi
from termctl.tty.system import signals

_EDITORS = ("vi", "vim", "nvim")
_BURST_SECONDS = 0.01  # no finger types the next key this soon
_END_OF_PASTE_SECONDS = 0.3


def ask_for_press(
    console: Console, chord: names.Chord, program: str | None, timeout: float, say: Callable[[str], None]
) -> Press:
    console.device.require_foreground()
    facts = gather(console, for_a_key=True)
    command = program = program or facts.shell
    keymap = silence = None
    if command and command != NO_PROGRAM:
        say(f"waiting for a fresh {program} to start")
        try:
            if command in _EDITORS:
                command, program = vim.identify(command)
            keymap = ask_program(command, facts)
        except NoAnswer as reason:
            silence = str(reason)
    console.change_driver(driver_modes.Combination("raw", {"echo": False}))
    console.keypad(keymap is not None and keymap.turns_keypad_on)
    if keymap and keymap.protocol:
        protocol = keymap.protocol
        console.ask_for_reports(lambda state: state.with_protocol(*protocol))
    if speaks_ansi(console.entry):  # the key may paste
        console.set_modes(REPORTS["paste"])
    if facts.answers.answered:
        console.ask(b"")  # once it has answered, the terminal is in those modes
    _set_typeahead_aside(console, chord)
    name = names.chord_name(*chord)
    say(f"press {name} now (waiting {timeout:g} s)")
    event, stray = _next_key_or_paste(console, chord, timeout), None
    if (
        event
        and event.type != "paste"
        and not arrival.could_be(chord, event, facts.settings.character("erase"))
    ):
        say(f"that was {event.name}; press {name} once more")
        event, stray = _next_key_or_paste(console, chord, timeout), event
    if event is None and facts.tmux:
        multiplexer.forget_prefix(facts.tmux)
    return Press(chord, event, facts, program, keymap, silence, stray, command=command)


def ask_editor_about_bytes(press: Press) -> Press:
    """vim and nvim can say for themselves what the bytes mean. That takes a second fresh copy."""
    may_be_mapped = press.has_arrived or press.has_eighth_bit
    key = press.key_of(press.event) if press.event and may_be_mapped else None
    if not (key and press.keymap and press.command in _EDITORS):
        return press
    try:
        return replace(press, keymap=ask_program(press.command or "", press.facts, key=key))
    except NoAnswer as reason:
        return replace(press, keymap=None, silence=str(reason))


def _set_typeahead_aside(console: Console, chord: names.Chord) -> None:
    """Keys typed before we ask are only counted. If all of them are the wanted key, they are the press."""
    early = []
    while event := _next_key(console, chord, 0):
        early.append(event)
    if all(arrival.could_be(chord, event, None) for event in early):
        console.reader.put_back(early)
    else:
        console.unread += early


def _next_key_or_paste(console: Console, chord: names.Chord, timeout: float) -> Event | None:
    """A paste that is not marked is a burst of keys. All of it is taken, or the shell would run it."""
    event = _next_key(console, chord, timeout)
    if event is None or (event.type != "paste" and arrival.could_be(chord, event, None)):
        return event
    burst = [event]
    while more := console.read_event(_END_OF_PASTE_SECONDS if len(burst) > 1 else _BURST_SECONDS):
        if is_typed(more):
            burst.append(more)
    if len(burst) == 1 or event.type == "paste":
        return event
    text = b"".join(one.raw for one in burst)
    return PasteEvent("paste", "paste", PASTE_START + text + PASTE_END, encoding=console.encoding)


def _next_key(console: Console, chord: names.Chord, timeout: float) -> Event | None:
    deadline = time.monotonic() + timeout
    while event := console.read_event(max(deadline - time.monotonic(), 0)):
        if event.name == "ctrl+c" and not arrival.could_be(chord, event, None):
            os.kill(os.getpid(), signals.signal.SIGINT)
        if is_typed(event):
            return event
    return None
