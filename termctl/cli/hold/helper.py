"""The process behind `hold`: it keeps the modes, and serves its script's requests.

It stays in the script's job, so that it may read the terminal, and stops and goes on with the script.
"""

from __future__ import annotations

import fcntl  # noqa: F401  # a later import could fail for lack of descriptors
import os
import stat
import time

from termctl.cli.hold import ending, traps
from termctl.cli.hold.answer import INTERRUPTED, RUN_IT_YOURSELF, Answer
from termctl.cli.hold.channel import Channel, Request
from termctl.cli.hold.code import SCRIPTS_OUTPUT, CallingShell
from termctl.cli.hold.console import HeldConsole
from termctl.cli.parsing import matcher, options
from termctl.cli.parsing.setup import setup_of
from termctl.cli.parsing.spec import Call
from termctl.cli.views import output
from termctl.cli.views.lost_keys import lost_keys_message
from termctl.errors import Interrupted, TermctlError, TerminalError, quoted
from termctl.keys.events import Event
from termctl.terminfo import database
from termctl.tty import system
from termctl.tty.restore.publishing import Publisher
from termctl.tty.restore.stack import LENT, STOPPED, ModeStack
from termctl.tty.state.emulator_modes import SCREENS
from termctl.tty.system import processes, signals
from termctl.tty.system.device import Device
from termctl.tty.system.signals import signal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    Handler = Callable[[HeldConsole], Answer]

_MAX_REMEMBERED_CALLS = 64
_NUDGE_SECONDS = 0.05
_ENDINGS = (":release", ":give-back")
_INTERRUPT, _FOLDER_GONE = b"!", b"."  # what the signal handlers write to our own pipe
_INTERRUPTS = (signal.SIGINT, signal.SIGQUIT)


class _Cancelled(Exception):
    """A read must end with no key. `answer` is what its caller is told."""

    def __init__(self, answer: Answer) -> None:
        self.answer = answer


class _Wait:
    """A request that is being served."""

    def __init__(self, request: Request, interrupt_count: int, sets_variables: bool) -> None:
        self.request = request
        self.interrupt_count = interrupt_count
        self.sets_variables = sets_variables  # then the caller is the script itself, whose traps must run
        self.has_asked_for_traps = False


