"""What stands between a shell's binding and the key: the tty driver, as usually set, and the terminal."""

from termctl.bindings.program import Key

FLOW_CONTROL_OFF = "stty -ixon"
SIGNAL_KEYS = {b"\x03": "intr", b"\x1a": "susp", b"\x1c": "quit"}


def obstacles(key: Key, signal_names: tuple[str, ...]) -> list[str]:
    """Return what a shell needs first. It leaves the special characters in `signal_names` to the driver."""
    raw = key.event.raw
    if raw in (b"\x11", b"\x13"):
        return [FLOW_CONTROL_OFF]
    if SIGNAL_KEYS.get(raw) in signal_names:
        return [f"# the driver turns this key into a signal, unless you run: stty {SIGNAL_KEYS[raw]} undef"]
    if key.needs_protocol:
        return [
            f"# fires only if the terminal is set to send these bytes; see: termctl doctor {key.event.name}"
        ]
    return []
