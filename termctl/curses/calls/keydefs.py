"""Which sequence gives which key code (define_key, key_defined, keybound, keyok)."""

from termctl.curses.calls import state
from termctl.curses.constants import ERR
from termctl.curses.screen.screen import Screen
from termctl.keys.keymap import KeyMap


def _sequence(definition: bytes | str) -> bytes:
    """Return a definition as the bytes that the terminal sends. As in terminfo, 0x80 stands for NUL."""
    return (definition.encode() if isinstance(definition, str) else definition).replace(b"\x80", b"\0")


def has_key(ch: int) -> bool:
    """Tell whether the current screen recognises a function key.

    :param ch: A `KEY_` code.
    :return: True if a sequence is bound to the code and `keyok` has not disabled it. False otherwise, or if
        there is no current screen.
    """
    return state.screen is not None and bool(state.screen.keymap.sequences(ch))


def define_key(definition: bytes | str | None, keycode: int) -> int:
    """Bind a byte sequence to a key code on the current screen, or remove a binding.

    :param definition: The sequence. A string is encoded as UTF-8, and the byte 0x80 stands for NUL. None
        removes every sequence that is bound to `keycode`.
    :param keycode: The code that reads return for the sequence. 0 or less removes the sequence's binding.
    :return: `OK`, or `ERR` if there is no current screen or nothing to remove. It is also `ERR` if the
        sequence is empty, is the start of a bound sequence, or starts with one.
    """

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
    """Look up the key code of a byte sequence on the current screen.

    :param definition: The sequence, written as for `define_key`.
    :return: The code that is bound to the sequence or to its start, or 0 if there is none. The result is -1
        if the sequence is the start of a longer bound one, if it is None, or if there is no current screen.
    """
    return (
        ERR
        if state.screen is None or definition is None
        else state.screen.keymap.lookup(_sequence(definition))
    )


def keybound(keycode: int, count: int) -> bytes | None:
    """Return one of the byte sequences that are bound to a key code.

    :param keycode: The key code.
    :param count: Which of its sequences to return, counted from 0.
    :return: The sequence, with 0x80 in place of NUL. None if there is no such sequence or no current screen.
    """
    sequences = state.screen.keymap.sequences(keycode) if state.screen else []
    return sequences[count].replace(b"\0", b"\x80") if 0 <= count < len(sequences) else None


def keyok(keycode: int, enable: bool) -> int:
    """Turn the recognition of one function key on or off.

    :param keycode: The key's code.
    :param enable: False makes reads return the key's bytes one by one. True undoes that.
    :return: `OK`, or `ERR` if there is no current screen, the code has no sequence, or the key is already in
        that state.
    """
    return state.on_screen(
        lambda screen: (screen.keymap.enable if enable else screen.keymap.disable)(keycode)
    )


def prefer_extended_keys(flag: bool) -> bool:
    """Choose which key wins when a user-defined terminfo key has the same sequence as an earlier key.

    The choice applies to the current screen and to later ones. A change reloads the current screen's keys
    from terminfo, which undoes `define_key` and `keyok`. ncurses has no such function.

    :param flag: True lets the user-defined key win. False, the default, lets the earlier key win.
    :return: The previous setting.
    """
    previous, state.setup.prefer_extended = state.setup.prefer_extended, bool(flag)
    if state.screen and previous != bool(flag):
        state.screen.keymap = KeyMap(state.screen.entry, prefer_extended=flag)
    return previous
