"""`reset`: put back whatever a crash can leave, without clearing the screen or moving the cursor."""

import os

from termctl import charset
from termctl.doctor import environment, facts
from termctl.doctor.inquiry import PATIENCE
from termctl.keys.events import Event
from termctl.terminfo.padding import unpadded
from termctl.tty import modes, questions, switches
from termctl.tty.console import Console
from termctl.tty.device import Device
from termctl.tty.emulator_modes import ORIGIN, SIMPLE_MODES
from termctl.tty.settings import Settings
from termctl.tty.switches import PLAIN_KEYS, PLAIN_TEXT, RESTORE_CURSOR, SAVE_CURSOR, WHOLE_SCREEN_SCROLLS

# End a string or a sequence that was left open, and leave printer and VT52 mode.
_BACK_TO_THE_GROUND = b"\x18\x1b\\\x1b[4i\x1b<"
# Each screen has its own stack of kitty flags.
_MAIN_SCREEN = switches.to_main_screen(switches.POP_KITTY_FLAGS + b"\x1b[=0u")
_END_OF_LINK = b"\x1b]8;;\x1b\\"
_SEVEN_BIT_CONTROLS = b"\x1b F"
_TAB = 8


def repaired(settings: Settings) -> Settings:
    """Return what `reset` makes of the driver's settings."""
    sane = modes.sane(settings)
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


def repair_emulator(console: Console) -> list[Event]:
    """Return the keys that were typed while the terminal was being asked something."""
    entry, device = console.entry, console.device
    if environment.takes_no_sequences(entry.name):
        return []
    own = b"".join(unpadded(entry, cap) for cap in ("rmkx", "cnorm"))
    if not switches.speaks_ansi(entry):
        device.write(own + unpadded(entry, "sgr0"), urgent=True)
        return []
    encoding = b"\x1b%G" if charset.declared_encoding() == "utf-8" else b""
    simple = b"".join(mode.repair for mode in SIMPLE_MODES)
    # Restoring the cursor restores some modes too, so the order matters.
    steps = [_BACK_TO_THE_GROUND, encoding, _MAIN_SCREEN, WHOLE_SCREEN_SCROLLS, own, simple, PLAIN_KEYS]
    device.write(b"".join(steps) + PLAIN_TEXT, urgent=True)
    _repair_by_asking(console)
    if columns := device.size()[1]:
        stops = (b"\x1b[%dC\x1bH" % _TAB) * ((columns - 1) // _TAB)
        device.write(SAVE_CURSOR + b"\r\x1b[3g" + stops + RESTORE_CURSOR, urgent=True)
    return [event for event in console.take_unread() if event.type in ("key", "paste")]


def _repair_by_asking(console: Console) -> None:
    device = console.device
    found = facts.gather(console)
    if found.answers.name:
        device.write(_END_OF_LINK + (_SEVEN_BIT_CONTROLS if found.answers.is_xterm else b""), urgent=True)
    if found.not_asked or not found.answers.answered:
        return
    if found.answers.modes.get(ORIGIN.number) and (position := questions.cursor(console, PATIENCE)):
        device.write(ORIGIN.repair + b"\x1b[%d;%dH" % position, urgent=True)
    if 0 in found.size and (size := questions.size(console, PATIENCE)):
        device.set_size(*size)
