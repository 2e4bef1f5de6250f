"""raw, cbreak, halfdelay, echo and keypad, each in three forms: try it, run a program in it, or switch it."""

from __future__ import annotations

from termctl.cli import options
from termctl.cli.spec import Call, Command
from termctl.errors import UsageError, quoted
from termctl.tty import modes, signals, switches
from termctl.tty.settings import Settings, require_accepted

_LINE_MODES = ("raw", "cbreak", "halfdelay")
_VIEW_OPTIONS = [*options.WATCHING, options.LINE_MODE]


def _run(call: Call) -> int:
    name = call.command.name
    tenths, state = _parse_operands(name, call.operands)
    on = state != "off"
    if name not in _LINE_MODES and call.options.setdefault(name, on) != on:
        raise UsageError(f"--{'no-' * on}{name} contradicts `{name} {'on' if on else 'off'}`; leave it out")
    if call.program is None and state is None:
        from termctl.cli.watch import watch

        return watch(call, name if name in _LINE_MODES else "raw" if call["raw"] else "cbreak", tenths)

    for option in _VIEW_OPTIONS:
        if option.name in call.options:
            raise UsageError(f"{option.flags[0]} is for trying a mode; it goes with neither on, off nor --")
    if call.program == []:
        raise UsageError(
            f"a program must follow --, as in: termctl {' '.join([name, *call.operands])} -- cat"
        )
    line = "" if name not in _LINE_MODES else name if on else f"no{name}"

    def mode(settings: Settings) -> Settings:
        return modes.combine(settings, line, tenths, call.options)

    device = options.open_to_change(call)
    named = [switch for switch in ("keypad", "meta") if switch in call.options]
    entry = options.load_entry(call) if named else None
    sequences = {switch: switches.capability(entry, switch, call[switch]) for switch in named if entry}
    if call.program is None:
        wanted = mode(device.settings())
        accepted = device.apply(wanted)
        device.write(b"".join(enter for enter, _ in sequences.values()))
        require_accepted(wanted, accepted)
        return 0

    from termctl.tty import child
    from termctl.tty.lease import Lease

    lease = Lease(device, whole=True)
    try:
        lease.change(mode)
        for switch, (enter, leave) in sequences.items():
            # The program may turn on what we turn off.
            lease.switch(switch, enter, leave or enter)
        status = child.run(lease, call.program)
    finally:
        lease.end()
    if status < 0:
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # the program's core is the one that matters
        signals.die(-status)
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
    invocation = f"termctl {name}{' 5' * has_tenths}"
    return Command(
        name,
        _run,
        f"""{help}

        Alone, it shows keys as the mode delivers them, with the options of watch-keys, and then restores the
        terminal. With -- CMD, it runs CMD in the mode, restores the terminal however CMD ends, and exits as
        CMD did. With on or off, it switches the mode and leaves it so. What is not named stays as it is.""",
        examples={
            invocation: "Try it",
            f"termctl {example[0]}": example[1],
            f"{invocation} on": "Switch it on and leave it",
        },
        options=[
            *options.MODES,
            *(options.WATCHING if name in _LINE_MODES else _VIEW_OPTIONS),
            *options.GLOBAL,
        ],
        operands=f"{'TENTHS ' * has_tenths}[on|off] [-- CMD...]",
        count=(1, 2) if has_tenths else (0, 1),
        choices=("on", "off"),
        runs_program=True,
    )


COMMANDS = [
    _command(
        "raw",
        "Raw mode: every key at once, Ctrl-C and Ctrl-S too.",
        ("raw --no-echo -- dd bs=1 count=1", "Read one untouched byte"),
    ),
    _command(
        "cbreak",
        "Cbreak mode: every key at once; Ctrl-C interrupts.",
        ("cbreak --no-echo --keypad -- ./menu.sh", "Run a menu that reads single keys"),
    ),
    _command(
        "halfdelay",
        "Half-delay mode: cbreak, and a read gives up after a time.\n\n"
        "        TENTHS is that time in tenths of a second, from 1 to 255. It is not needed with off.",
        ("halfdelay 20 -- cat", "Copy input until two seconds pass in silence"),
    ),
    _command(
        "echo",
        "Echo: the terminal shows what is typed.",
        ("echo off -- head -n 1", "Read a line unseen"),
    ),
    _command(
        "keypad",
        "Keypad mode: keys send what terminfo lists for them.",
        ("keypad -- cat -v", "See the keypad's sequences in another program"),
    ),
]
