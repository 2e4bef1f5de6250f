"""Run a program on a pty of our own, and stand in for the user's terminal."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from termctl.charset import original_environment
from termctl.doctor.facts import Facts
from termctl.doctor.programs.keymap import Keymap
from termctl.tty import switches
from termctl.tty.device import Device, wait

LISTING_VARIABLE = "TERMCTL_LISTING"  # names the file that the program is to write
READY = "termctl-ready"  # the program prints this, and then starts its line editor
END = "termctl-end"  # the listing's last line
DEADLINE = 10

_QUIET_SECONDS = 0.25
_QUERY = re.compile(rb"\x1b\[(0?c|\?u|6n|5n)")
_KITTY_FLAGS = re.compile(rb"\x1b\[[>=]([1-9]\d?)(?:;1)?u")
_MODIFY_OTHER_KEYS = re.compile(rb"\x1b\[>4;[12]m")
# Opening a terminal makes it the controlling one only on some systems.
_TAKE_TERMINAL = """
import fcntl, os, sys, termios
fcntl.ioctl(0, termios.TIOCSCTTY, 0)
os.execvp(sys.argv[1], sys.argv[1:])
"""


def interview(command: list[str], facts: Facts) -> tuple[Keymap, str] | None:
    """Return the modes that the program sets to read keys, and its listing. Enter is typed once it waits."""
    if shutil.which(command[0]) is None:
        return None
    master, slave = os.openpty()
    keyboard, device = Device(master, master), Device(slave, slave)
    device.apply(facts.settings)
    device.set_size(24, 80)
    with tempfile.TemporaryDirectory() as folder:
        listing = Path(folder, "listing")
        environment = original_environment() | {LISTING_VARIABLE: str(listing), "TERM": facts.entry.name}
        process = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _TAKE_TERMINAL, *command],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=environment,
            start_new_session=True,
        )
        try:
            keymap = _play_terminal(process, keyboard, device, listing, facts)
            return (keymap, _text(listing).removesuffix(END + "\n")) if keymap else None
        finally:
            # Killed, it writes no history and runs no logout file.
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
            keyboard.close()
            device.close()
            process.wait()


def _text(listing: Path) -> str:
    return os.fsdecode(listing.read_bytes()) if listing.exists() else ""


def _play_terminal(
    process: "subprocess.Popen[bytes]", keyboard: Device, device: Device, listing: Path, facts: Facts
) -> Keymap | None:
    answers = {b"c": b"\x1b[?62;22c", b"0c": b"\x1b[?62;22c", b"6n": b"\x1b[1;1R", b"5n": b"\x1b[0n"}
    if facts.answers.kitty_flags is not None:
        answers[b"?u"] = b"\x1b[?0u"
    shown = b""
    answered = 0
    keymap = None
    deadline = time.monotonic() + DEADLINE
    while time.monotonic() < deadline:
        has_ended = process.poll() is not None
        if keymap and _text(listing).endswith(END + "\n"):
            return keymap
        if wait([keyboard.input], 0.02 if keymap else _QUIET_SECONDS):
            shown += os.read(keyboard.input, 1 << 16)
            for query in _QUERY.finditer(shown, answered):
                keyboard.write(answers.get(query[1], b""))
                answered = query.end()
        elif has_ended:
            break
        elif not keymap and READY.encode() in shown and not device.settings().has("ICANON"):
            keymap = _modes_in(shown, facts)
            keymap.settings = device.settings()
            keyboard.write(b"\r")
    return None


def _modes_in(shown: bytes, facts: Facts) -> Keymap:
    keymap = Keymap(turns_keypad_on=shown.rfind(b"\x1b[?1h") > shown.rfind(b"\x1b[?1l"))
    kitty_flags = _KITTY_FLAGS.findall(shown)
    if kitty_flags and facts.answers.kitty_flags is not None:
        keymap.protocol = switches.Switch(b"\x1b[>%su" % kitty_flags[-1], switches.PROTOCOLS["kitty"].leave)
    elif requests := _MODIFY_OTHER_KEYS.findall(shown):
        keymap.protocol = switches.Switch(requests[-1], switches.PROTOCOLS["modify-other-keys"].leave)
    return keymap
