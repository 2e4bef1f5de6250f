"""The process behind `hold`: it keeps the modes, and serves its script's requests.

It stays in the script's job, so that it may read the terminal, and stops and goes on with the script.
"""

from __future__ import annotations

import os
import time

from termctl.cli.hold import ending
from termctl.cli.hold.answer import Answer
from termctl.cli.hold.channel import INTERRUPTED, RUN_IT_YOURSELF, Channel, Request
from termctl.cli.hold.console import HeldConsole
from termctl.cli.parsing import matcher, options
from termctl.cli.parsing.setup import setup_of
from termctl.cli.parsing.spec import Call
from termctl.cli.views import output
from termctl.errors import Interrupted, TermctlError, TerminalError, quoted
from termctl.keys.events import Event
from termctl.terminfo import database
from termctl.tty import system
from termctl.tty.restore.publishing import Publisher
from termctl.tty.restore.stack import LENT, ModeStack
from termctl.tty.system import processes, signals
from termctl.tty.system.device import Device
from termctl.tty.system.signals import signal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    Errand = Callable[[HeldConsole], Answer]

_MAX_REMEMBERED_CALLS = 64
_NUDGE_SECONDS = 0.05
_ENDINGS = (":release", ":give-back")
_INTERRUPTS = (signal.SIGINT, signal.SIGQUIT)


class _Cancelled(Exception):
    """A read must end with no key. `answer` is what its caller is told."""

    def __init__(self, answer: Answer | bytes) -> None:
        self.answer = answer


class _Wait:
    """A request that is being served."""

    def __init__(self, request: Request, interrupt_count: int, needs_nudges: bool) -> None:
        self.request = request
        self.interrupt_count = interrupt_count
        self.needs_nudges = needs_nudges


def start_helper(call: Call, owner: int, folder_stem: str) -> str | None:
    """Leave a helper behind for the process `owner`. Return its folder once it holds the terminal."""
    device = Device.open(call.get(options.TTY))
    device.require_foreground()
    is_ready, say_ready = os.pipe()
    if helper_pid := os.fork():
        os.close(say_ready)
        return f"{folder_stem}-{helper_pid}" if os.read(is_ready, 1) else None
    system.close_all_but([0, 1, 2, device.input, device.output, say_ready])
    helper = _Helper(call, device, f"{folder_stem}-{os.getpid()}", owner)
    try:
        helper.begin()
        # Whoever reads the script's output must not wait for us.
        nowhere = os.open(os.devnull, os.O_RDWR)
        for fd in (0, 1, 2):
            os.dup2(nowhere, fd)
        os.chdir("/")
        os.write(say_ready, b"!")
        os.close(say_ready)
        helper.serve()
    finally:
        helper.close()
    return None


