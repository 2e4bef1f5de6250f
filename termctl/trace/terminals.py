"""The two terminals that a traced program can have: the user's, or a stand-in. They have the same methods."""

import os
import re
import stat
from collections.abc import Callable

from termctl.errors import TerminalError
from termctl.terminfo.entry import Entry
from termctl.trace import stand_in
from termctl.trace.emulator_state import EmulatorState
from termctl.trace.output_parser import Query
from termctl.trace.program import Program
from termctl.tty.reading.console import Console
from termctl.tty.state import driver_modes
from termctl.tty.state.settings import IEXTEN_ACTS_ON_SINGLE_KEYS, Settings
from termctl.tty.system import signals

_READ_SIZE = 4096
_REPORTS = {"protocol", "mouse", "focus", "theme-reports", "resize-reports", "win32-input"}
STDIN, STDOUT, STDERR = 0, 1, 2


def streams_of_a_check() -> list[int]:
    """Return the standard streams to connect to the pty. An input that is a pipe or a file is left alone."""
    has_own_input = not stat.S_ISCHR(os.fstat(STDIN).st_mode)
    return [STDOUT, STDERR] if has_own_input else [STDIN, STDOUT, STDERR]


class RealTerminal:
    """`streams` are the standard streams that the program has on its pty. The others stay its own."""

    def __init__(
        self, console: Console, streams: list[int], prepare: Callable[[], None] = lambda: None
    ) -> None:
        self._prepare = prepare
        self._console = console
        self._device = console.device
        self._streams = streams
        self._is_shared = stat.S_ISFIFO(os.fstat(STDOUT).st_mode)  # the rest of a pipeline writes to it too
        self._is_quoting = False  # the last key was Ctrl-V

    def __enter__(self) -> None:
        self._found = self._device.settings()
        # The program's own pty does all that the driver would.
        self._console.change_driver(
            lambda settings: driver_modes.raw(settings).turn("ECHO ECHONL OPOST IUCLC", False)
        )
        self.follow_driver(self._found)

    def __exit__(self, *exception: object) -> None:
        self._console.stack.end()

    def start(self, command: list[str]) -> Program:
        program = Program(command, self._found, self._device.window(), self._streams, self._prepare)
        self._console.stack.expect_leftovers(of_a_crash=True)  # if we are killed
        return program

    def follow_driver(self, settings: Settings) -> None:
        """The rest of a pipeline needs its newlines turned into CR LF, for as long as the program's are."""
        if self._is_shared and not self._console.stack.is_away:
            self._console.change_driver(lambda ours: ours.copy_flags("OPOST", settings))

    def keyboard(self) -> list[int]:
        """Return the descriptor to wait on, unless another job has the terminal."""
        self._console.stack.check()
        return [] if self._console.stack.is_away else [self._device.input]

    def read(self, ready: list[int]) -> bytes:
        data = self._device.read(_READ_SIZE) if self._device.input in ready else None
        if data == b"":
            self._device.require_connected()
        return data or b""

    def show(self, data: bytes, queries: list[Query]) -> None:
        self._device.write(data)

    def answer(self, query: Query, state: EmulatorState) -> bytes:
        return b""  # it answers by itself

    def is_ours(self) -> bool:
        return self._device.foreground_group() == os.getpgrp()

    def signal_our_job(self, typed: bytes, settings: Settings) -> list[int]:
        """Without us, Ctrl-C would also reach the script or the pipeline that the program is a part of.

        Return the signals that were sent. `settings` are the program's.
        """
        unquoted = self._without_quoted_keys(typed, settings)
        numbers: list[int] = [
            signals.SIGNAL_KEYS[name]
            for name in ("intr", "quit")
            if (byte := settings.character(name))
            and byte in unquoted
            and settings.has("ISIG")
            and self.is_ours()
        ]
        for number in numbers:
            os.kill(0, number)
        return numbers

    def _without_quoted_keys(self, typed: bytes, settings: Settings) -> bytes:
        """After Ctrl-V, the driver takes the next byte as text."""
        quote = settings.character("lnext")
        can_quote = settings.has("IEXTEN") and (settings.has("ICANON") or IEXTEN_ACTS_ON_SINGLE_KEYS)
        if not (quote and can_quote):
            self._is_quoting = False
            return typed
        quoted_key = re.escape(bytes([quote])) + b"."
        unquoted = re.sub(quoted_key, b"", typed[self._is_quoting :], flags=re.DOTALL)
        self._is_quoting = unquoted.endswith(bytes([quote]))
        return unquoted

    def pass_size_on(self, program: Program) -> tuple[int, int] | None:
        """Return the size, if it is new."""
        size = self._device.size()
        if size == program.device.size() or not any(size):
            return None
        program.set_window(self._device.window())
        return size

    def resume(self) -> bool:
        """Go on after a stop. Tell whether that is in the foreground."""
        self._console.stack.resume()
        return not self._console.stack.is_away

    def give_back(self, state: EmulatorState) -> bytes:
        """Undo what the program left in the emulator. Return the keys that were among its last reports."""
        console = self._console
        try:
            self._device.write(state.undo(console.entry), urgent=True)
            if _REPORTS & set(state.left_behind()) and not console.stack.is_away:
                console.ask(b"")
        except TerminalError:
            pass  # it has hung up
        console.stack.expect_leftovers(of_a_crash=False)
        console.stack.end()
        return b"".join(event.raw for event in console.take_unread())


class StandInTerminal:
    """We answer the program's queries, and its output goes to `copy`.

    If the copy `may_be_shown` on a real terminal, it has no queries, and ends with all modes off.
    """

    def __init__(
        self, entry: Entry, streams: list[int], copy: Callable[[bytes], None], *, may_be_shown: bool
    ) -> None:
        self._entry = entry
        self._streams = streams
        self._copy = copy
        self._may_be_shown = may_be_shown

    def __enter__(self) -> None:
        """There is nothing to take over."""

    def __exit__(self, *exception: object) -> None:
        """There is nothing to give back."""

    def start(self, command: list[str]) -> Program:
        return Program(
            command,
            None,
            stand_in.WINDOW,
            self._streams,
            lambda: stand_in.prepare_child(self._entry.name),
            (),
        )

    def follow_driver(self, settings: Settings) -> None:
        """There is no other driver."""

    def keyboard(self) -> list[int]:
        return []

    def read(self, ready: list[int]) -> bytes:
        return b""

    def show(self, data: bytes, queries: list[Query]) -> None:
        for query in queries if self._may_be_shown else []:
            data = data.replace(query.raw, b"", 1)
        self._copy(data)

    def answer(self, query: Query, state: EmulatorState) -> bytes:
        return stand_in.answer(query, state)

    def is_ours(self) -> bool:
        return False

    def signal_our_job(self, typed: bytes, settings: Settings) -> list[int]:
        return []

    def pass_size_on(self, program: Program) -> tuple[int, int] | None:
        return None

    def resume(self) -> bool:
        return True

    def give_back(self, state: EmulatorState) -> bytes:
        if self._may_be_shown:
            self._copy(state.undo(self._entry))
        return b""
