"""Turn mouse reports into curses events, and queue them for `getmouse`.

A gesture is a series of reports that arrive close together, and may combine into a click or a double click.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

from termctl.curses.screen.screen import Screen
from termctl.keys.codes import KEY_CODES
from termctl.keys.decoder import Decoder
from termctl.keys.events import MouseEvent

KEY_MOUSE = KEY_CODES["KEY_MOUSE"]
DEFAULT_INTERVAL = 166

# Each button has five bits of a mask, and the modifiers come after the fifth button's.
RELEASED, PRESSED, CLICKED, DOUBLE_CLICKED, TRIPLE_CLICKED = 1, 2, 4, 8, 16
BUTTON_CTRL, BUTTON_SHIFT, BUTTON_ALT, REPORT_MOUSE_POSITION = (1 << bit for bit in range(25, 29))
ALL_MOUSE_EVENTS = REPORT_MOUSE_POSITION - 1

_BUTTON_NUMBERS = {"left": 1, "middle": 2, "right": 3, "wheel_up": 4, "wheel_down": 5}
_FIRST_WHEEL = 4
_MODIFIERS = {"ctrl": BUTTON_CTRL, "shift": BUTTON_SHIFT, "alt": BUTTON_ALT}
# Each rule is (first, second, result): two events at the same position combine into the result.
_PAIRS = [(PRESSED, RELEASED, CLICKED)]
_RUNS = [(CLICKED, CLICKED, DOUBLE_CLICKED), (DOUBLE_CLICKED, CLICKED, TRIPLE_CLICKED)]
_QUEUE_SIZE = 8
_LONGEST_GESTURE = 64


class MEVENT(NamedTuple):
    """A mouse event, as `getmouse` returns it and `ungetmouse` takes it.

    :param id: The device: 0 for the mouse, and -1 in the result of a `getmouse` that failed.
    :param x: The column on the screen, counted from 0.
    :param y: The row on the screen, counted from 0.
    :param z: Not used. It is 0 in events from the terminal.
    :param bstate: What happened, as bits such as `BUTTON1_CLICKED` and `BUTTON_CTRL`.
    """

    id: int
    x: int
    y: int
    z: int
    bstate: int


def button_mask(button: int, what: int) -> int:
    return what << 5 * (button - 1)


BUTTON_MASKS = {
    f"BUTTON{button}_{name}": button_mask(button, 1 << bit)
    for button in _BUTTON_NUMBERS.values()
    for bit, name in enumerate(("RELEASED", "PRESSED", "CLICKED", "DOUBLE_CLICKED", "TRIPLE_CLICKED"))
}
_PRESSES = sum(button_mask(button, PRESSED) for button in range(1, _FIRST_WHEEL))


class MouseQueue:
    def __init__(self, decoder: Decoder) -> None:
        self.decoder = decoder
        self._has_slow_press = False
        self.is_active = False  # `mousemask` has found that the terminal has a mouse
        self.mask = 0
        self.interval = DEFAULT_INTERVAL
        self._down: set[int] = set()
        self._gesture: list[MEVENT] = []
        self._events: list[MEVENT] = []  # the newest is the last, and is read first

    def add(self, report: MouseEvent) -> bool:
        """Add a report to the gesture. Return True if the gesture should end without waiting for more."""
        if report.action == "leave":
            return True
        button = _BUTTON_NUMBERS.get(report.button or "", 0)
        bstate = self._released(button, report) if report.action == "release" else self._pressed(button)
        modifiers = sum(_MODIFIERS[name] for name in report.modifiers)
        self._gesture.append(MEVENT(0, report.x - 1, report.y - 1, 0, bstate | modifiers))
        is_full = len(self._gesture) == _LONGEST_GESTURE
        return bstate == REPORT_MOUSE_POSITION or button >= _FIRST_WHEEL or is_full

    def end_gesture(self) -> bool:
        """Combine the reports into clicks, and queue those in the mask. Return True if any was queued."""
        gesture, self._gesture = self._gesture, []
        if len(gesture) > 1 and (self.interval or self._has_slow_press):
            gesture = self._merged(self._merged(gesture, _PAIRS), _RUNS)
        # If the program did not ask for presses, keep the last one. Its release may still make a click.
        self._has_slow_press = (
            bool(gesture) and gesture[-1].bstate & _PRESSES > 0 and not self._is_wanted(gesture[-1])
        )
        if self._has_slow_press:
            self._gesture = gesture[-1:]
        wanted = [event for event in gesture if self._is_wanted(event)]
        for event in wanted:
            self.push(event)
        return bool(wanted)

    def push(self, event: MEVENT) -> None:
        self._events = [*self._events, event][-_QUEUE_SIZE:]

    def pop(self) -> MEVENT | None:
        while self._events:
            if self._is_wanted(event := self._events.pop()):
                return event
        return None

    def _is_wanted(self, event: MEVENT) -> bool:
        return bool(event.bstate & self.mask)

    def _pressed(self, button: int) -> int:
        if not button or button in self._down:
            return REPORT_MOUSE_POSITION
        if button < _FIRST_WHEEL:
            self._down.add(button)
        return button_mask(button, PRESSED)

    def _released(self, button: int, report: MouseEvent) -> int:
        buttons = self._down & {button} if report.button else self._down.copy()  # X10 names no button
        self._down -= buttons
        return sum(button_mask(one, RELEASED) for one in buttons) or REPORT_MOUSE_POSITION

    def _merged(self, events: list[MEVENT], rules: list[tuple[int, int, int]]) -> list[MEVENT]:
        merged: list[MEVENT] = []
        for event in events:
            if merged and (combined := self._combined(merged[-1], event, rules)):
                merged[-1] = combined
            else:
                merged.append(event)
        return merged

    def _combined(self, first: MEVENT, second: MEVENT, rules: list[tuple[int, int, int]]) -> MEVENT | None:
        if (first.x, first.y) != (second.x, second.y):
            return None
        for button in _BUTTON_NUMBERS.values():
            for rule in rules:
                before, after, result = (button_mask(button, what) for what in rule)
                # Combine them if the mask has the result, or a double or triple click that builds on it.
                leads_to = button_mask(button, 2 * TRIPLE_CLICKED - rule[2])
                if first.bstate & before and second.bstate & after and self.mask & leads_to:
                    return second._replace(bstate=second.bstate & ~after | result)
        return None


_queues: WeakKeyDictionary[Screen, MouseQueue] = WeakKeyDictionary()


def mouse_of(screen: Screen) -> MouseQueue:
    if screen not in _queues:
        _queues[screen] = MouseQueue(Decoder(screen.entry, encoding=screen.encoding, keypad=True))
    return _queues[screen]
