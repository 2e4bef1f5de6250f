"""Run a program on a pty of its own, with the user's configuration, and stand in for the user's terminal."""

import os
import re
import shutil
import signal
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from importlib import resources
from pathlib import Path

from termctl.doctor.facts import Facts
from termctl.doctor.programs import isolation
from termctl.doctor.programs.keymap import Keymap, NoAnswer
from termctl.doctor.programs.mirror import Mirror
from termctl.errors import quoted
from termctl.trace import stand_in, transcript
from termctl.trace.emulator_state import EmulatorState
from termctl.trace.output_parser import OutputParser, Query
from termctl.trace.program import Program
from termctl.tty.state.settings import Settings
from termctl.tty.system import signals
from termctl.tty.system.device import wait

DEADLINE = 10
_END = "termctl-end\n"  # a listing's last line
_QUIET_SECONDS = 0.12
_LONGEST_WAIT_FOR_QUIET = 2  # a prompt with a clock in it is never quiet
_LOOK_SECONDS = 0.01
_KEPT_OUTPUT = 1 << 16
_KEPT_LINES = 200


def keymap_in(state: EmulatorState, settings: Settings, facts: Facts) -> Keymap:
    """Return the modes in which a program reads keys, as far as this terminal has them."""
    keymap = Keymap(settings=settings, turns_keypad_on=state.has_cursor_keypad)
    if state.kitty_flags and facts.answers.kitty_flags is not None:
        keymap.protocol = state.kitty_flags, 0
    elif state.modify_level:
        keymap.protocol = 0, state.modify_level
    keymap.asks_for_protocol = bool(state.kitty_flags or state.modify_level)
    return keymap


def fields_in(listing: str) -> dict[str, list[str]]:
    """Return the lines `termctl-NAME VALUE` of a listing, as the values for each name."""
    found: dict[str, list[str]] = {}
    for name, value in re.findall(r"^termctl-(\S+) ?(.*)$", listing, re.MULTILINE):
        found.setdefault(name, []).append(value)
    return found


@contextmanager
def fresh_copy(facts: Facts) -> Iterator["FreshCopy"]:
    """When the block ends, the copy is gone, with all that it has started. A signal waits until then."""
    # tmux's socket goes in the folder, and a socket's path must be short.
    parent = "/tmp" if os.access("/tmp", os.W_OK) else None
    with signals.Deferred() as deferred, tempfile.TemporaryDirectory(prefix="termctl-", dir=parent) as folder:
        copy = FreshCopy(Path(folder), facts, deferred)
        try:
            yield copy
        finally:
            copy.end()


