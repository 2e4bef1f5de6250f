"""The modes that a program has put the emulator in, going by its requests alone."""

from termctl.terminfo.entry import Entry
from termctl.trace.output_parser import FullReset, KittyFlags, ModifyOtherKeys, Request, SetMode
from termctl.tty.state import State, transition
from termctl.tty.state.emulator_modes import (
    BY_NUMBER,
    CURSOR_KEYS,
    MAIN_KITTY_STACK,
    MODIFY_OTHER_KEYS,
    SCREENS,
    NumberedMode,
    as_stack,
)

_DEEPEST_STACK = 64
_START = State()
_MOUSE_REPORTS = [mode for mode in BY_NUMBER.values() if mode.name == "mouse"]
_USUAL = {mode.name: "on" if mode.usual else "off" for mode in BY_NUMBER.values()} | {"protocol": "legacy"}


def _after_set_mode(state: State, mode: NumberedMode, on: bool) -> State:
    if on != mode.usual:
        is_there_already = mode in SCREENS and state.is_on_alternate_screen
        return state if is_there_already else state.with_modes({mode: on})
    # The ways to the alternate screen are one setting, and so are the kinds of mouse report.
    for group in (SCREENS, _MOUSE_REPORTS):
        if mode in group:
            return state.with_modes_of(_START, group)
    return state.with_modes_of(_START, [mode])


def _after_kitty_request(stack: tuple[int, ...], request: KittyFlags) -> tuple[int, ...]:
    if request.action == "push":
        return (stack[0], *(*stack[1:], request.number)[-_DEEPEST_STACK:])
    if request.action == "pop":
        return stack[: -(request.number or 1)] or (0,)
    *below, flags = stack
    if request.how == 1:
        return (*below, request.number)
    return (*below, flags | request.number if request.how == 2 else flags & ~request.number)


class EmulatorState:
    """It follows a program's requests, and keeps the `State` that they lead to."""

    def __init__(self) -> None:
        self._state = _START

    @property
    def kitty_flags(self) -> int:
        return as_stack(self._state.value(self._state.kitty_stack))[-1]

    @property
    def modify_level(self) -> int:
        level = self._state.value(MODIFY_OTHER_KEYS)
        return level if isinstance(level, int) else 0

    @property
    def has_cursor_keypad(self) -> bool:
        return bool(self._state.value(CURSOR_KEYS))

    def follow(self, request: Request) -> None:
        state = self._state
        if isinstance(request, SetMode) and request.number in BY_NUMBER:
            self._state = _after_set_mode(state, BY_NUMBER[request.number], request.on)
        elif isinstance(request, KittyFlags):
            stack = _after_kitty_request(as_stack(state.value(state.kitty_stack)), request)
            self._state = state.with_modes({state.kitty_stack: stack})
        elif isinstance(request, ModifyOtherKeys):
            self._state = state.with_modes({MODIFY_OTHER_KEYS: request.level})
        elif isinstance(request, FullReset):
            self._state = _START

    def values(self) -> dict[str, str]:
        """Return each mode's value, by its name."""
        values = dict(_USUAL)
        for mode in self._state.unusual_modes():
            if isinstance(mode, NumberedMode):
                values[mode.name] = "off" if mode.usual else "on"
        if self.kitty_flags:
            values["protocol"] = "kitty"
        elif self.modify_level:
            values["protocol"] = "modify-other-keys"
        return values

    def left_behind(self) -> dict[str, str]:
        left = {name: value for name, value in self.values().items() if value != _USUAL[name]}
        return left | {"protocol": "kitty"} if as_stack(self._state.value(MAIN_KITTY_STACK))[-1] else left

    def undo(self, entry: Entry) -> bytes:
        """Return what puts back all that is not as usual."""
        _, sequences = transition(self._state, _START, entry)
        return sequences
