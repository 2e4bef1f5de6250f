"""What can keep a key from reaching a shell's binding: the usual driver settings, and the terminal."""

from termctl.bindings.program import Key

FLOW_CONTROL_OFF = "stty -ixon"
SIGNAL_KEYS = {b"\x03": "intr", b"\x1a": "susp", b"\x1c": "quit"}


def obstacles(key: Key, signal_names: tuple[str, ...]) -> list[str]:
    """Return the lines and comments that must come before a shell's binding.

    `signal_names` are the special characters, such as intr, that still send signals at this shell's prompt.
    """
    raw = key.event.raw
    if raw in (b"\x11", b"\x13"):
        return [FLOW_CONTROL_OFF]
    if SIGNAL_KEYS.get(raw) in signal_names:
        return [f"# the tty driver makes this key a signal, unless you run: stty {SIGNAL_KEYS[raw]} undef"]
    if key.needs_protocol:
        return [
            f"# fires only if the terminal is set to send these bytes; see: termctl doctor {key.event.name}"
        ]
    return []
