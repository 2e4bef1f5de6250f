"""From the bytes that pass and the driver's settings to records. There is no descriptor and no clock."""

import re
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, replace
from signal import Signals

from termctl.keys.decoder import Decoder
from termctl.keys.events import Event, KeyEvent, PasteEvent, ReplyEvent, ResizeEvent, is_press
from termctl.keys.names import typed_text
from termctl.keys.number_pad import on_main_keyboard
from termctl.terminfo.entry import Entry
from termctl.trace.emulator_state import EmulatorState
from termctl.trace.output_parser import Output, OutputParser, Query, Request
from termctl.tty.reading.reader import PASTE_DELAY, SEQUENCE_DELAY, default_escape_delay
from termctl.tty.state import driver_modes
from termctl.tty.state.settings import Settings

PROGRAM, TERMINAL = "program", "terminal"
# These are switched in the course of drawing, so they count only if they are left behind.
_FOR_DRAWING = {"insert", "wrap", "origin", "side-margins", "synchronized-output", "mouse-encoding"}
_DRIVER_SWITCHES = {"echo": "ECHO", "signals": "ISIG", "flow-control": "IXON", "nl": "ICRNL"}
_NAMED_FLAGS = {"icanon", *(flag.lower() for flag in _DRIVER_SWITCHES.values())}
_POSITION = re.compile(rb"\x1b\[\d+;\d+R|\x1b\[\?\d+;\d+(;\d+)?R")
# Other strings of this kind can hold the clipboard, or the window's title.
_PUBLIC_OSC = re.compile(rb"\x1b\]([45]|1\d|2[12]);")
_LONGEST_KEY = 32  # anything longer that has no meaning may be a piece of such a string
# Nobody at a prompt notices these. `stty sane` changes some of them.
_UNNOTICED = {
    *"ignbrk brkint ignpar inpck ixany ixoff imaxbel iutf8 echok ofill ofdel eol eol2".split(),
    *"cs8 cstopb cread parenb parodd hupcl clocal crtscts speed".split(),
}
# The keypad is not among these, since ncurses turns it on again only at its next read.
_INPUT_MODES = ("line-mode", "echo", "alt-screen", "protocol", "mouse", "paste", "focus")


@dataclass(frozen=True)
class Record:
    time: float
    source: str
    type: str  # mode, query, reply, key, text, mouse, paste, resize, job, exit or left
    name: str
    value: str | int | None = None
    raw: bytes = b""
    count: int = 1
    is_unread: bool = False


def _driver_values(settings: Settings) -> dict[str, str]:
    switches = {name: "on" if settings.has(flag) else "off" for name, flag in _DRIVER_SWITCHES.items()}
    return {"line-mode": driver_modes.line_mode(settings)} | switches


def _changes(before: dict[str, str], after: dict[str, str]) -> dict[str, str]:
    return {name: value for name, value in after.items() if before[name] != value}


def _driver_changes(before: Settings, after: Settings, ignored: Container[str] = ()) -> dict[str, str]:
    changes = _changes(_driver_values(before), _driver_values(after))
    others = [name for name in before.differences(after) if name not in _NAMED_FLAGS and " " not in name]
    if before.timing != after.timing and "line-mode" not in changes:
        others.append("min and time")
    others = [name for name in others if name not in ignored]
    return changes | {"driver": " ".join(others)} if others else changes


def _is_private(event: Event) -> bool:
    if event.raw.startswith(b"\x1b]"):
        return not _PUBLIC_OSC.match(event.raw)
    return event.type == "unknown" and len(event.raw) > _LONGEST_KEY


def is_text(event: Event) -> bool:
    """Tell whether an event gives away what is being written, under any protocol."""
    main_key = on_main_keyboard(event)
    if not isinstance(main_key, KeyEvent):
        return event.type == "invalid"
    return bool(main_key.text) or (
        set(main_key.modifiers) <= {"shift"} and typed_text(main_key.key) is not None
    )


