"""Ctrl-C, Ctrl-\\ and Ctrl-Z, in the two cases where the driver does not send their signals and we do.

A key protocol sends them as sequences, which the driver does not know. And inside a script, we take Ctrl-Z
away from the driver during a read. The driver would stop the script at once. Its shell would then set the
emulator up for its prompt, and the undoing of our modes would come on top of that.
"""

import os

from termctl.keys import names
from termctl.keys.events import Event, KeyEvent, is_press
from termctl.tty.restore import handlers
from termctl.tty.restore.stack import IDLE, ModeStack
from termctl.tty.state import State
from termctl.tty.state.settings import Settings
from termctl.tty.system.device import Device
from termctl.tty.system.signals import SIGNAL_KEYS, signal


def must_take_suspend_key(state: State, device: Device) -> bool:
    if not state.unusual_modes() or state.driver.has("ICANON") or not state.driver.has("ISIG"):
        return False
    is_in_a_script = os.getpid() != os.getpgrp() and _is_our_terminal(device)
    return is_in_a_script and handlers.can_stop_here()


def with_suspend_key_taken(state: State, device: Device) -> State:
    if not must_take_suspend_key(state, device):
        return state
    return state.with_driver(state.driver.with_characters({"susp": None}))


def signal_for(event: Event, settings: Settings, stack: ModeStack) -> int | None:
    """Return the signal that we must send for an event, which was read with these settings."""
    suspend_key = None if stack.phase == IDLE else stack.base.driver.character("susp")
    if len(event.raw) == 1:
        # The driver has let this byte through, so it is a plain key unless we took it away.
        is_suspend = event.raw[0] == suspend_key and settings.character("susp") is None
        return signal.SIGTSTP if is_suspend else None
    if not (isinstance(event, KeyEvent) and event.modifiers == ("ctrl",) and is_press(event)):
        return None
    keys = {settings.character(name): number for name, number in SIGNAL_KEYS.items()}
    keys.setdefault(suspend_key, signal.SIGTSTP)
    byte = names.control_byte(event.key)
    return keys.get(byte) if byte else None


def send(number: int, device: Device) -> None:
    """Send a signal as the driver would: to our whole job, if this is its terminal."""
    if number == signal.SIGTSTP and handlers.can_stop_here():
        handlers.stop(number, whole_job=_is_our_terminal(device))
    else:
        os.kill(0 if _is_our_terminal(device) else os.getpid(), number)


def _is_our_terminal(device: Device) -> bool:
    return device.foreground_group() == os.getpgrp()
