"""All that can be found out about a terminal without changing it."""

import os
import platform
from dataclasses import dataclass

from termctl import __version__
from termctl.doctor import environment, multiplexer
from termctl.doctor.environment import Locale
from termctl.doctor.inquiry import Answers, ask_terminal
from termctl.doctor.multiplexer import Tmux
from termctl.doctor.terminals import Emulator, identify
from termctl.errors import TerminfoError
from termctl.terminfo import database
from termctl.terminfo.entry import Entry
from termctl.tty import modes
from termctl.tty.console import Console
from termctl.tty.emulator_modes import ALL_MODES
from termctl.tty.settings import Settings

IN_BACKGROUND = "termctl is in the background"
IN_USE = "another program is reading it"
IS_DUMB = "TERM is dumb"
HAS_TYPEAHEAD = "typed-ahead input is waiting"


@dataclass
class Facts:
    entry: Entry
    fitting_entry: Entry | None  # the best for this terminal that is installed
    settings: Settings
    size: tuple[int, int]
    is_nonblocking: bool
    locale: Locale
    shell: str | None
    is_emacs_buffer: bool
    tmux: Tmux | None
    screen_command_key: str | None  # None outside GNU screen
    not_asked: str | None  # why no query was sent
    answers: Answers
    emulator: Emulator | None  # under a multiplexer, the one outside it

    @property
    def multiplexer(self) -> str | None:
        return _multiplexer(self.tmux, self.screen_command_key, self.answers)

    @property
    def has_own_modes(self) -> bool:
        """From the background or another window, what shows is a line editor's mode, not a leftover."""
        return self.not_asked not in (IN_BACKGROUND, IN_USE)

    def protocols(self) -> dict[str, bool]:
        """Which of them the terminal says that it has."""
        has_extended_keys = self.tmux is not None and self.tmux.extended_keys in ("on", "always")
        return {
            "kitty": self.answers.kitty_flags is not None,
            "modify-other-keys": self.answers.modify_keys is not None or has_extended_keys,
            "mouse": "?1000" in self.answers.modes,
            "paste": "?2004" in self.answers.modes,
            "focus": "?1004" in self.answers.modes,
        }

    def key_protocols(self) -> list[str]:
        """Those that tell chords apart, the best first."""
        has = self.protocols()
        return [name for name in ("kitty", "modify-other-keys") if has[name]]

    def for_a_bug_report(self) -> dict[str, object]:
        """It holds no user's or host's name."""
        return {
            "versions": {"termctl": __version__, "python": platform.python_version()},
            "system": f"{platform.system()} {platform.release()} {platform.machine()}",
            "locale": self.locale.name,
            "shell": self.shell,
            "emulator": self.emulator.name if self.emulator else None,
            "multiplexer": f"tmux {self.tmux.formats['version']}" if self.tmux else self.multiplexer,
        }


def gather(console: Console, *, for_a_key: bool = False) -> Facts:
    """Keys that arrive while the terminal is answering wait in the console."""
    device = console.device
    settings = device.settings()
    tmux = multiplexer.ask_tmux(device.path())
    not_asked = reason_not_to_ask(console)
    if for_a_key:
        console.change(modes.Combination("raw", {"echo": False}))
    elif not not_asked:
        console.change(modes.quiet)
        if device.has_input():  # the answers would queue up behind it
            not_asked = HAS_TYPEAHEAD
    answers = Answers() if not_asked else ask_terminal(console)
    if tmux:
        _add_what_tmux_knows(answers, tmux)
    # A terminal that gives a name is not screen, whatever the environment has inherited.
    screen_key = None if answers.name else multiplexer.screen_command_key()
    return Facts(
        entry=console.entry,
        fitting_entry=_fitting_entry(_multiplexer(tmux, screen_key, answers)),
        settings=settings,
        size=device.size(),
        is_nonblocking=not all(map(os.get_blocking, environment.shared_descriptors(device))),
        locale=environment.current_locale(),
        shell=environment.calling_shell(),
        is_emacs_buffer=environment.is_emacs_buffer(),
        tmux=tmux,
        screen_command_key=screen_key,
        not_asked=not_asked,
        answers=answers,
        emulator=_emulator(answers, tmux, console.entry),
    )


def reason_not_to_ask(console: Console) -> str | None:
    if not console.device.claim_foreground():
        return IN_BACKGROUND
    if environment.is_someone_elses(console.device):
        return IN_USE
    if environment.takes_no_sequences(console.entry.name):
        return IS_DUMB
    return None


def _multiplexer(tmux: Tmux | None, screen_command_key: str | None, answers: Answers) -> str | None:
    if tmux or (answers.name or "").startswith("tmux"):
        return "tmux"
    return "screen" if screen_command_key else None


def _add_what_tmux_knows(answers: Answers, tmux: Tmux) -> None:
    formats = tmux.formats
    answers.name = answers.name or "tmux"
    for mode in ALL_MODES:
        if mode.tmux_flag and formats[mode.tmux_flag]:
            answers.modes[mode.number] = formats[mode.tmux_flag] == "1"
    if formats["scroll_region_upper"].isdigit() and formats["scroll_region_lower"].isdigit():
        answers.margins = int(formats["scroll_region_upper"]) + 1, int(formats["scroll_region_lower"]) + 1


def _emulator(answers: Answers, tmux: Tmux | None, entry: Entry) -> Emulator | None:
    if tmux:  # the environment is that of the first client, which may be long gone
        return identify(tmux.formats["client_termtype"], tmux.formats["client_termname"], {})
    name = "Apple_Terminal" if answers.is_apple_terminal else answers.name
    return identify(name, entry.name, os.environ)


def _fitting_entry(inside: str | None) -> Entry | None:
    candidates = {
        "tmux": ("tmux-256color", "screen-256color", "screen"),
        "screen": ("screen-256color", "screen"),
        None: ("xterm-256color", "xterm"),
    }
    for name in candidates[inside]:
        try:
            return database.load(name)
        except TerminfoError:
            continue
    return None
