"""All that can be found out about a terminal without changing it."""

import os
import platform
from dataclasses import dataclass

from termctl import __version__
from termctl.doctor import config_files, environment, multiplexer
from termctl.doctor.config_files import ConfigFile
from termctl.doctor.environment import Locale
from termctl.doctor.multiplexer import Tmux
from termctl.doctor.terminal_answers import Answers, ask_terminal
from termctl.doctor.terminals.catalog import Emulator, identify
from termctl.errors import TerminfoError
from termctl.terminfo import database
from termctl.terminfo.entry import Entry
from termctl.tty import system
from termctl.tty.reading.console import Console
from termctl.tty.reading.queries import GNU_SCREEN
from termctl.tty.reading.reader import is_remote
from termctl.tty.state import driver_modes
from termctl.tty.state.emulator_modes import QUERIED_MODES
from termctl.tty.state.settings import Settings

IN_BACKGROUND = "termctl is in the background"
IN_USE = "another program is reading it"
IS_DUMB = "TERM is dumb"
HAS_TYPEAHEAD = "typed-ahead input is waiting"
_MULTIPLEXER_VERSIONS = {GNU_SCREEN: "screen", 84: "tmux"}  # the first number of their answers to `CSI > c`


@dataclass
class Facts:
    entry: Entry
    fitting_entry: Entry | None  # the best for this terminal that is installed
    settings: Settings
    unheld_settings: Settings  # without what a hold or an outer `-- CMD` has set
    held_modes: set[str]  # the names of the emulator modes that those have set
    size: tuple[int, int]
    is_nonblocking: bool
    locale: Locale
    shell: str | None
    is_emacs_buffer: bool
    tmux: Tmux | None
    screen_command_key: str | None  # None outside GNU screen
    not_asked: str | None  # why no query was sent
    answers: Answers
    emulator: Emulator | None  # under tmux, the one outside it
    multiplexer: str | None  # tmux, screen or zellij
    is_login_shell: bool
    is_remote: bool
    startup_file: ConfigFile
    tmux_startup_files: list[str]
    tmux_files: list[ConfigFile]  # where a line can go, the best first
    screen_file: ConfigFile
    emulator_file: ConfigFile

    @property
    def is_on_a_mac(self) -> bool:
        """Tell whether the keyboard is."""
        return (system.IS_MACOS and not self.is_remote) or (
            self.emulator is not None and self.emulator.is_on_a_mac
        )

    @property
    def unseen_layer(self) -> str | None:
        """Return a multiplexer that the key passes, and whose bindings cannot be seen from here."""
        if self.tmux is None:
            return self.multiplexer
        outer_name = self.tmux.formats["client_termtype"].lower()
        if outer_name.startswith(("zellij", "tmux")):
            return "an outer zellij" if outer_name.startswith("zellij") else "an outer tmux"
        # Such a $TERM may mean another multiplexer, or only a setting that someone has copied. So we name no
        # other layer, but do not blame the terminal either until the key has been tried outside tmux.
        is_in_doubt = not outer_name and self.tmux.formats["client_termname"].startswith(("screen", "tmux"))
        return "tmux" if is_in_doubt else None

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
    settings, outer = device.settings(), console.outer()
    tmux = multiplexer.ask_tmux(device.path())
    not_asked = reason_not_to_ask(console)
    if for_a_key:
        console.change_driver(driver_modes.quiet)
    elif not not_asked:
        console.change_driver(driver_modes.quiet)
        if device.has_input():  # the answers would queue up behind it
            not_asked = HAS_TYPEAHEAD
    answers = Answers() if not_asked else ask_terminal(console)
    if tmux:
        _add_what_tmux_knows(answers, tmux)
    tmux_startup_files = config_files.tmux_startup(tmux.formats["config_files"] if tmux else "")
    screen_file = config_files.screen()
    inside = _multiplexer(tmux, answers)
    emulator = _emulator(answers, tmux, inside, console.entry)
    shell, is_login_shell = environment.calling_shell()
    return Facts(
        entry=console.entry,
        fitting_entry=_fitting_entry(inside, emulator),
        settings=settings,
        unheld_settings=settings.with_change(outer.wanted, outer.first) if outer else settings,
        held_modes={mode.name for mode in console.stack.nesting.outer_modes()},
        size=device.size(),
        is_nonblocking=not all(map(os.get_blocking, device.standard_streams())),
        locale=environment.current_locale(),
        shell=shell,
        is_emacs_buffer=environment.is_emacs_buffer(),
        tmux=tmux,
        screen_command_key=multiplexer.screen_command_key(screen_file) if inside == "screen" else None,
        not_asked=not_asked,
        answers=answers,
        emulator=emulator,
        multiplexer=inside,
        is_login_shell=is_login_shell,
        is_remote=is_remote(),
        startup_file=_startup_file(shell, is_login_shell),
        tmux_startup_files=tmux_startup_files,
        tmux_files=config_files.tmux(tmux_startup_files),
        screen_file=screen_file,
        emulator_file=_emulator_file(emulator, () if tmux else answers.version),
    )


