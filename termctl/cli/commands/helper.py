"""The process behind `hold`: it keeps the modes, and reads a key whenever its script asks.

It stays in the script's job, so that it may read the terminal, and stops and goes on with the script.
"""

from __future__ import annotations

import os
import time

from termctl.cli.commands import typeahead
from termctl.cli.commands.common import load_entry
from termctl.cli.commands.read_key import KeyRequest
from termctl.cli.commands.session import Setup, switches_held_on
from termctl.cli.parsing import matcher, options
from termctl.cli.parsing.spec import Call
from termctl.cli.shell.channel import INTERRUPTED, RUN_IT_YOURSELF, Channel, Request
from termctl.cli.views import output
from termctl.cli.views.printer import Printer
from termctl.errors import Interrupted, TermctlError, TerminalError, quoted
from termctl.keys.events import Event
from termctl.terminfo import database
from termctl.tty import processes, signals, switches, system
from termctl.tty.console import Console
from termctl.tty.device import Device, wait
from termctl.tty.hold_record import HoldRecord
from termctl.tty.signals import signal

_MAX_REMEMBERED_CALLS = 64
_AWAKE_SECONDS = 0.001
_ENDINGS = (["release"], ["give-back"])
# A script may trap these and go on, and so must we.
_INTERRUPTS = (signal.SIGINT, signal.SIGQUIT)
_SCRIPTS_OWN = (signal.SIGUSR1, signal.SIGUSR2)


class _Cancelled(Exception):
    """A read must end with no key. `end` is what its caller is told."""

    def __init__(self, end: int | str) -> None:
        self.end = end


def start_helper(call: Call, folder: str) -> int:
    """Leave a helper behind for our parent, the script, and return once it holds the terminal."""
    owner = os.getppid()
    device = Device.open(call.get(options.TTY))
    device.require_foreground()
    is_ready, say_ready = os.pipe()
    if os.fork():
        os.close(say_ready)
        return 0 if os.read(is_ready, 1) else 3
    system.close_all_but([0, 1, 2, device.input, device.output, say_ready])
    helper = _Helper(call, device, folder, owner)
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
    return 0


