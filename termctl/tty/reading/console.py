"""A terminal's modes, reads and queries together: what `Terminal` and the commands are built on."""

from __future__ import annotations

from termctl.errors import TerminalError, UsageError, quoted
from termctl.keys.decoder import Decoder
from termctl.keys.events import Event, ReplyEvent, is_typed
from termctl.tty.reading import signal_keys
from termctl.tty.reading.reader import PATIENCE, Reader
from termctl.tty.restore import handlers
from termctl.tty.restore.stack import IDLE, Layer, ModeStack
from termctl.tty.state import State, driver_modes
from termctl.tty.state.emulator_modes import (
    KEYPAD,
    PROTOCOL_CHOICES,
    PROTOCOL_MODES,
    PROTOCOLS,
    REPORTS,
    keys_need_keypad,
)
from termctl.tty.state.settings import Settings
from termctl.tty.system.signals import Deferred, signal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from typing_extensions import Self

    from termctl.tty.state import Change
    from termctl.tty.state.emulator_modes import Values

# st ignores the `?`, and reads the query as "restore the cursor". So we first send `CSI ? s`, which st reads
# as "save the cursor". Other terminals read it as "save these modes" with an empty list.
KITTY_QUERY = b"\x1b[?s\x1b[?u"


class Console:
    """Reads keys and changes modes. It owns the stack's device, and undoes every change on any way out.

    A method that takes a `layer` makes a change that ends with that layer. With none, it lasts until `close`.
    """

    def __init__(self, stack: ModeStack, decoder: Decoder) -> None:
        self.stack = stack
        self.device = stack.device
        self.entry = stack.entry
        self.encoding = decoder.encoding
        self.keys_need_keypad = keys_need_keypad(self.entry)
        self.reader = Reader(stack, decoder)
        self.unread: list[Event] = []  # after the end: events that were read, but never returned
        self._decoder = decoder
        self._has_keys_from_before_keypad = False
        self._has_drained = False
        stack.drain, stack.after_end = self._drain_late_reports, self.after_end
        self._follow_modes()

    def __enter__(self) -> Self:
        handlers.register(self.stack)
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        try:
            self.finish_key()
        finally:
            self.stack.close()

    def outer(self) -> driver_modes.Outer | None:
        """Return the driver settings of the hold or the `-- CMD` that we run inside, if any."""
        return self.stack.outer()

    # Changing modes

    def reading(self, *, lf_is_enter: bool = False) -> Reading:
        """Return a `with` block for one read. It gives a layer, which is removed when the block ends."""
        return Reading(self, lf_is_enter)

    def change(self, change: Change, layer: Layer | None = None) -> None:
        with self.stack.lock:
            if layer is None:
                self.stack.change(change)
            else:
                self.stack.change(
                    lambda state: signal_keys.with_suspend_key_taken(change(state), self.device), layer
                )
            self._follow_modes()

    def remove(self, layer: Layer) -> None:
        with self.stack.lock:
            self.stack.remove(layer)
            if layer.expects_reports:
                self._drop_late_reports()
                self._stop_for_late_suspend_key()
            if self.stack.phase != IDLE:
                self._follow_modes()

    def change_driver(self, mode: Callable[[Settings], Settings], layer: Layer | None = None) -> None:
        self.change(lambda state: state.with_driver(mode(state.driver)), layer)

    def set_modes(self, values: Values, layer: Layer | None = None) -> None:
        """Set modes of the emulator."""
        self.change(lambda state: state.with_modes(values), layer)

    def keypad(self, on: bool, layer: Layer | None = None) -> None:
        with self.stack.lock:
            if self.stack.wanted.emulator.get(KEYPAD) != on:
                self._has_keys_from_before_keypad = self.device.has_input()
            self.set_modes({KEYPAD: on}, layer)

    def protocol(self, name: str, layer: Layer | None = None) -> str:
        """Ask for a key protocol, or with auto for the best. Return which."""
        if name not in PROTOCOL_CHOICES:
            raise UsageError(f"unknown protocol {quoted(name)}; use {', '.join(PROTOCOL_CHOICES)}")
        if layer is None:  # a lasting protocol replaces the previous one
            self.change(lambda state: state.with_modes_of(self.stack.original, PROTOCOL_MODES))
        if name == "auto":
            name = best_protocol([] if self.entry.name == "dumb" else self.ask(KITTY_QUERY))
        if name != "legacy":
            self.ask_for_reports(lambda state: state.with_protocol(*PROTOCOLS[name]), layer)
        return name

    def report(self, name: str, on: bool, layer: Layer | None = None) -> None:
        """Turn mouse, paste or focus reports on, or take our request for them back."""
        if on:
            self.ask_for_reports(lambda state: state.with_modes(REPORTS[name]), layer)
        else:
            self.change(lambda state: state.with_modes_of(self.stack.original, REPORTS[name]), layer)

    def ask_for_reports(self, change: Change, layer: Layer | None = None) -> None:
        """Make a change that has the terminal send things of its own, which must be drained afterwards."""
        with self.stack.lock, Deferred():
            self.stack.begin()
            if change(self.stack.wanted) != self.stack.wanted:
                (layer or self.stack).expects_reports = True
            self.change(change, layer)

    def _follow_modes(self) -> None:
        """Tell the decoder which modes the keys come in."""
        stack = self.stack
        state = State(self.device.settings()) if stack.phase == IDLE else stack.wanted
        self.settings = state.driver
        self._has_signals = self.settings.has("ISIG")
        keypad = None if self._has_keys_from_before_keypad else state.emulator.get(KEYPAD)
        reads = [layer for layer in stack.layers if isinstance(layer, Reading)]
        self._decoder.configure(
            keypad=None if keypad is None else bool(keypad),
            erase=self.settings.character("erase"),
            lf_is_enter=self.settings.has("ICRNL") or bool(reads and reads[-1].lf_is_enter),
        )

    # Reading

    def take_unread(self) -> list[Event]:
        events = self.unread + self.reader.take_unread()
        self.unread.clear()
        return events

    def has_input(self) -> bool:
        return self.reader.has_unread() or self.device.has_input()

    def discard_input(self) -> None:
        with self.stack.lock:
            self.device.require_foreground()
            self.device.discard_input()
            self.reader.take_unread()

    def finish_key(self) -> None:
        """Read the key that has begun, if any, to its end."""
        try:
            if (
                self._decoder.unfinished
                and self.device.control is not None
                and not self.device.is_background()
            ):
                self.reader.finish()
        except TerminalError:
            pass  # it has hung up

    def ask(
        self, queries: bytes, *, patience: float = PATIENCE, insists: bool = False, screens: int = 0
    ) -> list[ReplyEvent]:
        """Send queries, and return their replies. Keys typed meanwhile are kept for the next read.

        See `Replies.ask` for the arguments.
        """
        with self.stack.lock, Deferred(), self.listening():  # ending now would leave the answers to the shell
            return self.reader.ask(queries, patience=patience, insists=insists, screens=screens)

    def listening(self) -> Listening:
        """Return a `with` block in which input can be read at once, and is not echoed."""
        return Listening(self.stack)

    def read_event(self, timeout: float | None, watched: Sequence[int] = ()) -> Event | None:
        """As `Reader.next_event`, but send the signal for a key like Ctrl-C if the driver did not."""
        while True:
            self._prepare_to_read()
            event = self.reader.next_event(timeout, watched)
            if not (event and self._acts_as_signal(event)):
                return event

    def poll_event(self) -> Event | None:
        """As `read_event`, with no wait at all: not for the rest of a key, and not for another thread."""
        lock = self.stack.lock
        if not lock.acquire(blocking=False):
            return None
        try:
            self.stack.check()
            while not self.stack.is_away:
                self._prepare_to_read()
                event = self.reader.poll()
                if not (event and self._acts_as_signal(event)):
                    return event
            return None
        finally:
            lock.release()

    def _prepare_to_read(self) -> None:
        self.device.require_open()
        if self._has_keys_from_before_keypad and not self.device.has_input():
            self._has_keys_from_before_keypad = False
            self._follow_modes()

    def take_suspend_key(self, layer: Layer) -> None:
        """Read Ctrl-Z as a key while `layer` lasts. `change` already does this for its layer."""
        stack = self.stack
        if not stack.lock.acquire(blocking=False):  # an event loop must not wait for another thread
            return
        try:
            if stack.is_active and signal_keys.must_take_suspend_key(stack.wanted, self.device):
                self.change(lambda state: state, layer)
        finally:
            stack.lock.release()

    def _signal_for(self, event: Event) -> int | None:
        return signal_keys.signal_for(event, self.settings, self.stack) if self._has_signals else None

    def _acts_as_signal(self, event: Event) -> bool:
        """Send the signal of a key that the driver did not act on. Tell whether the event was such a key."""
        number = self._signal_for(event)
        if number is not None:
            signal_keys.send(number, self.device)
        return number is not None

    # Late reports

    def _drain_late_reports(self) -> None:
        """Take in the reports that were on their way when they were turned off."""
        # A signal may have come in the middle of a feed, so the usual decoder is left alone.
        self.reader.ask(
            b"", Decoder(self.entry, encoding=self.encoding, erase=self.settings.character("erase"))
        )
        self._has_drained = True

    def _drop_late_reports(self) -> None:
        """Drop the reports from the unread events, and keep what the user typed."""
        self.reader.put_back([event for event in self.reader.take_unread() if is_typed(event)])

    def _stop_for_late_suspend_key(self) -> None:
        """Stop if Ctrl-Z is among the unread keys. The driver did not act on it while we drained reports."""
        events = self.reader.take_unread()
        others = [event for event in events if self._signal_for(event) != signal.SIGTSTP]
        self.reader.put_back(others)
        if len(others) < len(events):
            signal_keys.send(signal.SIGTSTP, self.device)

    def after_end(self) -> None:
        if self._has_drained:
            self._drop_late_reports()
        self._has_drained = False
        self.unread += self.reader.take_unread()


class Reading(Layer):
    """The layer of one read. It is removed when its `with` block ends."""

    def __init__(self, console: Console, lf_is_enter: bool) -> None:
        super().__init__()
        self.lf_is_enter = lf_is_enter  # even where the driver leaves CR alone
        self._console = console

    def __enter__(self) -> Reading:
        return self

    def __exit__(self, *exception: object) -> None:
        if self.changes:
            self._console.remove(self)


class Listening(Layer):
    """The layer of one or more queries."""

    def __init__(self, stack: ModeStack) -> None:
        super().__init__()
        self._stack = stack

    def __enter__(self) -> None:
        try:
            self._stack.change(lambda state: state.with_driver(driver_modes.quiet(state.driver)), self)
        except BaseException:
            self._stack.remove(self)
            raise

    def __exit__(self, *exception: object) -> None:
        self._stack.remove(self)


def best_protocol(replies: list[ReplyEvent]) -> str:
    """Choose by the replies to KITTY_QUERY."""
    if any(reply.kind == "keyboard_flags" for reply in replies):
        return "kitty"
    # Few terminals admit to modifyOtherKeys, and those without it ignore the request.
    return "modify-other-keys" if replies else "legacy"
