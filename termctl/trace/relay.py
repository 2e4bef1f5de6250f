"""Pass bytes between a program on a pty of its own and its terminal, and let an observer see them."""

import signal
import time
from collections.abc import Callable
from dataclasses import dataclass

from termctl.errors import TerminalError
from termctl.trace.observer import Observer
from termctl.trace.output_parser import Output, Query
from termctl.trace.step_runner import StepRunner
from termctl.trace.terminals import RealTerminal, StandInTerminal
from termctl.tty.restore import handlers
from termctl.tty.system import signals
from termctl.tty.system.device import wait

LOOK_SECONDS = 0.02  # between two looks at the driver, when nothing passes
_DRAIN_SECONDS = 1
_MOST_UNSENT = 4096  # past this, a program that reads no answers gets no more


@dataclass(frozen=True)
class Outcome:
    status: int  # negative for a signal
    left: dict[str, str]


class Relay:
    """`tick` is called with the time on each turn."""

    def __init__(
        self,
        terminal: RealTerminal | StandInTerminal,
        observer: Observer,
        runner: StepRunner,
        *,
        tick: Callable[[float], None] = lambda time: None,
        typed_ahead: bytes = b"",
    ) -> None:
        self._terminal = terminal
        self._observer = observer
        self._runner = runner
        self._tick = tick
        self._unsent = typed_ahead
        self._is_hung_up = self._was_interrupted = self._must_stop_too = False
        self._own_signals: list[int] = []  # those that we sent to our job, and that the program has had

    def run(self, command: list[str]) -> Outcome:
        self._start = time.monotonic()
        # A Ctrl-C that the program outlives must not end us in its place, so the terminal goes back in here.
        self._waker = signals.waker()
        with self._terminal, signals.Collected() as self._arrived:
            self._program = program = self._terminal.start(command)
            self._observer.begin(program.first_settings, program.device.size())
            self._runner.begin(program, self._type)
            while program.status is None:
                self._turn()
            return self._finish(program.status)

    def _now(self) -> float:
        return time.monotonic() - self._start

    def _turn(self) -> None:
        program = self._program
        while self._arrived:
            self._take_signal(self._arrived.pop(0))
        readers = [program.news, self._waker.fd]
        if not self._is_hung_up:
            keyboard = self._terminal.keyboard()
            readers += [program.master] if self._unsent else [program.master, *keyboard]
            if program.is_in_background and keyboard and not self._runner.has_stopped_program:
                program.go_on(in_foreground=True)  # `fg` sends no signal to a job that is running
        ready = wait(readers, LOOK_SECONDS)
        if self._waker.fd in ready:
            self._waker.clear()
        try:
            if not self._is_hung_up:
                self._transfer(ready)
        except TerminalError:
            self._hang_up()
        if program.news in ready and (number := program.take_news()):
            self._stop(number)
        now = self._now()
        if program.status is None:
            self._runner.advance(now)
        self._observer.tick(now)
        self._tick(now)

    def _transfer(self, ready: list[int]) -> None:
        self._look()
        if self._program.master in ready:
            self._pass_output()
        typed = self._terminal.read(ready)
        if typed and self._program.is_in_foreground():
            self._own_signals += self._terminal.signal_our_job(typed, self._observer.settings)
        self._type(typed)

    def _look(self) -> None:
        if self._observer.driver(self._now(), settings := self._program.device.settings()):
            self._runner.note_activity(self._now())
            self._terminal.follow_driver(settings)

    def _pass_output(self) -> bool:
        data = self._program.read()
        if not data:
            return False
        now = self._now()
        self._runner.note_activity(now)
        pieces, queries = [], []
        for request in self._observer.output(now, data):
            if isinstance(request, Output):
                pieces.append(request.data)
            elif isinstance(request, Query):
                queries.append(request)
                if len(self._unsent) < _MOST_UNSENT:
                    self._type(self._terminal.answer(request, self._observer.state))
        self._terminal.show(data, queries)
        self._runner.note_output(now, b"".join(pieces))
        return True

    def _type(self, data: bytes) -> None:
        self._unsent += data
        if self._unsent and not self._is_hung_up:
            self._unsent = self._unsent[self._program.write(self._unsent) :]
        if data:
            self._observer.input(self._now(), data)

    def _take_signal(self, number: int) -> None:
        if number in self._own_signals:
            self._own_signals.remove(number)
        elif number == signal.SIGWINCH:
            self._resize()
        elif number == signal.SIGCONT:
            self._go_on()
        elif number != signal.SIGCHLD:
            self._was_interrupted |= number in signals.FATAL
            self._must_stop_too |= number in signals.STOPS
            self._program.send(number, whole_job=number in signals.STOPS)

    def _resize(self) -> None:
        if not self._is_hung_up and (size := self._terminal.pass_size_on(self._program)):
            self._observer.resize(self._now(), *size)

    def _stop(self, number: int) -> None:
        """The program has stopped. If the user did that, the shell must see us stop too."""
        self._drain()
        self._observer.stop(self._now())
        if not self._is_hung_up and not self._must_stop_too and self._runner.plays_the_shell:
            self._runner.note_stop(self._now())
            return
        self._must_stop_too = False
        if not self._is_hung_up:
            self._program.reset_driver()
        handlers.stop(number, whole_job=self._terminal.is_ours())
        self._observer.go_on(self._now(), self._program.first_settings)
        # In an orphaned group there was no stop, and no `fg` will come.
        if signal.SIGCONT not in self._arrived:
            self._go_on()

    def _go_on(self) -> None:
        is_in_foreground = self._terminal.resume()
        self._resize()
        if self._program.is_in_background:
            self._program.go_on(in_foreground=is_in_foreground)
        else:
            self._program.send(signal.SIGCONT, whole_job=True)

    def _drain(self) -> None:
        deadline = self._now() + _DRAIN_SECONDS  # something that it started may write for ever
        try:
            while not self._is_hung_up and self._pass_output() and self._now() < deadline:
                pass
            if not self._is_hung_up:
                self._look()
                self._observer.device_faults = self._program.device_faults()
        except TerminalError:
            self._hang_up()

    def _hang_up(self) -> None:
        self._is_hung_up = True
        self._program.hang_up()

    def _finish(self, status: int) -> Outcome:
        self._drain()
        self._runner.finish(was_interrupted=self._was_interrupted)
        unread = b"" if self._is_hung_up else self._program.take_unread() + self._unsent
        self._program.close()
        unread += self._terminal.give_back(self._observer.state)
        return Outcome(status, self._observer.end(self._now(), status, unread))