def start_helper(call: Call, shell: CallingShell, folder_stem: str) -> str | None:
    """Leave a helper behind for the shell. Return its folder once it holds the terminal."""
    device = Device.open(call.get(options.TTY))
    device.require_foreground()
    is_ready, say_ready = os.pipe()
    if helper_pid := os.fork():
        os.close(say_ready)
        return f"{folder_stem}-{helper_pid}" if os.read(is_ready, 1) else None
    kept = [0, 1, 2, device.input, device.output, say_ready]
    if shell.is_subshell and stat.S_ISFIFO(os.fstat(SCRIPTS_OUTPUT).st_mode):
        # Some shells run no EXIT trap in a pipeline. But the next command in it waits for this pipe to close.
        kept.append(SCRIPTS_OUTPUT)
    system.close_all_but(kept)
    helper = _Helper(call, device, f"{folder_stem}-{os.getpid()}", shell)
    try:
        helper.begin()
        # The shell waits for the end of our own output.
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
    def __init__(self, call: Call, device: Device, folder: str, shell: CallingShell) -> None:
        self._call = call
        self._folder = folder
        self._shell = shell
        entry = database.load_or_builtin(call.get(options.TERM))
        if entry.problem and call.get(options.KEYPAD):
            output.tell(database.fallback_warning(entry))
        self._stack = ModeStack(device, entry, restores_all=True)
        self._publisher = Publisher(self._stack, folder, is_hold=True)
        self._console = HeldConsole(self._stack, self._next_event)
        self._console.reader.before_waiting = self._wait_for_foreground
        self._environment = os.environ.get("TERM", ""), os.environ.get("ESCDELAY", "")
        self._began = device.settings()
        self._has_given_back = False
        self._is_over = False
        self._prepared_calls: dict[tuple[str, ...], tuple[Handler, bool] | None] = {}
        self._endings: list[Request] = []
        self._waits: list[_Wait] = []  # a trap that runs during one request may make another
        self._interrupts, self._tell_interrupt = os.pipe()
        self._interrupt_count = 0

    def begin(self) -> None:
        os.umask(0o077)
        # A script may trap any of these and go on, and so must we. If it dies, we see that.
        for number in signals.FATAL:
            signal.signal(number, self._note_interrupt if number in _INTERRUPTS else signal.SIG_IGN)
        signal.signal(signal.SIGURG, self._check_folder)
        console = self._console
        with signals.Deferred():
            try:
                self._publisher.make_folder()
                self._channel = Channel(self._folder)
            except OSError as error:
                cause = f"cannot make named pipes in {quoted(self._folder)}: {error.strerror}"
                raise TerminalError(f"{cause}; run the script as: termctl cbreak --no-echo -- CMD") from None
            setup = setup_of(self._call, "raw" if self._call.get(options.RAW) else "cbreak")
            setup.enter_modes(console, needs_keypad=console.keys_need_keypad)
            protocol = setup.enter_reports(console)
            self._call = self._call.with_value(options.PROTOCOL, protocol)  # `auto` is asked once
            self._held = console.settings
            console.note_held_mode()
            self._publisher.publish()
        self._owner_gone = processes.exit_notice(self._shell.process)

    def serve(self) -> None:
        while not self._is_over:
            while self._endings:
                request = self._endings.pop(0)
                is_final = request.arguments == [":release"]
                self._channel.answer(request, Answer.of_message(0, self._give_back(is_final)))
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
        os.write(self._tell_interrupt, _INTERRUPT)

    def _check_folder(self, *details: object) -> None:
        """With no folder nobody can ask us anything, so the hold is over. See `release`."""
        if not os.path.isdir(self._folder):
            os.write(self._tell_interrupt, _FOLDER_GONE)

    def _is_away(self) -> bool:
        return self._has_given_back or self._stack.phase == LENT

    def _choose_final_settings(self) -> None:
        rule = ending.after_exit_trap if self._has_given_back else ending.final_settings
        try:
            self._stack.return_to(rule(self._began, self._held, self._stack.device.settings()))
        except TerminalError:
            pass  # it has hung up

    def _restore(self, *, drains: bool = True) -> None:
        self._choose_final_settings()
        self._stack.end(drains=drains)

    def _give_back(self, is_final: bool) -> bytes:
        """Restore the terminal, and return a message about any keys that we read but never delivered.

        Before the script's own EXIT trap, the alternate screen stays, since the trap may clear it.
        """
        with signals.Deferred():
            if is_final:
                self._restore()
                self._publisher.remove_folder()
            else:
                self._choose_final_settings()
                self._stack.undo_all_but(SCREENS)
                self._publisher.publish()
                self._console.after_end()
            self._has_given_back = True
        return lost_keys_message(self._console.take_unread(), "before the hold ended")

    def _watched(self) -> list[int]:
        return [self._owner_gone, self._interrupts, *self._channel.descriptors]

    def _attend(self, ready: list[int]) -> None:
        """Handle the descriptors that are ready. Requests that end the hold are only queued, for `serve`."""
        if self._owner_gone in ready:
            self._is_over = True
            return
        if self._interrupts in ready:
            news = os.read(self._interrupts, 512)
            self._interrupt_count += news.count(_INTERRUPT)
            self._is_over |= _FOLDER_GONE in news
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

    def _answer_to(self, request: Request) -> Answer:
        try:
            if request.arguments[0].startswith(":"):
                return self._housekeeping(*request.arguments)
            if self._is_away() or (request.term, request.escape_delay) != self._environment:
                return RUN_IT_YOURSELF
            if self._publisher.has_inner():
                return RUN_IT_YOURSELF  # the terminal is in modes that are not ours, and must stay so
            if self._stack.is_active and self._stack.device.is_background():
                return RUN_IT_YOURSELF  # under `set -m`, a job of the script's has the terminal
            return self._run_call(request)
        except _Cancelled as cancelled:
            return cancelled.answer
        except TermctlError as error:
            return Answer.of_message(error.status, output.message(str(error)))

    def _housekeeping(self, name: str, listing: str = "") -> Answer:
        if name == ":traps":
            return traps.without_our_part(listing)
        if not self._has_given_back:
            if name == ":lend":
                self._stack.lend()
            else:
                self._stack.reclaim()
            self._publisher.publish()
        return Answer()

    def _run_call(self, request: Request) -> Answer:
        arguments = tuple(request.arguments)
        if arguments not in self._prepared_calls:
            if len(self._prepared_calls) == _MAX_REMEMBERED_CALLS:
                self._prepared_calls.clear()
            self._prepared_calls[arguments] = self._prepare(request.arguments)
        prepared = self._prepared_calls[arguments]
        if prepared is None:
            return RUN_IT_YOURSELF
        handler, sets_variables = prepared
        if arguments[0] == "query":
            os.environ["COLORFGBG"] = request.colours
        self._wait_for_foreground()
        self._waits.append(_Wait(request, self._interrupt_count, sets_variables))
        try:
            return handler(self._console)
        finally:
            self._waits.pop()

    def _prepare(self, arguments: list[str]) -> tuple[Handler, bool] | None:
        """Return None unless the call is valid, is for this terminal, and is one that we can serve."""
        call = matcher.match(arguments)
        if call is None or call.command.serve is None:
            return None
        if any(call.get(option) not in (None, self._call.get(option)) for option in options.GLOBAL):
            return None
        handler = call.command.serve(call.with_defaults(self._call), self._console.entry)
        return handler and (handler, call.first_given(options.VARIABLES) is not None)

    def _next_event(self, timeout: float | None) -> Event | None:
        wait = self._waits[-1]
        deadline = None if timeout is None else time.monotonic() + timeout
        while True:
            if self._needs_nudges(wait) and (timeout is None or timeout > _NUDGE_SECONDS):
                timeout = _NUDGE_SECONDS
            if event := self._read_or_attend(timeout):
                if event.type == "resize" and wait.sets_variables:
                    wait.request.slot.nudge()
                return event
            if wait.request.is_abandoned or self._is_over or self._endings:
                raise _Cancelled(Answer(128 + signal.SIGTERM))
            if wait.interrupt_count != self._interrupt_count:
                raise _Cancelled(INTERRUPTED)
            timeout = None if deadline is None else deadline - time.monotonic()
            if timeout is not None and timeout <= 0:
                return None
            if self._needs_nudges(wait):
                wait.request.slot.nudge(b"" if wait.has_asked_for_traps else b"traps")
                wait.has_asked_for_traps = True

    def _needs_nudges(self, wait: _Wait) -> bool:
        """Tell whether the shell must be woken now and then, to run a trap that its `read` holds back.

        The first nudge asks it for its traps. Under `set -x`, each nudge would add lines to the trace.
        """
        request, shell = wait.request, self._shell.kind
        if not (wait.sets_variables and traps.may_hold_back(shell)) or request.is_traced:
            return False
        return request.traps is None or traps.holds_back(shell, request.traps)

    def _wait_for_foreground(self) -> None:
        """After `bg`, stop the job until `fg`, as the driver does when the shell's own `read` is used."""
        while self._stack.phase == STOPPED and self._stack.device.is_background():
            if not signals.stop_job_for_terminal():
                return  # no shell is there to continue the job, so the read will fail
        self._stack.check()

    def _read_or_attend(self, timeout: float | None) -> Event | None:
        try:
            return self._console.read_directly(timeout, self._watched())
        except Interrupted as interrupted:
            self._attend(interrupted.ready)
            return None
