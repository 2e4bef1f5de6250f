"""Which sequence gives which key code (define_key, key_defined, keybound, keyok)."""

from termctl.curses.calls import state
from termctl.curses.constants import ERR
from termctl.curses.screen.screen import Screen
from termctl.keys.keymap import KeyMap


def _sequence(definition: bytes | str) -> bytes:
    """As in terminfo, 0x80 stands for NUL."""
    return (definition.encode() if isinstance(definition, str) else definition).replace(b"\x80", b"\0")


def has_key(ch: int) -> bool:
    """Tell whether some sequence gives this KEY_ code."""
    return state.screen is not None and bool(state.screen.keymap.sequences(ch))


def define_key(definition: bytes | str | None, keycode: int) -> int:
    """Bind a sequence to a code. With no sequence, unbind the code; with code 0, unbind the sequence."""

    def define(screen: Screen) -> bool:
        keymap = screen.keymap
        if definition is None:
            return keycode > 0 and keymap.remove(keymap.sequences(keycode))
        sequence = _sequence(definition)
        was_bound = keymap.remove([sequence])
        if keycode <= 0:
            return was_bound
        if not sequence or keymap.lookup(sequence):
            return False
        keymap.define(sequence, keycode)
        return True

    return state.on_screen(define)


def key_defined(definition: bytes | str | None) -> int:
    """Return the sequence's code, 0 if it has none, or -1 if it begins a longer key."""
    return (
        ERR
        if state.screen is None or definition is None
        else state.screen.keymap.lookup(_sequence(definition))
    )


def keybound(keycode: int, count: int) -> bytes | None:
    """Return the sequence number `count`, from 0, of those bound to the code."""
    sequences = state.screen.keymap.sequences(keycode) if state.screen else []
    return sequences[count].replace(b"\0", b"\x80") if 0 <= count < len(sequences) else None


def keyok(keycode: int, enable: bool) -> int:
    """Turn the recognition of one KEY_ code on or off."""
    return state.on_screen(
        lambda screen: (screen.keymap.enable if enable else screen.keymap.disable)(keycode)
    )


def prefer_extended_keys(flag: bool) -> bool:
    """Let an extended key win over an earlier one with its string. Return the setting before.

    It holds for later screens, and loads the current screen's keys afresh.
    """
    previous, state.setup.prefer_extended = state.setup.prefer_extended, bool(flag)
    if state.screen and previous != bool(flag):
        state.screen.keymap = KeyMap(state.screen.entry, prefer_extended=flag)
    return previous