class _Helper:
    def __init__(self, call: Call, device: Device, folder: str, owner: int) -> None:
        self._call = call
        self._folder = folder
        self._owner = owner
        term = call.get(options.TERM)
        entry = load_entry(term) if call.get(options.KEYPAD) else database.load_or_builtin(term)
        self._console = Console(
            device,
            entry,
            encoding=output.ENCODING,
            whole=True,
            already_on=switches_held_on(device),
            folder=folder,
        )
        self._environment = os.environ.get("TERM", ""), os.environ.get("ESCDELAY", "")
        self._is_holding = False
        self._key_requests: dict[tuple[str, ...], tuple[KeyRequest, Printer]] = {}
        self._endings: list[Request] = []
        self._interrupts, self._tell_interrupt = os.pipe()

    def begin(self) -> None:
        os.umask(0o077)
        for number in _INTERRUPTS:
            signal.signal(number, lambda *_: os.write(self._tell_interrupt, b"!"))
        for number in _SCRIPTS_OWN:
            signal.signal(number, signal.SIG_IGN)
        console = self._console
        with signals.Deferred():
            try:
                self._channel = Channel(self._folder)
            except OSError as error:
                cause = f"cannot make FIFOs in {quoted(self._folder)}: {error.strerror}"
                raise TerminalError(f"{cause}; set TMPDIR to a local folder") from None
            setup = Setup(self._call, "raw" if self._call.get(options.RAW) else "cbreak")
            setup.enter_modes(console, needs_keypad=switches.keys_need_keypad(console.entry))
            protocol = setup.enter_reports(console)
            self._call = self._call.with_value(options.PROTOCOL, protocol)  # `auto` is asked once
            console.keep_switches()
            self._is_holding = True
            HoldRecord.of(console.device, console.lease.plan(), [*console.already_on]).write(self._folder)
        self._owner_gone = processes.exit_notice(self._owner)

    def serve(self) -> None:
        while True:
            while self._endings:
                request = self._endings.pop(0)
                is_final = request.arguments == ["release"]
                self._channel.answer(request, 0, errors=self._give_back(is_final))
                if is_final:
                    return
            ready = self._wait()
            if self._owner_gone in ready:
                self._console.lease.end(settle=False)  # an answer would go to the shell's prompt
                return
            if self._interrupts in ready:
                os.read(self._interrupts, 512)
            if requests := self._receive(ready):
                self._send_elsewhere(requests[1:])  # they must not wait behind a read
                self._carry_out(requests[0])

    def close(self) -> None:
        self._console.close()

    def _give_back(self, is_final: bool) -> bytes:
        """Restore the whole state, and return a message about any keys that this took from the terminal."""
        console = self._console
        self._is_holding = False
        with signals.Deferred():
            console.lease.end(keep_folder=not is_final)
            if not is_final and not console.device.is_background():
                console.change(lambda settings: settings)  # to undo what the script's EXIT trap changes
        names = " ".join(event.name for event in console.take_unread() if event.raw)
        return output.message(f"typed, and not read before the hold ended: {names}") if names else b""

    def _wait(self) -> list[int]:
        """While keys are waiting, the next request is about to come, and waking takes longer than serving."""
        watched = self._watched()
        if self._console.device.has_input():
            end = time.monotonic() + _AWAKE_SECONDS
            while time.monotonic() < end:
                if ready := wait(watched, 0):
                    return ready
                os.sched_yield()
        return self._console.lease.wait(watched, None)

    def _watched(self) -> list[int]:
        return [self._owner_gone, self._interrupts, *self._channel.descriptors()]

    def _receive(self, ready: list[int]) -> list[Request]:
        """Return the new requests, but for those that end the hold."""
        requests = self._channel.receive(ready)
        if self._channel.undelivered:
            self._console.reader.put_back(self._channel.undelivered)
            self._channel.undelivered.clear()
        self._endings += [request for request in requests if request.arguments in _ENDINGS]
        return [request for request in requests if request.arguments not in _ENDINGS]

    def _send_elsewhere(self, requests: list[Request]) -> None:
        for request in requests:
            self._channel.answer(request, RUN_IT_YOURSELF)

    def _carry_out(self, request: Request) -> None:
        try:
            if request.arguments == ["nudge"]:
                os.kill(self._owner, signal.SIGURG)
                self._channel.answer(request, 0)
            elif not self._is_holding or (request.term, request.escape_delay) != self._environment:
                self._channel.answer(request, RUN_IT_YOURSELF)
            elif key_request := self._key_request(tuple(request.arguments)):
                self._read_key(request, *key_request)
            else:
                self._channel.answer(request, self._flush_or_check(request.arguments))
        except _Cancelled as cancelled:
            self._channel.answer(request, cancelled.end)
        except TermctlError as error:
            self._channel.answer(request, error.status, errors=output.message(str(error)))

    def _own_call(self, arguments: list[str]) -> Call | None:
        """Return the call, if it is valid and for this terminal."""
        call = matcher.match(arguments)
        if call and all(call.get(option) in (None, self._call.get(option)) for option in options.GLOBAL):
            return call
        return None

    def _flush_or_check(self, arguments: list[str]) -> int | str:
        call = self._own_call(arguments)
        if call and call.command.name == "flush":
            self._console.discard_input()
            return 0
        if call and typeahead.is_plain_check(call):
            return 0 if self._console.reader.has_unread() else typeahead.check(self._console.device)
        return RUN_IT_YOURSELF

    def _key_request(self, arguments: tuple[str, ...]) -> tuple[KeyRequest, Printer] | None:
        if arguments in self._key_requests:
            return self._key_requests[arguments]
        call = self._own_call(list(arguments))
        if call is None or call.command.name != "read-key":
            return None
        entry = self._console.entry
        request = KeyRequest(call.with_defaults(self._call), entry)
        # The table depends on the caller's output, and a missing entry needs its warning.
        if request.printing.format == "table" or (entry.problem and not request.needs_only_names):
            return None
        if len(self._key_requests) == _MAX_REMEMBERED_CALLS:
            self._key_requests.clear()
        self._key_requests[arguments] = request, request.printing.printer(entry)
        return self._key_requests[arguments]

    def _read_key(self, request: Request, key_request: KeyRequest, printer: Printer) -> None:
        console = self._console
        before = console.device.settings()
        try:
            event = key_request.read(console, lambda timeout: self._next_event(request, timeout))
            console.reader.finish()
        finally:
            console.rewind(before)
        unread = console.take_unread()
        events = key_request.answer(event, unread) or key_request.fallback()
        text = b"".join(map(printer.encoded, events))
        taken = [event, *unread] if event else unread
        self._channel.answer(request, 0 if events else 1, output=text, keys=taken)

    def _next_event(self, request: Request, timeout: float | None) -> Event | None:
        deadline = None if timeout is None else time.monotonic() + timeout
        while True:
            try:
                return self._console.read_event(timeout, self._watched())
            except Interrupted as interrupted:
                ready = interrupted.ready
            self._send_elsewhere(self._receive(ready))
            if request.is_abandoned or self._owner_gone in ready or self._endings:
                raise _Cancelled(128 + signal.SIGTERM)
            if self._interrupts in ready:
                raise _Cancelled(INTERRUPTED)
            if deadline is not None:
                timeout = max(deadline - time.monotonic(), 0)