class _Helper:
    def __init__(self, call: Call, device: Device, folder: str, owner: int) -> None:
        self._call = call
        self._folder = folder
        self._owner = owner
        entry = database.load_or_builtin(call.get(options.TERM))
        if entry.problem and call.get(options.KEYPAD):
            output.tell(database.fallback_warning(entry))
        self._stack = ModeStack(device, entry, restores_all=True)
        self._publisher = Publisher(self._stack, folder, is_hold=True)
        self._console = HeldConsole(self._stack, self._next_event)
        self._environment = os.environ.get("TERM", ""), os.environ.get("ESCDELAY", "")
        self._began = device.settings()
        self._has_given_back = False
        self._is_owner_gone = False
        self._errands: dict[tuple[str, ...], tuple[Errand, bool] | None] = {}
        self._endings: list[Request] = []
        self._waits: list[_Wait] = []  # a trap that runs during one request may make another
        self._interrupts, self._tell_interrupt = os.pipe()
        self._interrupt_count = 0

    def begin(self) -> None:
        os.umask(0o077)
        # A script may trap any of these and go on, and so must we. If it dies, we see that.
        for number in signals.FATAL:
            signal.signal(number, self._note_interrupt if number in _INTERRUPTS else signal.SIG_IGN)
        console = self._console
        with signals.Deferred():
            try:
                self._publisher.make_folder()
                self._channel = Channel(self._folder)
            except OSError as error:
                cause = f"cannot make FIFOs in {quoted(self._folder)}: {error.strerror}"
                raise TerminalError(f"{cause}; set TMPDIR to a local folder") from None
            setup = setup_of(self._call, "raw" if self._call.get(options.RAW) else "cbreak")
            setup.enter_modes(console, needs_keypad=console.keys_need_keypad)
            protocol = setup.enter_reports(console)
            self._call = self._call.with_value(options.PROTOCOL, protocol)  # `auto` is asked once
            self._held = console.settings
            console.note_held_mode()
            self._publisher.publish()
        self._owner_gone = processes.exit_notice(self._owner)

    def serve(self) -> None:
        while not self._is_owner_gone:
            while self._endings:
                request = self._endings.pop(0)
                is_final = request.arguments == [":release"]
                self._channel.answer(request, Answer(errors=self._give_back(is_final)))
                if is_final:
                    return
            self._attend(self._stack.wait(self._watched(), None))
        self._restore(drains=False)  # an answer would go to the shell's prompt

    def close(self) -> None:
        try:
            self._console.close()
        finally:
            self._publisher.remove_folder()

    def _note_interrupt(self, *details: object) -> None:
        os.write(self._tell_interrupt, b"!")

    def _is_away(self) -> bool:
        return self._has_given_back or self._stack.phase == LENT

    def _restore(self, *, drains: bool = True) -> None:
        rule = ending.after_exit_trap if self._has_given_back else ending.final_settings
        try:
            self._stack.return_to(rule(self._began, self._held, self._stack.device.settings()))
        except TerminalError:
            pass  # it has hung up
        self._stack.end(drains=drains)

    def _give_back(self, is_final: bool) -> bytes:
        """Restore the terminal, and return a message about any keys that have left it."""
        console = self._console
        with signals.Deferred():
            self._restore()
            self._has_given_back = True
            if is_final:
                self._publisher.remove_folder()
            else:
                self._watch_exit_trap()
        names = " ".join(event.name for event in console.take_unread() if event.raw)
        return output.message(f"typed, and not read before the hold ended: {names}") if names else b""

    def _watch_exit_trap(self) -> None:
        """Begin again with no modes, so that what the script's own EXIT trap sets can be undone too."""
        try:
            if not self._stack.device.is_background():
                self._stack.begin()
            self._publisher.publish()
        except TerminalError:
            pass  # it has hung up

    def _watched(self) -> list[int]:
        return [self._owner_gone, self._interrupts, *self._channel.descriptors]

    def _attend(self, ready: list[int]) -> None:
        """See to all that has come, but for the requests that end the hold."""
        if self._owner_gone in ready:
            self._is_owner_gone = True
            return
        if self._interrupts in ready:
            self._interrupt_count += len(os.read(self._interrupts, 512))
        requests = self._channel.receive(ready)
        # A read may wait, so it comes last.
        for request in sorted(requests, key=lambda request: request.arguments[0].startswith("read-")):
            if request.arguments[0] in _ENDINGS:
                self._endings.append(request)
            else:
                self._take_back_undelivered()
                self._channel.answer(request, self._answer_to(request))
        self._take_back_undelivered()

    def _take_back_undelivered(self) -> None:
        if self._channel.undelivered:
            self._console.reader.put_back(self._channel.undelivered)
            self._channel.undelivered.clear()

    def _answer_to(self, request: Request) -> Answer | bytes:
        try:
            if request.arguments[0].startswith(":"):
                return self._housekeeping(*request.arguments)
            if self._is_away() or (request.term, request.escape_delay) != self._environment:
                return RUN_IT_YOURSELF
            if self._publisher.has_inner():
                return RUN_IT_YOURSELF  # the terminal is in modes that are not ours, and must stay so
            return self._run_errand(request)
        except _Cancelled as cancelled:
            return cancelled.answer
        except TermctlError as error:
            return Answer(error.status, errors=output.message(str(error)))

    def _housekeeping(self, name: str, listing: str = "") -> Answer:
        if name == ":traps":
            from termctl.cli.hold.traps import read_listing

            return Answer(variables={name: os.fsencode(text) for name, text in read_listing(listing).items()})
        if not self._has_given_back:
            if name == ":lend":
                self._stack.lend()
            else:
                self._stack.reclaim()
            self._publisher.publish()
        return Answer()

    def _run_errand(self, request: Request) -> Answer | bytes:
        arguments = tuple(request.arguments)
        if arguments not in self._errands:
            if len(self._errands) == _MAX_REMEMBERED_CALLS:
                self._errands.clear()
            self._errands[arguments] = self._prepare(request.arguments)
        prepared = self._errands[arguments]
        if prepared is None:
            return RUN_IT_YOURSELF
        errand, sets_variables = prepared
        self._waits.append(_Wait(request, self._interrupt_count, sets_variables))
        try:
            return errand(self._console)
        finally:
            self._waits.pop()

    def _prepare(self, arguments: list[str]) -> tuple[Errand, bool] | None:
        """Return None unless the call is valid, is for this terminal, and is one that we can serve."""
        call = matcher.match(arguments)
        if call is None or call.command.serve is None:
            return None
        if any(call.get(option) not in (None, self._call.get(option)) for option in options.GLOBAL):
            return None
        errand = call.command.serve(call.with_defaults(self._call), self._console.entry)
        return errand and (errand, call.first_given(options.VARIABLES) is not None)

    def _next_event(self, timeout: float | None) -> Event | None:
        wait = self._waits[-1]
        deadline = None if timeout is None else time.monotonic() + timeout
        while True:
            if wait.needs_nudges and (timeout is None or timeout > _NUDGE_SECONDS):
                timeout = _NUDGE_SECONDS
            if event := self._read_or_attend(timeout):
                return event
            if wait.request.is_abandoned or self._is_owner_gone or self._endings:
                raise _Cancelled(Answer(128 + signal.SIGTERM))
            if wait.interrupt_count != self._interrupt_count:
                raise _Cancelled(INTERRUPTED)
            timeout = None if deadline is None else deadline - time.monotonic()
            if timeout is not None and timeout <= 0:
                return None
            if wait.needs_nudges:
                wait.request.slot.nudge()

    def _read_or_attend(self, timeout: float | None) -> Event | None:
        try:
            return self._console.read_directly(timeout, self._watched())
        except Interrupted as interrupted:
            self._attend(interrupted.ready)
            return None
