"""Terminal emulators as data: how to recognise each, and the settings that mend its keys."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from termctl.doctor.finding import Keep
from termctl.keys import names


@dataclass(frozen=True)
class Notation:
    """How a configuration file writes a chord. A key that is not listed is a letter, a digit or F1 to F12."""

    keys: Mapping[str, str]
    modifiers: Mapping[str, str]
    separator: str = "+"
    function_key: str = "F"

    def key(self, key: str) -> str | None:
        if key in self.keys:
            return self.keys[key]
        if key[0] == "f" and key[1:].isdigit():
            return self.function_key + key[1:]
        return key if len(key) == 1 and key.isascii() and key.isalnum() else None


@dataclass(frozen=True)
class Emulator:
    name: str
    calls_itself: tuple[str, ...]  # how its answer to XTVERSION, its $TERM_PROGRAM or its $TERM begins
    variable: str | None = None  # one that it sets
    file: str = ""
    after_editing: str = ""
    # The line that makes a chord send given bytes, which also takes it from the terminal's own shortcuts.
    # It has {key}, {modifiers} and {chord}, and the bytes as {escaped}, {json} or {xterm}.
    send_line: str | None = None
    notation: Notation = field(default_factory=lambda: Notation({}, {}))
    send_advice: str | None = None  # where it is no line in a file; the bytes are {hex}, {octal} or {keytab}
    alt_line: str | None = None  # makes Alt or Option send an Escape
    alt_sequence: str | None = None  # does the same at once, as an argument of printf
    alt_advice: str | None = None
    has_modify_other_keys: bool = False  # the only protocol that tmux asks for

    def make_send(self, chord: names.Chord, data: bytes) -> Keep | None:
        key = self.notation.key(chord[0].lower())
        held = names.modifier_names(chord[1])
        if self.send_line is None or key is None or not set(held) <= set(self.notation.modifiers):
            return None
        modifiers = [self.notation.modifiers[name] for name in held]
        text = data.decode("latin-1")
        line = self.send_line.format(
            key=key,
            modifiers=self.notation.separator.join(modifiers),
            chord=self.notation.separator.join([*modifiers, key]),
            escaped=_with_escapes(text, r"\x{:02x}"),
            json=_with_escapes(text, r"\u{:04x}"),
            xterm=_xterm_strings(text),
        )
        return Keep(self.file, line)

    def advise_to_send(self, data: bytes) -> str | None:
        if self.send_advice is None:
            return None
        text = data.decode("latin-1")
        return self.send_advice.format(
            hex=" ".join(f"0x{byte:02x}" for byte in data),
            octal=_with_escapes(text, r"\{:03o}"),
            keytab=_with_escapes(text, r"\x{:02x}").replace(r"\x1b", r"\E"),
        )


def _with_escapes(text: str, escape: str) -> str:
    return "".join(one if one.isalnum() or one in "[;~" else escape.format(ord(one)) for one in text)


def _xterm_strings(text: str) -> str:
    if text.startswith("\x1b["):
        return f'string(0x1b) string("{text[1:]}")'
    return " ".join(f"string(0x{ord(one):02x})" for one in text)


def _keys(spellings: str) -> dict[str, str]:
    ours = "enter tab backspace escape space up down left right home end insert delete pageup pagedown"
    return dict(zip(ours.split(), spellings.split(), strict=True))


def _modifiers(spellings: str) -> dict[str, str]:
    return dict(zip(("ctrl", "alt", "shift", "super"), spellings.split(), strict=True))


_KEYSYMS = _keys("Return Tab BackSpace Escape space Up Down Left Right Home End Insert Delete Prior Next")
_LOWER_CASE = _keys(
    "enter tab backspace escape space up down left right home end insert delete page_up page_down"
)
_MICROSOFT = _LOWER_CASE | {"pageup": "pageup", "pagedown": "pagedown"}
_CAPITALS = _keys(
    "Enter Tab Backspace Escape Space Up Down Left Right Home End Insert Delete PageUp PageDown"
)
_ARROWS = ("up", "down", "left", "right")

EMULATORS = [
    Emulator(
        "kitty",
        ("kitty", "xterm-kitty"),
        "KITTY_WINDOW_ID",
        "~/.config/kitty/kitty.conf",
        "press Ctrl+Shift+F5, or start kitty again",
        "map {chord} send_text all {escaped}",
        Notation(_LOWER_CASE, _modifiers("ctrl alt shift super"), function_key="f"),
        alt_line="macos_option_as_alt yes",
    ),
    Emulator(
        "Alacritty",
        ("alacritty",),
        "ALACRITTY_WINDOW_ID",
        "~/.config/alacritty/alacritty.toml",
        "Alacritty reads it at once",
        '[[keyboard.bindings]]\nkey = "{key}"\nmods = "{modifiers}"\nchars = "{json}"',
        Notation(
            _CAPITALS | {key: f"Arrow{key.title()}" for key in _ARROWS},
            _modifiers("Control Alt Shift Super"),
            "|",
        ),
        alt_line='[window]\noption_as_alt = "Both"',
    ),
    Emulator(
        "foot",
        ("foot",),
        None,
        "~/.config/foot/foot.ini",
        "start foot again; set to none any of its own key-bindings that has this chord",
        "[text-bindings]\n{escaped} = {chord}",
        Notation(_KEYSYMS, _modifiers("Control Mod1 Shift Mod4")),
        alt_sequence=r"\033[?1036h",
        has_modify_other_keys=True,
    ),
    Emulator(
        "WezTerm",
        ("wezterm",),
        "WEZTERM_PANE",
        "~/.wezterm.lua",
        "it goes before `return config`",
        "config.keys = config.keys or {{}}; table.insert(config.keys, "
        "{{ key = '{key}', mods = '{modifiers}', action = wezterm.action.SendString '{escaped}' }})",
        Notation(
            _CAPITALS | {key: f"{key.title()}Arrow" for key in _ARROWS},
            _modifiers("CTRL ALT SHIFT SUPER"),
            "|",
        ),
        alt_line="config.send_composed_key_when_left_alt_is_pressed = false\n"
        "config.send_composed_key_when_right_alt_is_pressed = false",
        has_modify_other_keys=True,
    ),
    Emulator(
        "Ghostty",
        ("ghostty", "xterm-ghostty"),
        "GHOSTTY_RESOURCES_DIR",
        "~/.config/ghostty/config",
        "reload Ghostty's configuration",
        "keybind = {chord}=text:{escaped}",
        Notation(_LOWER_CASE, _modifiers("ctrl alt shift super"), function_key="f"),
        alt_line="macos-option-as-alt = true",
        has_modify_other_keys=True,
    ),
    Emulator(
        "VS Code",
        ("vscode", "xterm.js"),
        None,
        "keybindings.json",
        "it goes in the list that Preferences: Open Keyboard Shortcuts (JSON) shows",
        '{{"key": "{chord}", "command": "workbench.action.terminal.sendSequence", '
        '"args": {{"text": "{json}"}}, "when": "terminalFocus"}}',
        Notation(_MICROSOFT, _modifiers("ctrl alt shift meta"), function_key="f"),
        alt_advice="turn on the setting terminal.integrated.macOptionIsMeta",
    ),
    Emulator(
        "Windows Terminal",
        (),
        "WT_SESSION",
        "settings.json",
        "it goes in the list of actions",
        '{{"command": {{"action": "sendInput", "input": "{json}"}}, "keys": "{chord}"}}',
        Notation(_MICROSOFT, _modifiers("ctrl alt shift win"), function_key="f"),
    ),
    Emulator(
        "iTerm2",
        ("iterm",),
        "ITERM_SESSION_ID",
        send_advice="in Settings > Profiles > Keys > Key Mappings, give the chord Send Hex Code with {hex}",
        alt_advice="in Settings > Profiles > Keys, set the Left Option key to Esc+",
        has_modify_other_keys=True,
    ),
    Emulator(
        "Terminal.app",
        ("apple_terminal",),
        send_advice="in Settings > Profiles > Keyboard, a cursor or function key can be given Send Text with "
        r"{octal} (press Escape to enter \033; nothing can be done for other keys)",
        alt_advice="in Settings > Profiles > Keyboard, tick Use Option as Meta key",
    ),
    Emulator(
        "Konsole",
        ("konsole",),
        "KONSOLE_VERSION",
        send_advice="in Settings > Edit Current Profile > Keyboard > Edit, give the chord the output "
        "{keytab} (its own chords are under Settings > Configure Keyboard Shortcuts)",
    ),
    Emulator(
        "VTE",
        ("vte", "gnome"),
        "VTE_VERSION",
        send_advice="its own chords can be turned off in Preferences > Shortcuts; nothing can give "
        "a chord other bytes",
    ),
    Emulator(
        "xterm",
        ("xterm(",),
        "XTERM_VERSION",
        "~/.Xresources",
        "run `xrdb -merge ~/.Xresources`, and start xterm again; only the last translations line counts",
        "XTerm*VT100.translations: #override {modifiers} <Key>{key}: {xterm}",
        Notation(_KEYSYMS, _modifiers("Ctrl Meta Shift Super"), " "),
        alt_line="XTerm*metaSendsEscape: true",
        alt_sequence=r"\033[?1036h",
        has_modify_other_keys=True,
    ),
]


def identify(name: str | None, term: str, environment: Mapping[str, str]) -> Emulator | None:
    """A terminal's own answer is believed first, since variables may be inherited."""
    claims = [name] if name else [term, environment.get("TERM_PROGRAM", "")]
    for claim in claims:
        for emulator in EMULATORS:
            if claim.lower().startswith(emulator.calls_itself):
                return emulator
    if name:
        return None
    return next((one for one in EMULATORS if one.variable and one.variable in environment), None)
