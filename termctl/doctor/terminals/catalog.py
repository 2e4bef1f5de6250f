"""The terminals that are known, and which of them this is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from termctl.doctor.config_files import ConfigFile
from termctl.doctor.terminals import changes, files, notation, x_resources
from termctl.doctor.terminals.changes import Change
from termctl.doctor.terminals.notation import Notation
from termctl.keys import names

Version = tuple[int, ...]  # the answer to `CSI > c`
_MERGE = "run `xrdb -merge {file}`, and open a new window"


@dataclass(frozen=True)
class Emulator:
    name: str
    calls_itself: tuple[str, ...]  # how its answer to XTVERSION, its $TERM_PROGRAM or its $TERM begins
    variable: str | None = None  # one that it sets
    has_version: Callable[[Version], bool] | None = None
    always_gives_name: bool = False
    terms: tuple[str, ...] = ("xterm-256color", "xterm")  # the entries that fit it
    is_on_a_mac: bool = False
    find_file: Callable[[Version], ConfigFile] | None = None
    after_editing: str = "restart the terminal"
    notation: Notation | None = None
    send: Callable[[ConfigFile, list[str], str, bytes], Change] | None = None
    shortcuts: str | None = None  # where its own chords are, if `send` does not take a chord from them
    send_advice: str | None = None  # where it is no line in a file; the bytes are {hex} or {keytab}
    alt: Callable[[ConfigFile], Change] | None = None  # makes Alt send an Escape
    alt_sequence: str | None = None  # does the same at once, as an argument of printf
    option: Callable[[ConfigFile], Change] | None = None  # the same for a Mac's Option
    option_advice: str | None = None
    has_modify_other_keys: bool = False  # the only protocol that tmux asks for
    sends_chords_unasked: bool = False

    def make_send(self, file: ConfigFile, chord: names.Chord, data: bytes) -> Change:
        words = self.notation.spell(chord) if self.notation else None
        return self.send(file, *words, data) if self.send and words and data.isascii() else None


def _appending(line: str) -> Callable[[ConfigFile], Change]:
    return lambda file: file.append(line)


EMULATORS = [
    Emulator(
        "kitty",
        ("kitty", "xterm-kitty"),
        "KITTY_WINDOW_ID",
        always_gives_name=True,
        terms=("xterm-kitty", "xterm-256color"),
        find_file=files.kitty,
        notation=notation.KITTY,
        send=changes.kitty,
        option=_appending("macos_option_as_alt yes"),
    ),
    Emulator(
        "Alacritty",
        ("alacritty",),
        "ALACRITTY_WINDOW_ID",
        lambda version: version[0] == 0 and version[1] >= 1000 and version[2] == 1,
        terms=("alacritty", "xterm-256color"),
        find_file=files.alacritty,
        notation=notation.ALACRITTY,
        send=changes.alacritty,
        option=changes.alacritty_alt,
    ),
    Emulator(
        "foot",
        ("foot",),
        always_gives_name=True,
        terms=("foot", "xterm-256color"),
        find_file=files.foot,
        notation=notation.FOOT,
        send=changes.foot,
        alt_sequence=r"\033[?1036h",
        has_modify_other_keys=True,
        sends_chords_unasked=True,
    ),
    Emulator(
        "WezTerm",
        ("wezterm",),
        "WEZTERM_PANE",
        always_gives_name=True,
        find_file=files.wezterm,
        notation=notation.WEZTERM,
        send=changes.wezterm,
        option=changes.wezterm_alt,
        has_modify_other_keys=True,
    ),
    Emulator(
        "Ghostty",
        ("ghostty", "xterm-ghostty"),
        "GHOSTTY_RESOURCES_DIR",
        always_gives_name=True,
        find_file=files.ghostty,
        notation=notation.GHOSTTY,
        send=changes.ghostty,
        option=_appending("macos-option-as-alt = true"),
        has_modify_other_keys=True,
    ),
    Emulator("xterm.js", ("xterm.js",), has_version=lambda version: version == (0, 276, 0)),
    Emulator(
        "VS Code",
        ("vscode",),
        has_version=lambda version: False,  # it answers as xterm.js
        after_editing="save the file",
        notation=notation.VS_CODE,
        send=changes.vs_code,
        option_advice="turn on the setting terminal.integrated.macOptionIsMeta",
    ),
    Emulator(
        "Windows Terminal",
        (),
        "WT_SESSION",
        lambda version: False,  # it answers as every Windows console does
        after_editing="save the file",
        notation=notation.WINDOWS_TERMINAL,
        send=changes.windows_terminal,
    ),
    Emulator("Windows console", (), has_version=lambda version: version == (0, 10, 1)),
    Emulator(
        "iTerm2",
        ("iterm",),
        "ITERM_SESSION_ID",
        always_gives_name=True,
        is_on_a_mac=True,
        send_advice="in Settings > Profiles > Keys > Key Mappings, give the chord Send Hex Code with {hex}",
        option_advice="in Settings > Profiles > Keys, set the Left Option key to Esc+",
        has_modify_other_keys=True,
    ),
    Emulator(
        "Terminal.app", ("apple_terminal",), None, lambda version: version == (1, 95, 0), is_on_a_mac=True
    ),
    Emulator(
        "Konsole",
        ("konsole",),
        "KONSOLE_VERSION",
        lambda version: version == (1, 115, 0),
        find_file=files.konsole,
        notation=notation.KONSOLE,
        send=changes.konsole,
        shortcuts="Settings > Configure Keyboard Shortcuts",
        # From 24.08, its default table is built in, so there is no file to copy.
        send_advice="in Settings > Edit Current Profile > Keyboard > Edit, add the chord, with {keytab}",
    ),
    Emulator(
        "VTE",
        ("vte", "gnome"),
        "VTE_VERSION",
        lambda version: version[0] in (61, 65) and version[1] >= 5000,
        shortcuts="its preferences, such as Preferences > Shortcuts",
    ),
    Emulator(
        "urxvt",
        ("rxvt-unicode",),
        has_version=lambda version: version[0] == 85,
        terms=("rxvt-unicode-256color", "rxvt-unicode"),
        find_file=x_resources.find_file,
        after_editing=_MERGE,
        notation=notation.URXVT,
        send=x_resources.urxvt,
    ),
    Emulator(
        "st", ("st-", "stterm"), terms=("st-256color", "st"), shortcuts="config.h, before it is compiled"
    ),
    Emulator(
        "PuTTY", ("putty",), None, lambda version: version == (0, 136, 0), terms=("putty-256color", "putty")
    ),
    Emulator("mintty", ("mintty",), has_version=lambda version: version[0] == 77, has_modify_other_keys=True),
    Emulator("JetBrains", ("jetbrains",)),
    Emulator("Warp", ("warp",)),
    Emulator(
        "xterm",
        ("xterm(",),
        "XTERM_VERSION",
        lambda version: version[0] == 41,
        find_file=x_resources.find_file,
        after_editing=_MERGE,
        notation=notation.XTERM,
        send=x_resources.xterm,
        alt=_appending("XTerm*metaSendsEscape: true"),
        alt_sequence=r"\033[?1036h",
        has_modify_other_keys=True,
    ),
]
# Several programs are built on each of these, and only the environment tells which.
_BUILT_ON = {"xterm.js": "VS Code", "Windows console": "Windows Terminal"}


def identify(
    name: str | None, version: Version, term: str, environment: Mapping[str, str]
) -> Emulator | None:
    """What the terminal answers is believed first, since variables may be inherited from another."""
    claims = [term, environment.get("TERM_PROGRAM", ""), environment.get("TERMINAL_EMULATOR", "")]
    inherited = [emulator for claim in claims if (emulator := _called(claim))]
    inherited += [one for one in EMULATORS if one.variable and one.variable in environment]
    if name:
        answered = _called(name)
    elif len(version) == 3:
        answered = next((one for one in EMULATORS if one.has_version and one.has_version(version)), None)
        # One that would have answered otherwise is not the terminal here.
        inherited_silent = (one for one in inherited if not one.has_version and not one.always_gives_name)
        answered = answered or next(inherited_silent, None)
    else:
        return next(iter(inherited), None)
    built = _BUILT_ON.get(answered.name) if answered else None
    return next((one for one in inherited if one.name == built), answered)


def _called(claim: str) -> Emulator | None:
    return next((one for one in EMULATORS if claim.lower().startswith(one.calls_itself)), None)
