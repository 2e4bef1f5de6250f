"""The modes that a program has put the emulator in, going by its requests alone."""

from termctl.trace.output_parser import FullReset, KittyFlags, ModifyOtherKeys, Request, SetMode
from termctl.tty import switches
from termctl.tty.emulator_modes import ALL_MODES, ALTERNATE_SCREEN, BY_NUMBER

_ALTERNATE_SCREENS = ("?47", "?1047", ALTERNATE_SCREEN.number)
_DEEPEST_STACK = 64
_USUAL = {mode.name: "on" if mode.should_be_on else "off" for mode in ALL_MODES} | {"protocol": "legacy"}


class EmulatorState:
    def __init__(self) -> None:
        self._reset()

    def _reset(self) -> None:
        self._unusual: dict[str, None] = {}  # the numbers of the modes that are not as usual, in order
        self._entered_screen_by: str | None = None
        # Each screen has its own stack of kitty flags. The first of each was never pushed.
        self._main_flags, self._alternate_flags = [0], [0]
        self.modify_level = 0

    @property
    def kitty_flags(self) -> int:
        return self._flags[-1]

    @property
    def has_cursor_keypad(self) -> bool:
        return "?1" in self._unusual

    @property
    def _flags(self) -> list[int]:
        return self._alternate_flags if self._entered_screen_by else self._main_flags

    def follow(self, request: Request) -> None:
        if isinstance(request, SetMode):
            self._set_mode(request.number, request.on)
        elif isinstance(request, KittyFlags):
            self._change_flags(request)
        elif isinstance(request, ModifyOtherKeys):
            self.modify_level = request.level
        elif isinstance(request, FullReset):
            self._reset()

    def _set_mode(self, number: str, on: bool) -> None:
        mode = BY_NUMBER.get(number)
        if number in _ALTERNATE_SCREENS:
            self._entered_screen_by = (self._entered_screen_by or number) if on else None
        elif mode and on != mode.should_be_on:
            self._unusual[number] = None
        elif mode:
            # The kinds of mouse report are one setting, which turning any of them off ends.
            same = [one for one in self._unusual if mode.name == "mouse" == BY_NUMBER[one].name]
            for one in [number, *same]:
                self._unusual.pop(one, None)

    def _change_flags(self, request: KittyFlags) -> None:
        stack = self._flags
        if request.action == "push":
            stack.append(request.number)
            del stack[1:-_DEEPEST_STACK]
        elif request.action == "pop":
            stack[:] = stack[: -(request.number or 1)] or [0]
        elif request.how == 1:
            stack[-1] = request.number
        else:
            stack[-1] = stack[-1] | request.number if request.how == 2 else stack[-1] & ~request.number

    def values(self) -> dict[str, str]:
        """Return each mode's value, by its name."""
        values = dict(_USUAL)
        for number in self._unusual:
            mode = BY_NUMBER[number]
            values[mode.name] = "off" if mode.should_be_on else "on"
        values[ALTERNATE_SCREEN.name] = "on" if self._entered_screen_by else "off"
        if self.kitty_flags:
            values["protocol"] = "kitty"
        elif self.modify_level:
            values["protocol"] = "modify-other-keys"
        return values

    def left_behind(self) -> dict[str, str]:
        left = {name: value for name, value in self.values().items() if value != _USUAL[name]}
        return left | {"protocol": "kitty"} if self._main_flags[-1] else left

    def undo(self) -> bytes:
        """Return what puts back all that is not as usual."""
        steps = [BY_NUMBER[number].repair for number in reversed(self._unusual)]
        if "?66" in self._unusual:  # more terminals know its older form
            steps.append(b"\x1b>")
        if self.modify_level:
            steps.append(switches.PROTOCOLS["modify-other-keys"].leave)
        if self._entered_screen_by:
            steps += [_empty(self._alternate_flags), f"\x1b[{self._entered_screen_by}l".encode()]
        return b"".join([*steps, _empty(self._main_flags)])


def _empty(stack: list[int]) -> bytes:
    pops = b"\x1b[<%du" % (len(stack) - 1) if len(stack) > 1 else b""
    return pops + (b"\x1b[=0u" if stack[0] else b"")
