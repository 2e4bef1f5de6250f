"""The emulator's modes that a crash can leave behind. `doctor` asks for each, and `reset` puts each back."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Mode:
    number: str  # with `?` before a private one
    symptom: str  # what it is called when it is not as it should be
    should_be_on: bool = False
    tmux_flag: str | None = None  # older tmux answers no query, but has these formats

    @property
    def query(self) -> bytes:
        return f"\x1b[{self.number}$p".encode()

    @property
    def repair(self) -> bytes:
        return f"\x1b[{self.number}{'h' if self.should_be_on else 'l'}".encode()


# Putting these back moves the cursor, so `reset` takes care over them.
ALTERNATE_SCREEN = Mode("?1049", "the alternate screen", tmux_flag="alternate_on")
ORIGIN = Mode("?6", "origin mode", tmux_flag="origin_flag")

# Modes that are a user's preference, such as what Backspace and Alt send, are not here.
SIMPLE_MODES = [
    Mode("2", "a locked keyboard"),
    Mode("4", "insert mode", tmux_flag="insert_flag"),
    Mode("12", "local echo", should_be_on=True),
    Mode("20", "newline mode"),
    Mode("?1", "keypad mode", tmux_flag="keypad_cursor_flag"),
    Mode("?66", "keypad mode", tmux_flag="keypad_flag"),
    Mode("?5", "reverse video"),
    Mode("?7", "no line wrap", should_be_on=True, tmux_flag="wrap_flag"),
    Mode("?25", "a hidden cursor", should_be_on=True, tmux_flag="cursor_flag"),
    Mode("?69", "side margins"),
    Mode("?1000", "mouse reports", tmux_flag="mouse_any_flag"),
    *(Mode(f"?{number}", "mouse reports") for number in (9, 1001, 1002, 1003)),
    *(Mode(f"?{number}", "a mouse encoding") for number in (1005, 1006, 1015, 1016)),
    Mode("?1004", "focus reports"),
    Mode("?2004", "bracketed paste"),
    *(Mode(f"?{number}", "xterm's readline mouse") for number in (2001, 2002, 2003)),
    *(Mode(f"?{number}", "xterm's paste quoting") for number in (2005, 2006)),
    Mode("?2026", "synchronized output"),
    Mode("?2031", "colour scheme reports"),
    Mode("?2048", "in-band resize reports"),
    Mode("?5522", "paste events"),
    Mode("?9001", "win32-input-mode"),
]
ALL_MODES = [ALTERNATE_SCREEN, ORIGIN, *SIMPLE_MODES]