class Observer:
    """Each `time` is in seconds since the start."""

    def __init__(
        self, entry: Entry, encoding: str, emit: Callable[[Record], None], *, shows_text: bool
    ) -> None:
        self.state = EmulatorState()
        self.device_faults: dict[str, str] = {}  # what is wrong with the pty, apart from its settings
        self.has_asked_for_protocol = self.has_changed_a_mode = False
        self._entry = entry
        self._encoding = encoding
        self._pass_on = emit
        self._held_records: list[Record] = []
        self._shows_text = shows_text
        self._parser = OutputParser()
        self._decoder = Decoder(entry, encoding=encoding)
        self._values = self.state.values()
        self._positions_owed = 0
        self._input_time = 0.0

    def _emit(self, record: Record) -> None:
        """Hold the program's records back while an Escape is undecided, so that the key is listed first."""
        if record.source == PROGRAM and self._decoder.unfinished == "escape":
            self._held_records.append(record)
        else:
            self._pass_on(record)

    def _release_held_records(self) -> None:
        held, self._held_records = self._held_records, []
        for record in held:
            self._pass_on(record)

    def begin(self, settings: Settings, size: tuple[int, int]) -> None:
        self._first_settings = self.settings = settings
        self.state = EmulatorState(size, self._encoding)

    def driver(self, time: float, settings: Settings) -> bool:
        """Tell whether the settings are new."""
        if settings == self.settings:
            return False
        for name, value in _driver_changes(self.settings, settings).items():
            self._emit(Record(time, PROGRAM, "mode", name, value))
        self.settings = settings
        self.has_changed_a_mode = True
        return True

    def output(self, time: float, data: bytes) -> Iterator[Request]:
        """Yield each request, when `state` has just followed it."""
        for request in self._parser.feed(data):
            self.state.follow(request)
            if isinstance(request, Query):
                self._positions_owed += request.name == "position"
                self.has_asked_for_protocol |= request.name in ("kitty-protocol", "modify-other-keys")
                self._emit(Record(time, PROGRAM, "query", request.name, raw=request.raw))
            elif not isinstance(request, Output):
                self._note_modes(time)
            yield request
        self.state.is_in_sequence = bool(self._parser.unfinished)

    def _note_modes(self, time: float) -> None:
        values = self.state.values()
        for name, value in _changes(self._values, values).items():
            self.has_asked_for_protocol |= name == "protocol"
            self.has_changed_a_mode = True
            if name not in _FOR_DRAWING:
                self._emit(Record(time, PROGRAM, "mode", name, value))
        self._values = values

    def left_behind(self) -> dict[str, str]:
        """Return what a user would notice if the shell got the terminal now, by name."""
        unnoticed = _UNNOTICED | {"min and time"} if self.settings.has("ICANON") else _UNNOTICED
        driver = _driver_changes(self._first_settings, self.settings, unnoticed)
        return driver | self.device_faults | self.state.left_behind()

    def input_modes(self) -> dict[str, str]:
        """Return those of the program's changes that it needs for as long as it reads keys."""
        return {name: value for name, value in self.left_behind().items() if name in _INPUT_MODES}

    def stop(self, time: float) -> None:
        self._release_held_records()
        self._pass_on(Record(time, PROGRAM, "job", "stopped"))

    def go_on(self, time: float, settings: Settings) -> None:
        """These settings are the shell's doing."""
        self.settings = settings
        self._emit(Record(time, TERMINAL, "job", "continued"))

    def input(self, time: float, data: bytes) -> None:
        self.tick(time)
        self._input_time = time
        erase = self.settings.character("erase")
        self._decoder.configure(keypad=self.state.has_cursor_keypad, erase=erase, lf_is_enter=False)
        for event in self._decoder.feed(data):
            self.event(time, event)
        self._release_held_records()

    def tick(self, time: float) -> None:
        """Let silence end what is unfinished."""
        delays = {"escape": default_escape_delay() / 1000, "sequence": SEQUENCE_DELAY, "paste": PASTE_DELAY}
        if (kind := self._decoder.unfinished) and time - self._input_time >= delays[kind]:
            self._flush_input()

    def _flush_input(self) -> None:
        for event in self._decoder.flush():
            self.event(self._input_time, event)
        self._release_held_records()

    def event(self, time: float, event: Event) -> None:
        if self._positions_owed and _POSITION.fullmatch(event.raw):  # in the first row, it looks like F3
            self._positions_owed -= 1
            event = ReplyEvent("reply", "reply", event.raw, kind="position", parameters=())
        if record := self._record_of(time, event):
            self._emit(record)

    def resize(self, time: float, rows: int, columns: int) -> None:
        self.state.resize((rows, columns))
        self._emit(Record(time, TERMINAL, "resize", "resize", f"{columns}x{rows}"))

    def end(self, time: float, status: int, unread: bytes) -> dict[str, str]:
        """Return the modes that were left behind. `status` is negative for a signal."""
        self._flush_input()
        if status >= 0:
            self._emit(Record(time, PROGRAM, "exit", "status", status))
        else:
            name = next((one.name for one in Signals if one == -status), f"signal {-status}")
            self._emit(Record(time, PROGRAM, "exit", "signal", name))
        left = self.left_behind()
        for name, value in left.items():
            self._emit(Record(time, PROGRAM, "left", name, value))
        decoder = Decoder(self._entry, encoding=self._encoding, lf_is_enter=True)
        for event in decoder.feed(unread) + decoder.flush():
            if event.type in ("key", "paste", "invalid", "unknown") and (
                record := self._record_of(time, event)
            ):
                self._emit(replace(record, is_unread=True))
        return left

    def _record_of(self, time: float, event: Event) -> Record | None:
        private = event.raw if self._shows_text else b""
        if is_text(event):
            is_typed = is_press(event) or event.type == "invalid"
            return Record(time, TERMINAL, "text", "text", 1, private) if is_typed else None
        if isinstance(event, PasteEvent):
            return Record(time, TERMINAL, "paste", "paste", len(event.text), private)
        raw = private if _is_private(event) else event.raw
        if isinstance(event, ReplyEvent):
            return Record(time, TERMINAL, "reply", event.kind.replace("_", "-"), raw=raw)
        if isinstance(event, ResizeEvent):
            return Record(time, TERMINAL, "resize", "resize", f"{event.columns}x{event.rows}", event.raw)
        kind = {"mouse": "mouse", "focus": "reply"}.get(event.type, "key")
        return Record(time, TERMINAL, kind, event.name, raw=raw)
