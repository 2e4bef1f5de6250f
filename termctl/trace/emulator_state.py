"""The modes that a program has put the emulator in, going by its output alone. It follows xterm."""

from collections import deque
from dataclasses import replace

from termctl.terminfo.entry import Entry
from termctl.trace.cursor import Cursor
from termctl.trace.output_parser import (
    Action,
    KittyFlags,
    ModifyOtherKeys,
    Output,
    Request,
    RestoreMode,
    SaveMode,
    ScrollRegion,
    SetMode,
    Switch,
)
from termctl.trace.style import Style, is_in_link_after
from termctl.tty.state import State, transition
from termctl.tty.state.emulator_modes import (
    ATTRIBUTES,
    BY_NUMBER,
    CURSOR_KEYS,
    LINE_DRAWING,
    LINK,
    MAIN_KITTY_STACK,
    MODIFY_OTHER_KEYS,
    OPEN_SEQUENCE,
    ORIGIN,
    RARE_MODES,
    SCREENS,
    SCROLL_REGION,
    VT52,
    Mode,
    NumberedMode,
    as_stack,
    usual_tab_stops,
)

USUAL_SIZE = 24, 80
_DEEPEST_STACK = 64
_MOST_UNSEEN = 1 << 15
_START = State()
_USUAL = {mode.name: "on" if mode.usual else "off" for mode in BY_NUMBER.values()} | {"protocol": "legacy"}
_MOUSE_REPORTS, _MOUSE_ENCODINGS = (
    [mode for mode in BY_NUMBER.values() if mode.name == name] for name in ("mouse", "mouse-encoding")
)
_RESET_SOFTLY = [BY_NUMBER[number] for number in ("?1", "?6", "?7", "?25", "?66", "?69", "2", "4")]


def _setting_of(mode: NumberedMode) -> tuple[Mode, ...]:
    """The ways to the alternate screen are one setting. So are mouse reports, and mouse encodings."""
    return next(
        (tuple(group) for group in (SCREENS, _MOUSE_REPORTS, _MOUSE_ENCODINGS) if mode in group), (mode,)
    )


