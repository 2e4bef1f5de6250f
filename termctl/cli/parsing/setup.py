"""The modes that a call's options ask for."""

from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call
from termctl.tty import modes
from termctl.tty.setup import Setup


def setup_of(call: Call, line_mode: str, tenths: int = 0) -> Setup:
    """Echo is off by default, but for cooked mode."""
    named = {"echo": line_mode == "cooked"} | options.driver_switches(call)
    setup = Setup(modes.Combination(line_mode, named, tenths, dict(call.get(options.CHAR) or [])))
    setup.keypad = call.get(options.KEYPAD)
    setup.meta = call.get(options.META)
    setup.protocol = call.get(options.PROTOCOL)
    setup.reports = [option.name for option in options.REPORTS if call.get(option)]
    setup.screen = [option.name for option in options.SCREEN if call.get(option)]
    setup.notimeout = bool(call.get(options.NOTIMEOUT))
    if (escape_delay := call.get(options.ESC_DELAY)) is not None:
        setup.escape_delay = escape_delay
    return setup
