"""`reset`: put back whatever a crash can leave, without clearing the screen or moving the cursor."""

import os

from termctl import charset
from termctl.doctor import environment, facts
from termctl.doctor.terminal_answers import PATIENCE
from termctl.tty.reading import queries
from termctl.tty.reading.console import Console
from termctl.tty.state import State, driver_modes, transition
from termctl.tty.state.emulator_modes import (
    EIGHT_BIT_CONTROLS,
    LATIN_1,
    LINK,
    OPEN_SEQUENCE,
    ORIGIN,
    repaired_by_reset,
    speaks_ansi,
    usual_tab_stops,
)
from termctl.tty.state.settings import Settings
from termctl.tty.system.device import Device


def repaired(settings: Settings) -> Settings:
    """Return what `reset` makes of the driver's settings."""
    sane = driver_modes.sane(settings)
    if settings.character("erase") == 0x08:  # that is what some terminals' Backspace sends
        sane = sane.with_characters({"erase": 0x08})
    if charset.declared_encoding() == "utf-8":
        sane = sane.turn("IUTF8", True)
    if environment.is_emacs_buffer():
        sane = sane.copy_flags("ECHO ONLCR", settings)
    return sane


def repair_stream(device: Device) -> None:
    device.restart_output()
    for fd in device.standard_streams():
        os.set_blocking(fd, True)


def repair_emulator(console: Console) -> None:
    entry, device = console.entry, console.device
    if environment.takes_no_sequences(entry.name):
        return
    usual = State()
    _, to_usual = transition(usual.with_unknown(repaired_by_reset(entry)), usual, entry)
    if not speaks_ansi(entry):
        device.write(to_usual, urgent=True)
        return
    encoding = LATIN_1.sequence(False, entry) if charset.declared_encoding() == "utf-8" else b""
    device.write(OPEN_SEQUENCE.sequence(False, entry) + encoding + to_usual, urgent=True)
    _repair_by_asking(console)
    if columns := device.size()[1]:
        device.write(usual_tab_stops(columns), urgent=True)


def _repair_by_asking(console: Console) -> None:
    device = console.device
    found = facts.gather(console)
    if found.answers.name:
        device.write(LINK.sequence(False, console.entry), urgent=True)
    if found.answers.is_xterm:
        device.write(EIGHT_BIT_CONTROLS.sequence(False, console.entry), urgent=True)
    if found.not_asked or not found.answers.answered:
        return
    if found.answers.modes.get(ORIGIN.number) and (position := queries.cursor(console, PATIENCE)):
        device.write(ORIGIN.sequence(False, console.entry) + b"\x1b[%d;%dH" % position, urgent=True)
    if 0 in found.size and (size := queries.size(console, PATIENCE)):
        device.set_size(*size)
