"""save, restore, reset and flush."""

from __future__ import annotations

from termctl.cli.commands.common import open_to_change
from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command
from termctl.cli.views import output
from termctl.terminfo import database
from termctl.tty.state import save_word
from termctl.tty.state.settings import require_accepted
from termctl.tty.system.device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from termctl.cli.hold.answer import Answer
    from termctl.cli.hold.console import HeldConsole


def _save(call: Call) -> int:
    output.line(save_word.to_word(Device.open(call.get(options.TTY)).settings()))
    return 0


def _restore(call: Call) -> int:
    # Unquoted, a word with a stray space in it arrives as several.
    saved = save_word.from_word(" ".join(call.operands))
    device = open_to_change(call.get(options.TTY))
    wanted = save_word.with_known_speeds(saved, device.settings())
    require_accepted(wanted, device.apply(wanted))
    return 0


def _reset(call: Call) -> int:
    from termctl.cli.views.lost_keys import tell_lost_keys
    from termctl.doctor import repair
    from termctl.keys.decoder import Decoder
    from termctl.tty.reading.console import Console
    from termctl.tty.restore.stack import ModeStack

    device = open_to_change(call.get(options.TTY))
    wanted = repair.repaired(device.settings())
    accepted = device.apply(wanted)
    repair.repair_stream(device)
    entry = database.load_or_builtin(call.get(options.TERM))
    with Console(ModeStack(device, entry), Decoder(entry, encoding=output.ENCODING)) as console:
        repair.repair_emulator(console)
    tell_lost_keys(console.unread)
    require_accepted(wanted, accepted)
    return 0


def _flush(call: Call) -> int:
    open_to_change(call.get(options.TTY)).discard_input()
    return 0


def _flush_under_hold(console: HeldConsole) -> Answer:
    from termctl.cli.hold.answer import Answer

    console.discard_input()
    return Answer()


COMMANDS = [
    Command(
        "save",
        _save,
        """Print the terminal's stty settings, for restore.

        The output is one string with no spaces. On Linux it is the same as that of GNU stty -g, so either
        tool can restore what the other saved.""",
        examples={"state=$(termctl save)": "Keep the state for restore"},
        options=[options.TTY],
    ),
    Command(
        "restore",
        _restore,
        """Put back the settings that save printed.

        A malformed STATE is refused and changes nothing. Exits 1 if the terminal accepts only some of the
        settings.""",
        examples={"""trap 'termctl restore "$state"' EXIT""": "Restore when a script ends"},
        options=[options.TTY],
        operands="STATE",
        count=(1, None),
    ),
    Command(
        "reset",
        _reset,
        """Make a confused terminal usable again.

        Repairs what a crash, a dropped connection or a binary file leaves behind: the stty settings and size,
        non-blocking input (O_NONBLOCK), mouse, paste and focus reporting, key protocols, the alternate
        screen, margins, tab stops, character sets and text attributes. It does not clear the screen or move
        the cursor, and it keeps an erase character of ^H.""",
        examples={
            "termctl reset": "Recover after a crash",
            "termctl --tty /dev/pts/3 reset": "Rescue another window",
        },
        options=options.GLOBAL,
    ),
    Command(
        "flush",
        _flush,
        "Discard what has been typed ahead.",
        examples={"termctl flush; termctl read-key --accept y,n": "Make sure that the answer is a new key"},
        options=[options.TTY],
        serve=lambda call, entry: _flush_under_hold,
    ),
]
