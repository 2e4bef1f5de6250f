"""Carry out the steps, each at the right moment, and note what goes wrong on the way."""

import signal
from collections.abc import Callable, Sequence

from termctl.keys import names
from termctl.keys.encoder import bytes_sent
from termctl.keys.kitty_encoding import ALL_KEYS
from termctl.terminfo.entry import Entry
from termctl.trace.observer import Observer
from termctl.trace.program import Program
from termctl.trace.steps import Press, Signal, Step, Type, WaitFor
from termctl.trace.transcript import Transcript

PATIENCE_SECONDS = 10  # for a program that is busy, or that goes on waiting after the last step
_QUIET_SECONDS = 0.3
_SILENT_START_SECONDS = 1.5  # a program that has shown no sign of life may still be loading
_ANIMATED_SECONDS = 1  # between two keys, for a program that is never quiet
_RESUME_SECONDS = 2  # of quiet, after which its modes are not coming back
_SUSPEND_STEPS = (Press(("z", names.CTRL)), Signal(signal.SIGTSTP))


def describe_modes(modes: dict[str, str]) -> str:
    return ", ".join(
        f"changes to {value}" if name == "driver" else f"{name} {value}" for name, value in modes.items()
    )


class StepRunner:
    """It plays the user, and the user's shell when the program stops. Times are seconds since the start.

    The program is killed after `timeout` seconds, or with none after `default_timeout`. In a run that
    `is_unattended`, nobody else can press a key. Then with no `timeout`, the program is also killed if it is
    still waiting long after the last step.
    """

    def __init__(
        self,
        steps: Sequence[Step],
        entry: Entry,
        encoding: str,
        observer: Observer,
        *,
        timeout: float | None = None,
        default_timeout: float | None = None,
        is_unattended: bool = False,
    ) -> None:
        self.steps = list(steps)
        self.failures: list[str] = []
        self.warnings: list[str] = []
        self.has_killed = False
        self.transcript = Transcript()
        self._entry = entry
        self._encoding = encoding
        self._observer = observer
        self.plays_the_shell = is_unattended or bool(steps)
        self._gives_up = is_unattended and bool(steps) and timeout is None
        self._timeout = timeout if timeout is not None else default_timeout
        self._steps_done = 0
        self._last_step_time = 0.0
        self._quiet_since = _SILENT_START_SECONDS
        self._stopped_at: float | None = None
        self._continued_at: float | None = None  # set until its modes are back
        self._has_stopped = False
        self._modes_at_last_step: dict[str, str] = {}

    def begin(self, program: Program, type_bytes: Callable[[bytes], None]) -> None:
        self._program = program
        self._type_bytes = type_bytes

    @property
    def has_stopped_program(self) -> bool:
        """Whether the program is stopped, and it is for us to continue it."""
        return self._stopped_at is not None

    # What the relay tells us

    def note_activity(self, now: float) -> None:
        self._quiet_since = now

    def note_output(self, now: float, output: bytes) -> None:
        self.transcript.add(output, is_searched=isinstance(self._next_step(), WaitFor))
        while isinstance(step := self._next_step(), WaitFor) and self.transcript.find(
            self._encoded(step.text)
        ):
            self._steps_done += 1
            self._last_step_time = now

    def note_stop(self, now: float) -> None:
        self._stopped_at = self._quiet_since = now
        self._has_stopped = True

    def advance(self, now: float) -> None:
        """Do whatever is due."""
        step = self._next_step()
        if self.has_killed:
            return
        if self._timeout is not None and now >= self._timeout:
            self._kill(f"timed out after {self._timeout:g} s, {self._what_was_awaited()}")
        elif self._stopped_at is not None:
            self._continue_when_quiet(now, self._stopped_at)
        elif self._continued_at is not None:
            self._look_for_modes(now, self._continued_at)
        elif step is None:
            if self._gives_up and now - self._quiet_since > PATIENCE_SECONDS:
                self._kill("the program was still waiting after the last step; add the key that quits it")
        elif not isinstance(step, WaitFor) and self._is_ready(now):
            self._take(step, now)

    def finish(self, *, was_interrupted: bool) -> None:
        """The program has ended, and all of its output has been noted."""
        if self.has_killed:
            return
        done, spare = self.steps[: self._steps_done], range(self._steps_done, len(self.steps))
        if not self._has_stopped and {*done} & {*_SUSPEND_STEPS}:
            self.warnings.append("the program did not stop for Ctrl-Z, so stopping was not checked")
        # Only keys may be left over, and only once the program has been seen to run.
        needed = [index for index in spare if not done or isinstance(self.steps[index], WaitFor | Signal)]
        if was_interrupted:
            self.failures.append("termctl was sent a signal, which cut the run short")
        elif spare and self._continued_at is not None and self._modes_at_last_step:
            self.failures.append(f"the program stopped{self._after_step()}, and ended after fg")
        elif needed:
            outcome = "was met" if isinstance(self.steps[needed[0]], WaitFor) else "was carried out"
            self.failures.append(f"the program ended before {self._name(needed[0])} {outcome}")
        elif spare:
            self.warnings.append(
                f"the program had ended, so {self._name(spare[0])} and any later keys were skipped"
            )

    # Steps

    def _next_step(self) -> Step | None:
        return self.steps[self._steps_done] if self._steps_done < len(self.steps) else None

    def _name(self, index: int) -> str:
        return f"step {index + 1} ({self.steps[index]})"

    def _encoded(self, text: str) -> bytes:
        return text.encode(self._encoding, "surrogateescape")

    def _is_quiet(self, now: float, seconds: float = _QUIET_SECONDS) -> bool:
        """On a busy machine, a program that writes nothing may only be waiting for its turn."""
        silence = now - self._quiet_since
        return silence >= PATIENCE_SECONDS or (silence >= seconds and not self._program.is_busy())

    def _is_ready(self, now: float) -> bool:
        are_waits = [isinstance(step, WaitFor) for step in self.steps[: self._steps_done]]
        since_last_step = now - self._last_step_time
        is_overdue = since_last_step >= _ANIMATED_SECONDS
        if are_waits and are_waits[-1]:
            # It may not be reading yet, and many programs miss a signal that comes just before they do.
            return is_overdue or not self._program.is_busy()
        if self._is_quiet(now):
            return True
        # Once it is known to be running, a program that draws all the time need only have read the last key.
        is_drawing = now - self._quiet_since < _QUIET_SECONDS
        has_read = not self._program.device.bytes_waiting() or since_last_step >= PATIENCE_SECONDS
        return any(are_waits) and is_drawing and is_overdue and has_read

    def _take(self, step: Type | Press | Signal, now: float) -> None:
        self._modes_at_last_step = self._observer.input_modes()
        if isinstance(step, Signal):
            self._program.send(step.number)
        else:
            if not self._observer.has_changed_a_mode and self._is_first_key():
                self.warnings.append(
                    f"{self._name(self._steps_done)} was sent before the program had changed any mode; "
                    "if that was too soon, wait for a text that it shows later, with --wait-for"
                )
            self._type_bytes(self._key(step.chord) if isinstance(step, Press) else self._text(step.text))
        self.transcript.start_again()
        self._steps_done += 1
        self._last_step_time = self._quiet_since = now

    def _is_first_key(self) -> bool:
        return not any(isinstance(step, Type | Press) for step in self.steps[: self._steps_done])

    def _key(self, chord: names.Chord) -> bytes:
        state = self._observer.state
        return bytes_sent(self._entry, chord, state.has_cursor_keypad, state.kitty_flags, state.modify_level)

    def _text(self, text: str) -> bytes:
        text = text.replace("\n", "\r")  # which is what Enter sends
        if not self._observer.state.kitty_flags & ALL_KEYS:
            return self._encoded(text)
        chords = (
            names.control_chord(ord(one)) if one < " " else (names.character_key(one), 0) for one in text
        )
        return b"".join(map(self._key, chords))

    def _what_was_awaited(self) -> str:
        step = self._next_step()
        if step is None:
            return "before the program had ended; add the key that quits it"
        name = self._name(self._steps_done)
        if isinstance(step, WaitFor):
            return f"before {name} was met"
        return f"before the program was quiet for {name}; put --wait-for before that step"

    def _kill(self, reason: str) -> None:
        self.failures.append(reason)
        self.has_killed = True
        self._program.kill_all()

    # Ctrl-Z

    def _continue_when_quiet(self, now: float, stopped_at: float) -> None:
        """Another process of its job may still be tidying up."""
        if not self._is_quiet(now) and now - stopped_at < PATIENCE_SECONDS:
            return
        was_sigstop = self.steps[: self._steps_done][-1:] == [Signal(signal.SIGSTOP)]
        if not was_sigstop:  # no program can catch that one
            self._judge_stop()
        self._program.reset_driver()
        self._observer.go_on(now, self._program.device.settings())
        self._program.go_on(in_foreground=True)
        self._stopped_at = None
        self._continued_at = self._quiet_since = now

    def _judge_stop(self) -> None:
        self._observer.device_faults = self._program.device_faults()
        left = self._observer.left_behind()
        message = f"the program stopped{self._after_step()} and left behind: {describe_modes(left)}"
        if left == {"flow-control": "off"}:  # prompt_toolkit does this, and it harms no shell
            self.warnings.append(message)
        elif left:
            self.failures.append(message)

    def _look_for_modes(self, now: float, continued_at: float) -> None:
        modes = self._observer.input_modes()
        missing = {
            name: value for name, value in self._modes_at_last_step.items() if modes.get(name) != value
        }
        if missing and not self._is_quiet(now, _RESUME_SECONDS) and now - continued_at < PATIENCE_SECONDS:
            return
        self._continued_at = None
        self._last_step_time = self._quiet_since = now
        if missing:  # it would not get the keys that follow
            stop = f"the program stopped{self._after_step()}"
            self._kill(f"{stop}, and after fg did not set again: {describe_modes(missing)}")

    def _after_step(self) -> str:
        sent = [index for index in range(self._steps_done) if not isinstance(self.steps[index], WaitFor)]
        return f" at {self._name(sent[-1])}" if sent else ""