def reason_not_to_ask(console: Console) -> str | None:
    if not console.device.claim_foreground():
        return IN_BACKGROUND
    if environment.is_someone_elses(console.device):
        return IN_USE
    if environment.takes_no_sequences(console.entry.name):
        return IS_DUMB
    return None


def _multiplexer(tmux: Tmux | None, answers: Answers) -> str | None:
    """A terminal that says what it is is no other, whatever the environment has inherited."""
    name = "tmux" if tmux else (answers.name or "").lower()
    if name:
        return next((one for one in ("tmux", "zellij") if name.startswith(one)), None)
    if answers.version:
        return _MULTIPLEXER_VERSIONS.get(answers.version[0])
    if os.environ.get("STY"):
        return "screen"
    return "zellij" if "ZELLIJ" in os.environ else None


def _startup_file(shell: str | None, is_login_shell: bool) -> ConfigFile:
    if shell == "bash":
        return config_files.bash(is_login_shell)
    if shell is None:
        return config_files.read("~/.profile")
    return config_files.zsh() if shell == "zsh" else config_files.fish()


def _emulator_file(emulator: Emulator | None, version: tuple[int, ...]) -> ConfigFile:
    return emulator.find_file(version) if emulator and emulator.find_file else ConfigFile("")


def _add_what_tmux_knows(answers: Answers, tmux: Tmux) -> None:
    formats = tmux.formats
    answers.name = answers.name or "tmux"
    for mode in QUERIED_MODES:
        if mode.tmux_flag and formats[mode.tmux_flag]:
            answers.modes[mode.number] = formats[mode.tmux_flag] == "1"
    if formats["scroll_region_upper"].isdigit() and formats["scroll_region_lower"].isdigit():
        answers.margins = int(formats["scroll_region_upper"]) + 1, int(formats["scroll_region_lower"]) + 1


def _emulator(answers: Answers, tmux: Tmux | None, inside: str | None, entry: Entry) -> Emulator | None:
    # Inside a multiplexer, the environment is that of the first client, which may be long gone.
    if tmux:
        return identify(tmux.formats["client_termtype"], (), tmux.formats["client_termname"], {})
    emulator = None if inside else identify(answers.name, answers.version, entry.name, os.environ)
    lacks_protocol = answers.answered and not answers.name and answers.kitty_flags is None
    return None if emulator and emulator.name == "kitty" and lacks_protocol else emulator


def _fitting_entry(inside: str | None, emulator: Emulator | None) -> Entry | None:
    candidates = {
        "tmux": ("tmux-256color", "screen-256color", "screen"),
        "screen": ("screen-256color", "screen"),
    }
    for name in candidates.get(inside or "") or (emulator.terms if emulator else ("xterm-256color", "xterm")):
        try:
            return database.load(name)
        except TerminfoError:
            continue
    return None