class FreshCopy:
    """Each wait raises NoAnswer if the program ends, or if the deadline passes."""

    def __init__(self, folder: Path, facts: Facts, deferred: signals.Deferred) -> None:
        self.folder = folder
        self.mirror = Mirror(folder / "mirror")
        self.shown = b""
        self._facts = facts
        self._deferred = deferred
        self._listing = folder / "listing"
        self._parser, self._state = OutputParser(), EmulatorState()
        self._startup_settings: Settings | None = None
        self._program: Program | None = None

    @property
    def program(self) -> Program:
        assert self._program, "it has not been started"
        return self._program

    def script(self, name: str, as_name: str | None = None) -> str:
        """Put one of the files beside this module where the program can read it. We may be inside a zip."""
        path = self.folder / (as_name or name)
        path.write_bytes(resources.files("termctl.doctor.programs").joinpath(name).read_bytes())
        return str(path)

    def start(self, command: list[str], variables: Mapping[str, str], *, hides_tmux: bool = True) -> None:
        if shutil.which(command[0]) is None:
            raise NoAnswer("is not installed")
        environment = isolation.environment(self.folder, hides_tmux=hides_tmux)
        environment |= {"TERMCTL_LISTING": str(self._listing), "TERM": self._facts.entry.name, **variables}

        def set_environment() -> None:
            os.environ.clear()
            os.environ.update(environment)

        self._program = Program(
            command,
            self._facts.settings,
            stand_in.WINDOW,
            (0, 1, 2),
            set_environment,
            self._deferred.previous,
        )
        self._quiet_since = time.monotonic()
        self._deadline = self._quiet_since + DEADLINE

    def end(self) -> None:
        if program := self._program:
            if program.status is None:
                program.send(signal.SIGKILL)  # so that it writes no history, and runs no logout file
            program.kill_all((signal.SIGTERM, signal.SIGKILL))  # on TERM, an agent removes its socket
            isolation.end_daemons(self.folder)
            program.close()

    def wait_for_shell(self) -> None:
        """Our start-up file sends the shell SIGSTOP after the user's files have run.

        So a `read` in those is not taken for the prompt.
        """
        self.wait_until(lambda: self._startup_settings is not None)
        self.wait_for_prompt()

    def wait_for_prompt(self) -> None:
        self.wait_until(lambda: not self.program.device.settings().has("ICANON"))
        self._quiet_since = start = time.monotonic()
        self.wait_until(lambda: self._is_idle() or time.monotonic() - start > _LONGEST_WAIT_FOR_QUIET)

    def wait_until_all_is_idle(self) -> None:
        """Wait for all that the program has started, too."""
        start = time.monotonic()
        self.wait_until(
            lambda: not self.program.is_busy() or time.monotonic() - start > _LONGEST_WAIT_FOR_QUIET
        )

    def pause(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        self._deadline += seconds
        self.wait_until(lambda: time.monotonic() >= until)

    def take_listing(self) -> tuple[Keymap, str]:
        """Ask a shell for its listing by SIGURG, which it heeds only at its prompt."""
        keymap = self.keymap()
        while not self.has_listing():
            keymap = self.keymap()
            self.program.send(signal.SIGURG)
            self._quiet_since = time.monotonic()
            self.wait_until(lambda: self.has_listing() or self._is_idle())
        return keymap, self.read_listing()

    def has_listing(self) -> bool:
        return self._listing.exists() and self._listing.read_bytes().endswith(_END.encode())

    def read_listing(self) -> str:
        listing = os.fsdecode(self._listing.read_bytes())
        self._listing.unlink()
        return self.without_our_paths(listing)

    def without_our_paths(self, text: str) -> str:
        return text.replace(str(self.mirror.root), "").replace(str(self.folder), "")

    def keymap(self) -> Keymap:
        """Return what is known of the program so far: its modes, and what it has shown."""
        keymap = keymap_in(self._state, self.program.device.settings(), self._facts)
        keymap.startup_settings = self._startup_settings
        keymap.messages = [*map(self.without_our_paths, self._lines())]
        return keymap

    def wait_until(self, condition: Callable[[], bool]) -> None:
        while not condition():
            if isolation.MULTIPLEXER_MARK.encode() in self.shown:
                raise NoAnswer("starts tmux, screen or zellij from its start-up files")
            if self.program.status is not None:
                raise NoAnswer(f"ended before its first prompt{self._last_words()}")
            if time.monotonic() > self._deadline or signals.is_ending_due():
                raise NoAnswer(
                    f"did not come to its prompt and answer within {DEADLINE} s{self._last_words()}"
                )
            self._play_terminal()

    def _is_idle(self) -> bool:
        is_quiet = time.monotonic() - self._quiet_since >= _QUIET_SECONDS
        return is_quiet and not self.program.is_busy(own_job_only=True)

    def _play_terminal(self) -> None:
        program = self.program
        ready = wait([program.master, program.news], _LOOK_SECONDS)
        if program.master in ready and (data := program.read()):
            self.shown = self.shown[-_KEPT_OUTPUT:] + data
            if transcript.last_lines(data, 1):  # vim hides and shows the cursor at each tick of a timer
                self._quiet_since = time.monotonic()
            for request in self._parser.feed(data):
                self._state.follow(request)
                if isinstance(request, Query):
                    program.write(self._answer(request))
        elif program.news in ready and program.take_news():
            self._startup_settings = program.device.settings()
            program.go_on(in_foreground=True)

    def _answer(self, query: Query) -> bytes:
        """A program may choose its key protocol by what the terminal says that it is and has."""
        real = self._facts.answers
        if query.name == "name":
            return f"\x1bP>|{real.name}\x1b\\".encode() if real.name else b""
        if query.name == "version":
            return f"\x1b[>{';'.join(map(str, real.version))}c".encode() if real.version else b""
        if query.name == "kitty-protocol" and real.kitty_flags is None:
            return b""
        return stand_in.answer(query, self._state)

    def _lines(self) -> list[str]:
        return [os.fsdecode(line).strip() for line in transcript.last_lines(self.shown, _KEPT_LINES)]

    def _last_words(self) -> str:
        lines = self._lines()
        return f", and had shown {quoted(lines[-1])}" if lines else ""
