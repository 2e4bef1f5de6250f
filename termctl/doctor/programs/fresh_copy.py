"""Run a program on a pty of its own, and stand in for the user's terminal."""

import os
import re
import shutil
import signal
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path

from termctl.doctor.facts import Facts
from termctl.doctor.programs.keymap import Keymap, NoAnswer
from termctl.doctor.programs.sandbox import MULTIPLEXER_MARK, Sandbox
from termctl.errors import quoted
from termctl.trace import stand_in
from termctl.trace.emulator_state import EmulatorState
from termctl.trace.output_parser import OutputParser, Query
from termctl.trace.program import Program
from termctl.tty.state.settings import Settings
from termctl.tty.system import signals
from termctl.tty.system.device import wait

LISTING_VARIABLE = "TERMCTL_LISTING"  # names the file that the program is to write
READY = b"termctl-ready"  # the program prints this, and then starts its line editor
END = "termctl-end\n"  # the listing's last line
DEADLINE = 10

_QUIET_SECONDS = 0.25
_KEPT_OUTPUT = 1 << 16
_SEQUENCE = re.compile(r"\x1b(\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*|.)|[\x00-\x09\x0b-\x1f]")


def script(name: str) -> str:
    """The code that each program runs to list its keys is in the files beside this one."""
    return str(Path(__file__).with_name(name))


def keymap_in(state: EmulatorState, settings: Settings, facts: Facts) -> Keymap:
    """Return the modes in which a program reads keys, as far as this terminal has them."""
    keymap = Keymap(settings=settings, turns_keypad_on=state.has_cursor_keypad)
    if state.kitty_flags and facts.answers.kitty_flags is not None:
        keymap.protocol = state.kitty_flags, 0
    elif state.modify_level:
        keymap.protocol = 0, state.modify_level
    keymap.asks_for_protocol = bool(state.kitty_flags or state.modify_level)
    return keymap


def interview(
    command: list[str], facts: Facts, variables: Mapping[str, str] | None = None
) -> tuple[Keymap, str]:
    """Return the modes that the program sets to read keys, and its listing. Enter is typed once it waits."""
    if shutil.which(command[0]) is None:
        raise NoAnswer("is not installed")
    # A signal waits until the copy is gone.
    with signals.Deferred() as deferred, tempfile.TemporaryDirectory(prefix="termctl-") as folder:
        listing = Path(folder, "listing")
        sandbox = Sandbox(folder)
        environment = sandbox.hide_multiplexers([*filter(shutil.which, ("tmux", "screen", "zellij"))])
        environment |= {LISTING_VARIABLE: str(listing), "TERM": facts.entry.name, **(variables or {})}

        def prepare() -> None:
            os.environ.update(environment)
            sandbox.enter()

        program = Program(command, facts.settings, stand_in.WINDOW, (0, 1, 2), prepare, deferred.previous)
        try:
            return _play_terminal(program, listing, facts), _text(listing).removesuffix(END)
        finally:
            if program.status is None:
                # Killed, it writes no history and runs no logout file.
                program.send(signal.SIGKILL, whole_job=True)
                program.send(signal.SIGKILL)
            sandbox.end_all()
            program.close()


def _text(listing: Path) -> str:
    return os.fsdecode(listing.read_bytes()) if listing.exists() else ""


def _play_terminal(program: Program, listing: Path, facts: Facts) -> Keymap:
    parser, state = OutputParser(), EmulatorState()
    shown = b""
    keymap = None
    deadline = time.monotonic() + DEADLINE
    while time.monotonic() < deadline and not signals.is_ending_due():
        if keymap and _text(listing).endswith(END) and not wait([program.master], 0):
            return keymap
        if MULTIPLEXER_MARK.encode() in shown:
            raise NoAnswer("starts tmux, screen or zellij from its start-up files")
        if program.status is not None:
            if keymap and _text(listing).endswith(END):
                return keymap
            raise NoAnswer(f"ended before its first prompt{_last_words(shown)}")
        ready = wait([program.master, program.news], 0.02 if keymap else _QUIET_SECONDS)
        if program.master in ready and (data := program.read()):
            shown = shown[-_KEPT_OUTPUT:] + data
            for request in parser.feed(data):
                state.follow(request)
                if keymap and state.has_cursor_keypad:  # on a busy machine, it can come after we typed
                    keymap.turns_keypad_on = True
                if isinstance(request, Query):
                    has_kitty = facts.answers.kitty_flags is not None
                    program.write(stand_in.answer(request, state, has_kitty_protocol=has_kitty))
        elif program.news in ready:
            program.take_news()
        elif not keymap and READY in shown and not program.device.settings().has("ICANON"):
            keymap = keymap_in(state, program.device.settings(), facts)
            program.write(b"\r")
    raise NoAnswer(f"was still in its start-up files after {DEADLINE} s{_last_words(shown)}")


def _last_words(shown: bytes) -> str:
    lines = _SEQUENCE.sub("", os.fsdecode(shown)).strip().splitlines()
    return f", and had shown {quoted(lines[-1].strip())}" if lines else ""