def _after_set_mode(state: State, mode: NumberedMode, on: bool) -> State:
    if on == mode.usual:
        return state.with_modes_of(_START, [mode] if mode in _MOUSE_ENCODINGS else _setting_of(mode))
    if mode in SCREENS and state.is_on_alternate_screen:
        return state
    return state.with_modes_of(_START, _MOUSE_ENCODINGS if mode in _MOUSE_ENCODINGS else []).with_modes(
        {mode: on}
    )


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

    def __init__(self, size: tuple[int, int] = USUAL_SIZE, encoding: str = "utf-8") -> None:
        self.is_in_sequence = False  # whoever has the parser sets this
        self._encoding = encoding
        self._unseen = bytearray()  # output that the style and the cursor have not followed yet
        self._forget_all()
        self.resize(size)

    def _forget_all(self) -> None:
        self._state = _START
        self._style = Style()
        self._is_in_link = self._has_scroll_region = self._has_other_tab_stops = False
        self._pushed_attributes: deque[frozenset[int]] = deque(maxlen=_DEEPEST_STACK)
        self._saved_modes: dict[tuple[Mode, ...], State] = {}
        # Saving the cursor saves the style and origin mode too. Each screen has its own, as True and False.
        self._saved_cursors: dict[bool, tuple[Style, State]] = {}

    def resize(self, size: tuple[int, int]) -> None:
        self._cursor = Cursor(*(size if all(size) else USUAL_SIZE), self._encoding)
        self._has_scroll_region = False

    def _catch_up(self) -> None:
        output = bytes(self._unseen)
        self._unseen.clear()
        self._style = self._style.after(output)
        self._is_in_link = is_in_link_after(output, self._is_in_link)
        self._cursor.add(output)

    @property
    def cursor(self) -> Cursor:
        self._catch_up()
        return self._cursor

    @property
    def kitty_flags(self) -> int:
        return as_stack(self._state.value(self._state.kitty_stack))[-1]

    @property
    def modify_level(self) -> int:
        level = self._state.value(MODIFY_OTHER_KEYS)
        return level if isinstance(level, int) else 0

    @property
    def has_cursor_keypad(self) -> bool:
        return self.is_on(CURSOR_KEYS)

    def is_on(self, mode: Mode) -> bool:
        return bool(self._state.value(mode))

    def follow(self, request: Request) -> None:
        state = self._state
        match request:
            case Output(data):
                self._unseen += data
                if len(self._unseen) > _MOST_UNSEEN:
                    self._catch_up()
            case SetMode(number, on):
                self._set_mode(number, on)
            case SaveMode(number) if number in BY_NUMBER:
                self._saved_modes[_setting_of(BY_NUMBER[number])] = state
            case RestoreMode(number) if number in BY_NUMBER:
                modes = _setting_of(BY_NUMBER[number])
                self._state = state.with_modes_of(self._saved_modes.get(modes, _START), modes)
            case Switch(name, on):
                self._switch(RARE_MODES[name], on)
            case ScrollRegion(top, bottom):
                rows = self._cursor.rows
                top, bottom = top or 1, min(bottom or rows, rows)
                if top < bottom:
                    self._has_scroll_region = (top, bottom) != (1, rows)
            case KittyFlags():
                stack = _after_kitty_request(as_stack(state.value(state.kitty_stack)), request)
                self._state = state.with_modes({state.kitty_stack: stack})
            case ModifyOtherKeys(level):
                self._state = state.with_modes({MODIFY_OTHER_KEYS: level})
            case Action():
                self._act(request)

    def _switch(self, mode: Mode, on: bool) -> None:
        self._state = (
            self._state.with_modes({mode: True}) if on else self._state.with_modes_of(_START, [mode])
        )

    def _set_mode(self, number: str, on: bool) -> None:
        has_cursor = number in ("?1048", "?1049")
        if has_cursor and on:
            self._act(Action.SAVE_CURSOR)
        if number in BY_NUMBER:
            self._state = _after_set_mode(self._state, BY_NUMBER[number], on)
        elif number == "?2":
            self._switch(VT52, not on)
        if has_cursor and not on:
            self._act(Action.RESTORE_CURSOR)

    def _act(self, action: Action) -> None:
        self._catch_up()
        screen = self._state.is_on_alternate_screen
        match action:
            case Action.SAVE_CURSOR:
                self._saved_cursors[screen] = self._style, self._state
            case Action.RESTORE_CURSOR:
                self._style, saved = self._saved_cursors.get(screen, (Style(), _START))
                self._state = self._state.with_modes_of(saved, [ORIGIN])
            case Action.PUSH_ATTRIBUTES:
                self._pushed_attributes.append(self._style.attributes)
            case Action.POP_ATTRIBUTES if self._pushed_attributes:
                self._style = replace(self._style, attributes=self._pushed_attributes.pop())
            case Action.CHANGE_TAB_STOPS:
                self._has_other_tab_stops = not self.cursor.has_usual_tab_stops()
            case Action.SOFT_RESET:
                self._state = self._state.with_modes_of(_START, [*_RESET_SOFTLY, MODIFY_OTHER_KEYS])
                self._style, self._has_scroll_region = Style(), False
                self._saved_cursors.pop(screen, None)
            case Action.FULL_RESET:
                self._forget_all()

    def values(self) -> dict[str, str]:
        """Return the value of each numbered mode, and the key protocol, by name."""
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
        """Return all that is not as usual, by name."""
        left = {name: value for name, value in self.values().items() if value != _USUAL[name]}
        if as_stack(self._state.value(MAIN_KITTY_STACK))[-1]:
            left["protocol"] = "kitty"
        for mode in self._whole_state().unusual_modes():
            if mode.name not in _USUAL:
                left[mode.name] = "on"
        return left | {"tab-stops": "changed"} if self._has_other_tab_stops else left

    def undo(self, entry: Entry) -> bytes:
        """Return what puts back all that is not as usual."""
        _, sequences = transition(self._whole_state(), _START, entry)
        return sequences + usual_tab_stops(self.cursor.columns) if self._has_other_tab_stops else sequences

    def _whole_state(self) -> State:
        self._catch_up()
        # Leaving the alternate screen brings back the style that was saved on the way there.
        saved = self._saved_cursors.get(False) if self._state.is_on_alternate_screen else None
        styles = [self._style, saved[0]] if saved else [self._style]
        others = {
            ATTRIBUTES: any(style.attributes for style in styles),
            LINE_DRAWING: any(style.draws_lines for style in styles),
            SCROLL_REGION: self._has_scroll_region,
            LINK: self._is_in_link,
            OPEN_SEQUENCE: self.is_in_sequence,
        }
        return self._state.with_modes({mode: True for mode, is_on in others.items() if is_on})
