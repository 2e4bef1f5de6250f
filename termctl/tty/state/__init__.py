"""The terminal's state as a value, and the way from one state to another. Nothing here touches a terminal.

A terminal has two parts. The tty driver, in the kernel, has `Settings`. The emulator has the modes in the
table of `emulator_modes`.
"""

from __future__ import annotations

from termctl.terminfo.entry import Entry
from termctl.tty.state.emulator_modes import (
    ALTERNATE_KITTY_STACK,
    ALTERNATE_SCREEN,
    MAIN_KITTY_STACK,
    MODES,
    MODIFY_OTHER_KEYS,
    SCREENS,
    UNKNOWN,
    KittyStack,
    Mode,
    as_stack,
)
from termctl.tty.state.settings import Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from types import MappingProxyType

    from termctl.tty.state.emulator_modes import Value, Values

    Change = Callable[["State"], "State"]
else:
    MappingProxyType = type(type.__dict__)  # the same class, with no import on the start-up path

NO_DRIVER = Settings()  # for a state that describes the emulator alone


class State:
    """An immutable description of a terminal: the `driver`'s settings, and the `emulator`'s modes.

    `emulator` lists only the modes that someone has set. The others are taken to have their usual values.
    """

    __slots__ = ("_driver", "_emulator")

    def __init__(self, driver: Settings = NO_DRIVER, emulator: Values | None = None) -> None:
        self._driver = driver
        self._emulator = dict(emulator or {})

    @property
    def driver(self) -> Settings:
        return self._driver

    @property
    def emulator(self) -> Values:
        return MappingProxyType(self._emulator)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, State) and (self._driver, self._emulator) == (other._driver, other._emulator)

    def value(self, mode: Mode) -> Value:
        return self._emulator.get(mode, mode.usual)

    def has(self, values: Values) -> bool:
        return all(self.value(mode) == value for mode, value in values.items())

    def unusual_modes(self) -> list[Mode]:
        """Return the modes that are known not to have their usual values, in the order they were set."""
        return [mode for mode, value in self._emulator.items() if value not in (mode.usual, UNKNOWN)]

    @property
    def is_on_alternate_screen(self) -> bool:
        return any(map(self._emulator.get, SCREENS))

    @property
    def kitty_stack(self) -> KittyStack:
        """The mode that holds the kitty flags of the screen that is showing."""
        return ALTERNATE_KITTY_STACK if self.is_on_alternate_screen else MAIN_KITTY_STACK

    def with_driver(self, driver: Settings) -> State:
        return self if driver == self._driver else State(driver, self._emulator)

    def with_modes(self, values: Values) -> State:
        return State(self._driver, {**self._emulator, **values})

    def with_unknown(self, modes: Iterable[Mode]) -> State:
        return self.with_modes(dict.fromkeys(modes, UNKNOWN))

    def with_modes_of(self, other: State, modes: Iterable[Mode]) -> State:
        """Return this state with those modes as they are in `other`."""
        copied = set(modes)
        kept = {mode: value for mode, value in self._emulator.items() if mode not in copied}
        taken = {mode: value for mode, value in other._emulator.items() if mode in copied}
        return State(self._driver, kept | taken)

    def with_protocol(self, kitty_flags: int, modify_level: int) -> State:
        """Return this state with a key protocol on. A 0 leaves that protocol as it is."""
        state = self.with_modes({MODIFY_OTHER_KEYS: modify_level}) if modify_level else self
        stack = as_stack(self.value(self.kitty_stack))
        if kitty_flags in (0, stack[-1]):
            return state
        return state.with_modes({self.kitty_stack: (*stack, kitty_flags)})


def transition(now: State, wanted: State, entry: Entry) -> tuple[Settings | None, bytes]:
    """Return the settings to give the driver, if they differ, and the bytes to send to the emulator."""
    settings = None if wanted.driver == now.driver else wanted.driver
    if now.emulator == wanted.emulator:
        return settings, b""

    first = b""
    if now.value(ALTERNATE_SCREEN) is UNKNOWN:
        # Go to the alternate screen, to know where we are. If it is to stay, mode 47 does not clear it. If it
        # is to go, mode 1049 saves the cursor, so that leaving does not jump to an old position.
        first = b"\x1b[?47h" if wanted.is_on_alternate_screen else b"\x1b[?1049h"
        now = now.with_modes({ALTERNATE_SCREEN: True})

    modes = sorted({**now.emulator, **wanted.emulator}, key=_place_in_table)
    changes = [(mode, now.value(mode), wanted.value(mode)) for mode in modes if _must_send(mode, now, wanted)]
    # All that goes off comes first, since turning one mode off can turn a related one off too.
    leaving = [mode.leave(old, new, entry) for mode, old, new in reversed(changes)]
    entering = [mode.enter(old, new, entry) for mode, old, new in changes]
    return settings, b"".join([first, *leaving, *entering])


def _must_send(mode: Mode, now: State, wanted: State) -> bool:
    if isinstance(mode, KittyStack) and mode not in (now.kitty_stack, wanted.kitty_stack):
        return False  # its screen is not showing, so it is out of reach
    # Always send a mode that nobody has set yet, because its usual value is only our guess.
    return mode not in now.emulator or now.value(mode) != wanted.value(mode)


def _place_in_table(mode: Mode) -> int:
    return MODES.index(mode) if mode in MODES else len(MODES)
