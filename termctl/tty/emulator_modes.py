"""The emulator's numbered modes: one table for the lease, `trace`, `doctor` and `reset`."""


class Mode:
    def __init__(
        self,
        number: str,
        name: str,
        symptom: str,
        *,
        should_be_on: bool = False,
        tmux_flag: str | None = None,
    ) -> None:
        self.number = number  # with `?` before a private one
        self.name = name  # several modes may share one
        self.symptom = symptom  # what it is called when it is not as it should be
        self.should_be_on = should_be_on
        self.tmux_flag = tmux_flag  # older tmux answers no query, but has these formats

    def set(self, on: bool) -> bytes:
        return f"\x1b[{self.number}{'h' if on else 'l'}".encode()

    @property
    def query(self) -> bytes:
        return f"\x1b[{self.number}$p".encode()

    @property
    def repair(self) -> bytes:
        return self.set(self.should_be_on)


# Putting these back moves the cursor, so that takes care.
ALTERNATE_SCREEN = Mode("?1049", "alt-screen", "the alternate screen", tmux_flag="alternate_on")
ORIGIN = Mode("?6", "origin", "origin mode", tmux_flag="origin_flag")

# Modes that are a user's preference, such as what Backspace and Alt send, are not here.
SIMPLE_MODES = [
    Mode("2", "keyboard-lock", "a locked keyboard"),
    Mode("4", "insert", "insert mode", tmux_flag="insert_flag"),
    Mode("12", "send-receive", "local echo", should_be_on=True),
    Mode("20", "newline", "newline mode"),
    Mode("?1", "keypad", "keypad mode", tmux_flag="keypad_cursor_flag"),
    Mode("?66", "keypad", "keypad mode", tmux_flag="keypad_flag"),
    Mode("?5", "reverse-video", "reverse video"),
    Mode("?7", "wrap", "no line wrap", should_be_on=True, tmux_flag="wrap_flag"),
    Mode("?25", "cursor", "a hidden cursor", should_be_on=True, tmux_flag="cursor_flag"),
    Mode("?69", "side-margins", "side margins"),
    Mode("?1000", "mouse", "mouse reports", tmux_flag="mouse_any_flag"),
    *(Mode(f"?{number}", "mouse", "mouse reports") for number in (9, 1001, 1002, 1003)),
    *(Mode(f"?{number}", "mouse-encoding", "a mouse encoding") for number in (1005, 1006, 1015, 1016)),
    Mode("?1004", "focus", "focus reports"),
    Mode("?2004", "paste", "bracketed paste"),
    *(Mode(f"?{number}", "readline-mouse", "xterm's readline mouse") for number in (2001, 2002, 2003)),
    *(Mode(f"?{number}", "paste-quoting", "xterm's paste quoting") for number in (2005, 2006)),
    Mode("?2026", "synchronized-output", "synchronized output"),
    Mode("?2031", "theme-reports", "colour scheme reports"),
    Mode("?2048", "resize-reports", "in-band resize reports"),
    Mode("?5522", "paste-events", "paste events"),
    Mode("?9001", "win32-input", "win32-input-mode"),
]
ALL_MODES = [ALTERNATE_SCREEN, ORIGIN, *SIMPLE_MODES]
BY_NUMBER = {mode.number: mode for mode in ALL_MODES}
