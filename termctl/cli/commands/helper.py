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
from termctl.cli.shell.channel import INTERRUPTED, RUN_IT_YOURSELF, SLOT_NAMES, Request, Slot
from termctl.cli.views import output
from termctl.cli.views.printer import Printer
from termctl.errors import Interrupted, TermctlError, TerminalError, quoted
from termctl.keys.events import Event
from termctl.terminfo import database
from termctl.tty import processes, signals, switches, system
from termctl.tty.console import Console
from termctl.tty.device import Device
from termctl.tty.hold_record import HoldRecord
from termctl.tty.signals import signal

_MAX_REMEMBERED_CALLS = 64
_ENDINGS = (["release"], ["give-back"])
# A script may trap these and go on, and so must we.
_INTERRUPTS = (signal.SIGINT, signal.SIGQUIT)
_SCRIPTS_OWN = (signal.SIGUSR1, signal.SIGUSR2)


class _Cancelled(Exception):
    """A read must end with no key. Its caller is told `end`, unless that is None because it has gone."""

    def __init__(self, end: int | str | None) -> None:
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
        self._is_holding = False
        self._slots: dict[int, Slot] = {}
        self._last_taken: dict[Slot, list[Event]] = {}
        self._key_requests: dict[tuple[str, ...], tuple[KeyRequest, Printer]] = {}
        self._endings: list[tuple[Slot, Request]] = []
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
                os.mkdir(self._folder, 0o700)
                slots = [Slot(self._folder, name) for name in SLOT_NAMES]
            except OSError as error:
                cause = f"cannot make FIFOs in {quoted(self._folder)}: {error.strerror}"
                raise TerminalError(f"{cause}; set TMPDIR to a local folder") from None
            self._slots = {slot.fd: slot for slot in slots}
            setup = Setup(self._call, "raw" if self._call.get(options.RAW) else "cbreak")
            setup.enter_modes(console, needs_keypad=switches.keys_need_keypad(console.entry))
            protocol = setup.enter_reports(console)
            self._call = self._call.with_value(options.PROTOCOL, protocol)  # `auto` is asked once
            console.keep_switches()
            self._is_holding = True
            HoldRecord.of(console.device, console.lease.plan(), [*console.already_on]).write(self._folder)
        self._owner_gone = processes.exit_notice(self._owner)
        self._watched = [self._owner_gone, self._interrupts, *self._slots]

    def serve(self) -> None:
        while True:
            if self._endings:
                slot, request = self._endings.pop(0)
                is_final = request.arguments == ["release"]
                slot.answer(0, errors=self._give_back(is_final))
                if is_final:
                    return
            ready = self._console.lease.wait(self._watched, None)
            if self._owner_gone in ready:
                self._console.lease.end(settle=False)  # an answer would go to the shell's prompt
                return
            if self._interrupts in ready:
                os.read(self._interrupts, 512)
            if requests := self._receive(ready):
                self._send_elsewhere(requests[1:])  # they must not wait behind a read
                self._carry_out(*requests[0])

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

    def _receive(self, ready: list[int], current: Slot | None = None) -> list[tuple[Slot, Request]]:
        """Return the new requests, but for those that end the hold, and free the slots that are done with."""
        requests = []
        is_abandoned = False
        for slot in [self._slots[fd] for fd in ready if fd in self._slots]:
            try:
                request = slot.receive()
            except EOFError:
                taken = self._last_taken.pop(slot, [])
                if slot.free():
                    self._console.reader.put_back(taken)
                is_abandoned |= slot is current
                continue
            if request and request.arguments in _ENDINGS:
                self._endings.append((slot, request))
            elif request:
                requests.append((slot, request))
        if is_abandoned:
            self._send_elsewhere(requests)
            raise _Cancelled(None)
        return requests

    def _send_elsewhere(self, requests: list[tuple[Slot, Request]]) -> None:
        for slot, _ in requests:
            slot.answer(RUN_IT_YOURSELF)

    def _carry_out(self, slot: Slot, request: Request) -> None:
        try:
            end, text = self._answer_to(slot, request)
        except _Cancelled as cancelled:
            if cancelled.end is not None:
                slot.answer(cancelled.end)
        except TermctlError as error:
            slot.answer(error.status, errors=output.message(str(error)))
        else:
            slot.answer(end, text)

    def _answer_to(self, slot: Slot, request: Request) -> tuple[int | str, bytes]:
        if request.arguments == ["nudge"]:
            os.kill(self._owner, signal.SIGURG)
            return 0, b""
        own_environment = os.environ.get("TERM", ""), os.environ.get("ESCDELAY", "")
        if not self._is_holding or (request.term, request.escape_delay) != own_environment:
            return RUN_IT_YOURSELF, b""
        words = tuple(request.arguments)
        if words in self._key_requests:
            return self._read_key(slot, *self._key_requests[words])

        call = matcher.match(request.arguments)
        if call is None or any(call.get(one) not in (None, self._call.get(one)) for one in options.GLOBAL):
            return RUN_IT_YOURSELF, b""
        if call.command.name == "flush":
            self._console.discard_input()
            return 0, b""
        if call.command.name == "typeahead-test":
            if not typeahead.is_plain_check(call):
                return RUN_IT_YOURSELF, b""
            return 0 if self._console.reader.has_unread() else typeahead.check(self._console.device), b""
        key_request = KeyRequest(call.with_defaults(self._call))
        needs_warning = self._console.entry.problem and not key_request.needs_only_names
        if key_request.printing.format == "table" or needs_warning:
            return RUN_IT_YOURSELF, b""
        if len(self._key_requests) == _MAX_REMEMBERED_CALLS:
            self._key_requests.clear()
        self._key_requests[words] = key_request, key_request.printing.printer(self._console.entry)
        return self._read_key(slot, *self._key_requests[words])

    def _read_key(self, slot: Slot, request: KeyRequest, printer: Printer) -> tuple[int, bytes]:
        console = self._console
        before = console.device.settings()
        try:
            event = request.read(console, lambda timeout: self._next_event(slot, timeout))
            console.reader.finish()
        finally:
            console.rewind(before)
        unread = console.take_unread()
        self._last_taken[slot] = [event, *unread] if event else unread
        events = request.answer(event, unread) or request.fallback(console.entry)
        return 0 if events else 1, b"".join(map(printer.encoded, events))

    def _next_event(self, slot: Slot, timeout: float | None) -> Event | None:
        deadline = None if timeout is None else time.monotonic() + timeout
        while True:
            try:
                return self._console.read_event(timeout, self._watched)
            except Interrupted as interrupted:
                self._attend_to(interrupted.ready, slot)
            if deadline is not None:
                timeout = max(deadline - time.monotonic(), 0)

    def _attend_to(self, ready: list[int], current: Slot) -> None:
        """Deal with what has come up in the middle of a read."""
        self._send_elsewhere(self._receive(ready, current))
        if self._owner_gone in ready or self._endings:
            raise _Cancelled(128 + signal.SIGTERM)
        if self._interrupts in ready:
            raise _Cancelled(INTERRUPTED)
