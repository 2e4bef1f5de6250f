"""`Terminal`: set a terminal's input modes, read its events and query it, from Python."""

from __future__ import annotations

import os

from termctl.errors import NoTerminalError, UsageError
from termctl.keys.decoder import Decoder
from termctl.keys.events import Event, narrowed
from termctl.keys.prompt import prompt_text
from termctl.terminfo.database import resolve
from termctl.terminfo.entry import Entry
from termctl.tty.reading import queries
from termctl.tty.reading.queries import DEFAULT_TIMEOUT
from termctl.tty.reading.shared_console import SharedConsole
from termctl.tty.restore.stack import ModeStack
from termctl.tty.state import driver_modes
from termctl.tty.state.emulator_modes import KEYPAD, META, REPORTS
from termctl.tty.system.device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import AsyncIterator
    from contextlib import AbstractContextManager
    from typing import IO, Any

    from termctl.keys.events import AnyEvent


class Terminal:
    """A terminal whose input modes you can set, and whose keys you can read.

    Creating one changes no mode. Use it in a `with` block, or call `close`, to undo your changes. termctl
    also undoes them at exit, on a fatal signal, and for as long as the process is stopped.

    Any thread may call any method, but open and close the terminal in the main thread, because only that
    thread can set signal handlers.

    :param tty: The terminal, as a path, a descriptor or a file object. The default is standard input if that
        is a terminal, and otherwise /dev/tty. A descriptor or file that you pass is never closed.
    :param term: The terminal type, such as `xterm-256color`. The default is `$TERM`. If it has no usable
        terminfo entry, termctl gives a `TerminfoWarning` and uses built-in xterm keys.
    :param encoding: The encoding of the terminal's text. The default is the locale's.
    :param guardian: Whether the first change of a mode starts a guardian process, which restores the terminal
        if this process dies without doing so, as after `kill -9`.
    :raises TerminalError: If there is no terminal, or `tty` cannot be opened or is not a terminal.
    :raises UsageError: If the encoding is unknown.
    """

    def __init__(
        self,
        tty: str | os.PathLike[str] | int | IO[Any] | None = None,
        *,
        term: str | Entry | None = None,
        encoding: str | None = None,
        guardian: bool = True,
    ) -> None:
        entry = resolve(term)
        if tty is not None and not isinstance(tty, str | int | os.PathLike):
            tty = tty.fileno()
        try:
            self._device = Device.open(tty)
        except NoTerminalError:
            raise NoTerminalError(
                "there is no terminal here; run in one, or name one: Terminal(path)"
            ) from None
        stack = ModeStack(self._device, entry, is_guarded=guardian)
        self._console = SharedConsole(stack, Decoder(entry, encoding=encoding))
        # Leaving raw mode restores flags from `_start`. If the terminal is already raw and an outer termctl
        # command is running, use the settings that the outermost command found.
        found, outer = self._console.settings, stack.outer()
        self._start = outer.first if outer and driver_modes.is_fully_raw(found) else found
        self._delay: float | None = None
        self.unread: list[Event] = self._console.unread
        """After `close`: the events that termctl had read from the terminal but not yet returned."""

    def __enter__(self) -> Terminal:
        self._console.__enter__()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Undo every mode change, and close termctl's descriptors for the terminal.

        Events that were read but not yet returned are then in `unread`. A read that is waiting in another
        thread raises `TerminalError`.
        """
        self._console.close()

    def released(self) -> AbstractContextManager[None]:
        """Restore the terminal for the length of a `with` block, so that `input()` or a child can use it.

        Your modes are set again when the block ends. Inside it, changing a mode, making a query or reading
        raises `TerminalError`. A `next_event`, or a `read_event` in another thread, waits instead.

        :return: A context manager.
        :raises TerminalError: On entering the block, if the terminal is closed or has hung up.
        """
        return self._console.released()

    def fileno(self) -> int:
        """Return the descriptor that termctl reads from, for use with `select`.

        termctl may hold events that it has already read. So call `read_event(0)` until it returns None before
        you wait on the descriptor.

        :return: The descriptor, or -1 after `close`.
        """
        return self._device.input

    def size(self) -> tuple[int, int]:
        """Return the terminal's size according to the tty driver. See also `query_size`.

        :return: `(rows, columns)`. A number that the driver does not know is 0.
        """
        return self._device.size()

    # The driver's modes

    def cbreak(self) -> None:
        """Enter cbreak mode, in which each key can be read as soon as it is typed.

        Ctrl-C still interrupts, and Ctrl-S still pauses output. This ends raw mode and half-delay mode. It
        does not turn echo off: call `noecho` for that.

        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        self._console.change_driver(lambda settings: driver_modes.cbreak(settings, self._start))

    def nocbreak(self) -> None:
        """Make the tty driver deliver input a line at a time. This also ends half-delay mode.

        To leave raw mode, call `noraw`, which also restores the signal keys.

        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        self._console.change_driver(driver_modes.nohalfdelay)

    def raw(self) -> None:
        """Enter raw mode, in which each key can be read at once and unchanged.

        Ctrl-C, Ctrl-Z and Ctrl-S arrive as ordinary keys. Echo and output processing stay as they are.

        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        self._console.change_driver(driver_modes.raw)

    def noraw(self) -> None:
        """Leave raw mode, and make the tty driver deliver input a line at a time.

        The signal keys, flow control and input translation go back to how they were when the terminal was
        opened. If it was already raw then, they get their usual settings.

        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        self._console.change_driver(lambda settings: driver_modes.noraw(settings, self._start))

    def halfdelay(self, tenths: int) -> None:
        """Enter cbreak mode, and make `read_event` return None if no key arrives in time.

        This limit overrides the `timeout` and `nodelay` methods, but not the argument of `read_event`.

        :param tenths: The time to wait, from 1 to 255 tenths of a second.
        :raises UsageError: If `tenths` is not an integer in that range.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        self._console.change_driver(lambda settings: driver_modes.halfdelay(settings, tenths, self._start))

    def echo(self, on: bool = True) -> None:
        """Choose whether the tty driver shows characters as they are typed.

        :param on: True shows them, and False hides them.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        self._console.change_driver(lambda settings: driver_modes.echo(settings, on))

    def noecho(self) -> None:
        """Stop the tty driver from showing typed characters. This is `echo(False)`.

        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        self.echo(False)

    def nl(self, on: bool = True) -> None:
        """Choose whether the tty driver turns a typed carriage return into a newline.

        :param on: True translates it, so that Enter and Ctrl-J are both read as `enter`. False keeps them
            apart.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        self._console.change_driver(lambda settings: driver_modes.nl(settings, on))

    def nonl(self) -> None:
        """Stop the tty driver from turning a carriage return into a newline. This is `nl(False)`.

        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        self.nl(False)

    def qiflush(self, on: bool = True) -> None:
        """Choose whether the signal keys, such as Ctrl-C, discard the tty driver's queued input and output.

        `intrflush` is another name for this method.

        :param on: True discards the queues, and False keeps them.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        self._console.change_driver(lambda settings: driver_modes.qiflush(settings, on))

    def noqiflush(self) -> None:
        """Keep queued input and output when a signal key is pressed. This is `qiflush(False)`.

        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        self.qiflush(False)

    intrflush = qiflush

    def is_cbreak(self) -> bool:
        """Tell whether the tty driver delivers each key as soon as it is typed.

        :return: True in cbreak, half-delay and raw mode.
        :raises TerminalError: If the terminal is closed or has hung up.
        """
        return not self._device.settings().has("ICANON")

    def is_raw(self) -> bool:
        """Tell whether the tty driver is in raw mode.

        :return: True if it delivers each key at once and the signal keys, such as Ctrl-C, are off.
        :raises TerminalError: If the terminal is closed or has hung up.
        """
        return driver_modes.line_mode(self._device.settings()) == "raw"

    def is_echo(self) -> bool:
        """Tell whether the tty driver shows characters as they are typed.

        :return: True if its ECHO flag is on.
        :raises TerminalError: If the terminal is closed or has hung up.
        """
        return self._device.settings().has("ECHO")

    def is_nl(self) -> bool:
        """Tell whether the tty driver turns a typed carriage return into a newline.

        :return: True if its ICRNL flag is on.
        :raises TerminalError: If the terminal is closed or has hung up.
        """
        return self._device.settings().has("ICRNL")

    # The emulator's modes

    def keypad(self, on: bool = True) -> None:
        """Switch the terminal's keypad mode, in which cursor and keypad keys send what terminfo lists.

        Unlike curses, `read_event` recognises the cursor keys whether this mode is on or off.

        :param on: True turns the mode on, and False turns it off.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        with self._console.sending_anyway({KEYPAD: on}):
            self._console.keypad(bool(on))

    def meta(self, on: bool = True) -> None:
        """Choose whether input keeps all eight bits of each byte.

        This also switches the terminal's meta mode, if its terminfo entry has one.

        :param on: True keeps eight bits. False makes the tty driver clear the top bit, which garbles
            non-ASCII text.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        self._console.change_driver(lambda settings: driver_modes.meta(settings, on))
        with self._console.sending_anyway({META: on}):
            self._console.set_modes({META: bool(on)})

    def protocol(self, name: str) -> str:
        """Ask the terminal to use a keyboard protocol, in place of any that you asked for before.

        The newer protocols can tell more keys apart, such as Ctrl-I and Tab.

        :param name: `legacy`, `kitty`, `kitty-all` or `modify-other-keys`. `auto` queries the terminal and
            chooses as `query_protocol` does.
        :return: The name of the protocol that was requested. A terminal that lacks it ignores the request.
        :raises UsageError: If the name is none of these.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        return self._console.protocol(name)

    def mouse(self, on: bool = True) -> None:
        """Ask the terminal to report mouse buttons, the wheel and drags. Each is read as a `MouseEvent`.

        :param on: True asks for the reports. False returns them to how termctl found them.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        self._report("mouse", on)

    def paste(self, on: bool = True) -> None:
        """Ask the terminal to mark pasted text, so that a paste is read as one `PasteEvent`.

        :param on: True asks for the reports. False returns them to how termctl found them.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        self._report("paste", on)

    def focus(self, on: bool = True) -> None:
        """Ask the terminal to report changes of focus. They are read as `focus_in` and `focus_out` events.

        :param on: True asks for the reports. False returns them to how termctl found them.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        self._report("focus", on)

    def _report(self, name: str, on: bool) -> None:
        with self._console.sending_anyway(REPORTS[name]):
            self._console.report(name, on)

    # Reading

    def timeout(self, milliseconds: int) -> None:
        """Set how long `read_event` waits when it is called with no timeout of its own.

        :param milliseconds: The time to wait. 0 does not wait, and a negative number waits without limit,
            which is the default.
        """
        self._delay = None if milliseconds < 0 else milliseconds / 1000

    def nodelay(self, on: bool = True) -> None:
        """Choose whether `read_event` waits at all. This replaces the setting made by `timeout`.

        :param on: True makes it return None at once if no input is waiting. False makes it wait without
            limit.
        """
        self.timeout(0 if on else -1)

    def notimeout(self, on: bool = True) -> None:
        """Choose how long a read waits for the rest of an escape sequence.

        :param on: True waits without limit, so Escape is not returned until more input follows it. False, the
            default, gives up after a delay: see `set_escdelay`.
        """
        self._console.reader.notimeout = on

    def set_escdelay(self, milliseconds: int) -> None:
        """Set how long a read waits after an Escape byte before it reports the Escape key.

        The wait is needed because keys such as the arrows send sequences that start with the same byte.

        :param milliseconds: The time to wait.
        :raises UsageError: If the time is negative.
        """
        if milliseconds < 0:
            raise UsageError(f"the Escape delay is 0 or more milliseconds, not {milliseconds}")
        self._console.reader.escape_delay = milliseconds

    def get_escdelay(self) -> int:
        """Return how long a read waits after an Escape byte before it reports the Escape key.

        :return: The time in milliseconds. It starts as `$ESCDELAY` if that is set, and otherwise as 25, or
            100 over ssh.
        """
        return self._console.reader.escape_delay

    def flushinp(self) -> None:
        """Discard all input that has been typed but not yet returned by a read.

        :raises TerminalError: If the terminal is closed or has hung up, or this process is in the background.
        """
        self._console.discard_input()

    def read_event(self, timeout: float | None = None) -> AnyEvent | None:
        """Wait for the next event: a key, a paste, a resize or a report from the terminal.

        Call `cbreak` or `raw` first, or the tty driver holds keys back until Enter. Once the first byte of a
        key has arrived, the read waits for the rest, even past the timeout.

        :param timeout: The most seconds to wait. None uses the limit set by `halfdelay`, or else by `timeout`
            or `nodelay`. If none was set, it waits without limit.
        :return: The event, or None if the time runs out.
        :raises TerminalError: If the terminal is closed or hangs up, this thread has released it, or it
            cannot be read from the background.
        """
        if timeout is None:
            timeout = driver_modes.halfdelay_seconds(self._console.settings) or self._delay
        return narrowed(self._console.in_turn(timeout, self._console.read_one_event, None))

    async def next_event(self) -> AnyEvent:
        """Wait for the next event without blocking the asyncio event loop.

        It has no timeout, so use `asyncio.wait_for` if you need one. Cancelling it loses no input.

        :return: The event.
        :raises TerminalError: If the terminal is closed or has hung up.
        """
        from termctl.tty.reading.awaiting import next_event

        return await next_event(self._console)  # type: ignore[return-value]

    async def events(self) -> AsyncIterator[AnyEvent]:
        """Iterate over events with `async for`. Each one comes from `next_event`.

        :return: An asynchronous iterator that never ends by itself.
        :raises TerminalError: If the terminal is closed or has hung up.
        """
        while True:
            yield await self.next_event()

    def read_line(
        self,
        prompt: str = "",
        *,
        value: str = "",
        default: str | None = None,
        mask: str | None = None,
        hidden: bool = False,
        timeout: float | None = None,
        max_length: int | None = None,
    ) -> str | None:
        """Read a line that the user can edit.

        This works in any mode. It sets the modes that editing needs, and restores yours afterwards.

        :param prompt: The text to show before the line. Colour and style sequences work, and other control
            sequences are shown as text.
        :param value: The text that the line starts with, for the user to edit.
        :param default: The result if the user enters an empty line or the time runs out.
        :param mask: One character to show in place of each character typed, such as `*`.
        :param hidden: True shows nothing of what is typed. It overrides `mask`.
        :param timeout: The most seconds to wait for the whole line. None waits without limit.
        :param max_length: The most characters to accept, from 1 to 1,000,000. None means 1,000,000.
        :return: The line, without its line ending. None if the user presses Escape, or Ctrl-D on an empty
            line, or if the time runs out and there is no `default`.
        :raises UsageError: If `mask` is not one printable character, `max_length` is out of range, or `value`
            is longer than `max_length`.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        from termctl.tty.reading.line_request import LineRequest

        request = LineRequest(
            prompt_text(prompt),
            value=value,
            default=default,
            mask=mask,
            hidden=hidden,
            timeout=timeout,
            max_length=max_length,
        )
        return self._console.in_turn(timeout, lambda left: request.within(left).read(self._console), default)

    # Queries

    def query_cursor(self, timeout: float = DEFAULT_TIMEOUT) -> tuple[int, int] | None:
        """Ask the terminal where its cursor is.

        As with every query, keys typed during the wait are kept for the next read.

        :param timeout: The most seconds to wait for a terminal that stays silent.
        :return: `(row, column)`, counted from 1, or None if the terminal does not answer.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        return queries.cursor(self._console, timeout)

    def query_size(self, timeout: float = DEFAULT_TIMEOUT) -> tuple[int, int] | None:
        """Return the terminal's size, asking the terminal itself if the tty driver does not know it.

        :param timeout: The most seconds to wait for a terminal that stays silent.
        :return: `(rows, columns)`, or None if the driver does not know and the terminal does not answer.
        :raises TerminalError: If the terminal has to be asked and cannot be used.
        """
        return queries.size(self._console, timeout)

    def query_background(self, timeout: float = DEFAULT_TIMEOUT) -> str | None:
        """Ask the terminal for its background colour.

        :param timeout: The most seconds to wait for a terminal that stays silent.
        :return: A colour such as `#1e1e2e`, or None if the terminal does not answer.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        return queries.background(self._console, timeout)

    def query_foreground(self, timeout: float = DEFAULT_TIMEOUT) -> str | None:
        """Ask the terminal for its default text colour.

        :param timeout: The most seconds to wait for a terminal that stays silent.
        :return: A colour such as `#cdd6f4`, or None if the terminal does not answer.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        return queries.foreground(self._console, timeout)

    def query_theme(self, timeout: float = DEFAULT_TIMEOUT) -> str | None:
        """Find out whether the terminal's background is dark or light.

        This asks the terminal for its background colour. If there is no answer, it uses `$COLORFGBG`.

        :param timeout: The most seconds to wait for a terminal that stays silent.
        :return: `"dark"` or `"light"`, or None if neither source says.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        answer = queries.theme(self._console, timeout)
        return answer[0] if answer else None

    def query_name(self, timeout: float = DEFAULT_TIMEOUT) -> str | None:
        """Ask the terminal emulator for its name.

        :param timeout: The most seconds to wait for a terminal that stays silent.
        :return: The name, usually with a version, such as `tmux 3.4`. None if the terminal does not answer.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        return queries.name(self._console, timeout)

    def query_protocol(self, timeout: float = DEFAULT_TIMEOUT) -> str:
        """Find the best keyboard protocol for this terminal, without turning it on.

        :param timeout: The most seconds to wait for a terminal that stays silent.
        :return: `"kitty"` if the terminal supports that protocol, `"modify-other-keys"` if it answers but
            does not, and `"legacy"` if it does not answer at all.
        :raises TerminalError: If the terminal is closed, released or hung up, or this process is in the
            background.
        """
        return queries.protocol(self._console, timeout)
