"""What can be found out about a terminal without changing it."""

import os
import subprocess
from dataclasses import dataclass, field

from termctl import charset
from termctl.keys.decoder import Decoder
from termctl.keys.events import Event, ReplyEvent
from termctl.terminfo.entry import Entry
from termctl.tty import modes, signals, switches
from termctl.tty.device import Device
from termctl.tty.lease import Lease
from termctl.tty.reader import Reader
from termctl.tty.settings import Settings

CURSOR_KEYS, CURSOR_SHOWN, FOCUS, PASTE = 1, 25, 1004, 2004
MOUSE_MODES = (9, 1000, 1002, 1003)
IN_BACKGROUND = "termctl is in the background"

_NAME_QUERY = b"\x1b[>0q"
# Some terminals take this query for "underline", hence the reset after it.
_MODIFY_KEYS_QUERY = b"\x1b[?4m\x1b[m"
_TMUX_FIELDS = "pane_tty escape-time extended-keys mouse_any_flag keypad_cursor_flag cursor_flag".split()


@dataclass
class Facts:
    entry: Entry
    settings: Settings
    locale: str
    encoding: str
    tmux: dict[str, str]  # empty outside tmux
    not_asked: str | None = None  # why no query was sent
    answered: bool = False
    name: str | None = None  # what the terminal calls itself
    kitty_flags: int | None = None
    modify_keys: int | None = None
    private_modes: dict[int, bool] = field(default_factory=dict)
    keys_met: list[Event] = field(default_factory=list)

    def protocols(self) -> dict[str, bool]:
        """Which of them the terminal says that it has."""
        return {
            "kitty": self.kitty_flags is not None,
            "modify-other-keys": self.modify_keys is not None
            or self.tmux.get("extended-keys") in ("on", "always"),
            "mouse": 1000 in self.private_modes,
            "paste": PASTE in self.private_modes,
            "focus": FOCUS in self.private_modes,
        }


def gather(device: Device, entry: Entry) -> Facts:
    facts = Facts(entry, device.settings(), charset.locale_name(), charset.declared_encoding(), _ask_tmux())
    if facts.tmux.get("pane_tty") == device.path():  # older tmux answers no mode query, but it knows
        flags = {1000: "mouse_any_flag", CURSOR_KEYS: "keypad_cursor_flag", CURSOR_SHOWN: "cursor_flag"}
        facts.private_modes = {
            mode: facts.tmux[name] == "1" for mode, name in flags.items() if facts.tmux[name]
        }
        facts.name = "tmux"
    if not device.claim_foreground():
        facts.not_asked = IN_BACKGROUND
    elif entry.name == "dumb":
        facts.not_asked = "TERM is dumb"
    else:
        _ask_terminal(device, facts)
    return facts


def _ask_tmux() -> dict[str, str]:
    if not os.environ.get("TMUX"):
        return {}
    template = "\t".join(f"#{{{name}}}" for name in _TMUX_FIELDS)
    try:
        answer = subprocess.run(
            ["tmux", "display-message", "-p", template],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=2,
            check=True,
        )
        return dict(zip(_TMUX_FIELDS, answer.stdout.rstrip("\n").split("\t"), strict=True))
    except (OSError, ValueError, subprocess.SubprocessError):
        return {}


def _ask_terminal(device: Device, facts: Facts) -> None:
    numbers = (CURSOR_KEYS, CURSOR_SHOWN, FOCUS, PASTE, *MOUSE_MODES)
    queries = _NAME_QUERY + switches.KITTY_QUERY + _MODIFY_KEYS_QUERY
    queries += b"".join(b"\x1b[?%d$p" % number for number in numbers)
    lease = Lease(device)
    reader = Reader(lease, Decoder(facts.entry))
    with signals.Deferred():  # ending now would leave the answers to the shell
        try:
            lease.change(modes.quiet)
            if device.has_input():  # the answers would queue up behind it
                facts.not_asked = "typed-ahead input is waiting"
                return
            replies = reader.ask(queries) or []
        finally:
            lease.end()
    facts.keys_met = [event for event in reader.take_unread() if event.type == "key"]
    for reply in replies:
        _note_reply(facts, reply)


def _note_reply(facts: Facts, reply: ReplyEvent) -> None:
    facts.answered = True
    first, second = (*reply.parameters, 0, 0)[:2]
    if reply.kind == "keyboard_flags":
        facts.kitty_flags = first
    elif reply.kind == "modify_keys" and first == 4:
        facts.modify_keys = second
    elif reply.kind == "mode" and second in (1, 2, 3):  # on, off, on for good
        facts.private_modes[first] = second != 2
    elif reply.raw.startswith(b"\x1bP>|"):
        facts.name = reply.raw[4:].rstrip(b"\x1b\\\x07")[:60].decode("ascii", "replace")
