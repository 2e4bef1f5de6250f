"""The line modes, echo and keypad, each in three forms: try it, run a program in it, or switch it."""

from __future__ import annotations

from termctl.cli.commands.common import load_entry, open_to_change
from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command
from termctl.errors import UsageError, quoted
from termctl.terminfo import database
from termctl.terminfo.entry import Entry
from termctl.tty.state import State, driver_modes, transition
from termctl.tty.state.emulator_modes import KEYPAD, META, screen_values
from termctl.tty.state.settings import require_accepted
from termctl.tty.system.device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from termctl.tty.state.emulator_modes import Values

_LINE_MODES = ("raw", "cbreak", "cooked", "halfdelay")
_SWITCH_OPTIONS = {"echo": options.ECHO, "keypad": options.KEYPAD}
_VIEW_OPTIONS = [*options.WATCHING, options.RAW]


def _run(call: Call) -> int:
    name = call.command.name
    tenths, state = _parse_operands(name, call.operands)
    on = state != "off"
    if name in _SWITCH_OPTIONS:
        call = _with_own_switch(call, on)
    if call.program is None and (flag := call.first_given(options.SCREEN)):
        raise UsageError(f"{flag} is for running a program, as in: termctl cbreak {flag} -- ./menu")
    if call.program is None and state is None:
        from termctl.cli.commands.watch import watch

        if name in _LINE_MODES:
            return watch(call, name, tenths)
        return watch(call, "raw" if call.get(options.RAW) else "cbreak")

    if flag := call.first_given(_VIEW_OPTIONS):
        raise UsageError(f"{flag} is only for trying a mode; leave it out when you give on, off or -- CMD")
    if call.program == []:
        example = " ".join(["termctl", name, *call.operands, "-- cat"])
        raise UsageError(f"a program must follow --, as in: {example}")
    line = None
    if name in _LINE_MODES:
        line = name if on else f"no{name}"
    mode = driver_modes.Combination(
        line, options.driver_switches(call), tenths, dict(call.get(options.CHAR) or [])
    )
    device = open_to_change(call.get(options.TTY))
    given = {KEYPAD: call.get(options.KEYPAD), META: call.get(options.META)}
    emulator: Values = {mode: on for mode, on in given.items() if on is not None}
    if call.program is None:
        return _switch(call, device, mode, emulator)
    return _run_program(call, device, mode, emulator)


def _with_own_switch(call: Call, on: bool) -> Call:
    """Return the call with the option that the command stands for: `echo off` has --no-echo."""
    name = call.command.name
    option = _SWITCH_OPTIONS[name]
    if call.get(option) not in (None, on):
        flag, state = (f"--no-{name}", "on") if on else (f"--{name}", "off")
        raise UsageError(f"{flag} contradicts `{name} {state}`; leave it out")
    return call.with_value(option, on)


def _switch(call: Call, device: Device, mode: driver_modes.Combination, emulator: Values) -> int:
    entry = load_entry(call.get(options.TERM)) if emulator else Entry("")
    now = State(device.settings())
    wanted = State(mode(now.driver), emulator)
    settings, sequences = transition(now, wanted, entry)
    accepted = now.driver if settings is None else device.apply(settings)
    device.write(sequences)
    require_accepted(wanted.driver, accepted)
    return 0


def _run_program(call: Call, device: Device, mode: driver_modes.Combination, emulator: Values) -> int:
    from termctl.tty.restore import child, handlers
    from termctl.tty.restore.stack import ModeStack

    # A missing entry is worth a warning only if a mode needs it.
    entry = (load_entry if emulator else database.load_or_builtin)(call.get(options.TERM))
    screen = screen_values(
        entry, alt_screen=bool(call.get(options.ALT_SCREEN)), hide_cursor=bool(call.get(options.HIDE_CURSOR))
    )
    stack = ModeStack(device, entry, restores_all=True)

    def enter(state: State) -> State:
        return state.with_driver(mode(state.driver, stack.outer())).with_modes({**screen, **emulator})

    try:
        stack.change(enter)
        status = child.run(stack, call.program or [])
    finally:
        stack.end()
    if status < 0:
        handlers.die_as_child_did(-status)
    return status


def _parse_operands(name: str, operands: list[str]) -> tuple[int, str | None]:
    """Return the half-delay, if any, and `on`, `off` or None."""
    tenths = 0
    if name == "halfdelay" and operands != ["off"]:
        text, *operands = operands
        if not (text.isascii() and text.isdigit() and len(text) < 9 and 1 <= int(text) <= 255):
            raise UsageError(f"TENTHS is a whole number from 1 to 255, not {quoted(text)}; try: halfdelay 5")
        tenths = int(text)
    if operands not in ([], ["on"], ["off"]):
        raise UsageError(f"expected on or off, not {quoted(operands[0])}; a program goes after --")
    return tenths, operands[0] if operands else None


def _command(name: str, help: str, example: tuple[str, str]) -> Command:
    has_tenths = name == "halfdelay"
    invocation = f"termctl {name} 5" if has_tenths else f"termctl {name}"
    return Command(
        name,
        _run,
        f"""{help}

        With no on, off or CMD, it lets you try the mode: it shows each key as a program would get it, and
        then restores the terminal. The options of watch-keys apply.

        With -- CMD, it runs CMD in the mode, restores the terminal however CMD ends, and exits as CMD did. If
        CMD fails, it also turns off what CMD left on, such as mouse reporting.

        With on or off, it switches the mode and leaves it that way. Settings that you do not name stay as
        they are.""",
        examples={
            invocation: "Try it",
            f"termctl {example[0]}": example[1],
            f"{invocation} on": "Switch it on and leave it",
        },
        options=[
            *options.MODES,
            *options.TUNING,
            *options.SCREEN,
            *(options.WATCHING if name in _LINE_MODES else _VIEW_OPTIONS),
            *options.GLOBAL,
        ],
        operands="TENTHS [on|off] [-- CMD...]" if has_tenths else "[on|off] [-- CMD...]",
        count=(1, 2) if has_tenths else (0, 1),
        choices=("on", "off"),
        runs_program=True,
    )


COMMANDS = [
    _command(
        "raw",
        "Raw mode: keys arrive without Enter, even Ctrl-C and Ctrl-S.",
        ("raw --no-echo -- dd bs=1 count=1", "Read one byte exactly as it was sent"),
    ),
    _command(
        "cbreak",
        "Cbreak mode: keys arrive without Enter; Ctrl-C interrupts.",
        ("cbreak --no-echo --keypad -- ./menu.sh", "Run a menu that reads single keys"),
    ),
    _command(
        "cooked",
        "Cooked mode: the usual one; a line arrives after Enter.",
        ("cooked --char intr=ctrl+g -- cat", "Interrupt a program with Ctrl-G"),
    ),
    _command(
        "halfdelay",
        "Half-delay mode: like cbreak, but a read can time out.\n\n"
        "        TENTHS is the timeout in tenths of a second, from 1 to 255. It is not needed with off.",
        ("halfdelay 20 -- cat", "Copy input until two seconds pass in silence"),
    ),
    _command(
        "echo",
        "Echo: the terminal shows what is typed.",
        ("echo off -- head -n 1", "Read a line without showing it"),
    ),
    _command(
        "keypad",
        "Keypad mode: change what arrow keys and the number pad send.\n\n"
        "        Full-screen programs turn it on, so that these keys send what terminfo lists.\n"
        "        In xterm, Up then sends ESC O A instead of ESC [ A.",
        ("keypad -- cat -v", "See the keypad's sequences in another program"),
    ),
]
