"""The modes that a call's options ask for."""

from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call
from termctl.tty.reading.setup import Setup
from termctl.tty.state import driver_modes


def setup_of(call: Call, line_mode: str, tenths: int = 0) -> Setup:
    """Return the modes that the call asks for. Echo is off by default, except in cooked mode."""
    named = {"echo": line_mode == "cooked"} | options.driver_switches(call)
    setup = Setup(driver_modes.Combination(line_mode, named, tenths, dict(call.get(options.CHAR) or [])))
    setup.keypad = call.get(options.KEYPAD)
    setup.meta = call.get(options.META)
    setup.protocol = call.get(options.PROTOCOL)
    setup.reports = [option.name for option in options.REPORTS if call.get(option)]
    setup.alt_screen = bool(call.get(options.ALT_SCREEN))
    setup.hide_cursor = bool(call.get(options.HIDE_CURSOR))
    setup.notimeout = bool(call.get(options.NOTIMEOUT))
    if (escape_delay := call.get(options.ESC_DELAY)) is not None:
        setup.escape_delay = escape_delay
    return setup
