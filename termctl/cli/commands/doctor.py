from __future__ import annotations

from dataclasses import asdict

from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command, Option, choice
from termctl.cli.views import jsontext, output
from termctl.errors import TerminalError, UsageError, quoted
from termctl.keys import names
from termctl.keys.key_spelling import is_keyboard_key, parse_chord
from termctl.terminfo.database import load_or_builtin
from termctl.tty.console import Console
from termctl.tty.device import Device
from termctl.tty.lease import Lease

TYPE_CHECKING = False
if TYPE_CHECKING:
    from termctl.doctor.facts import Facts
    from termctl.doctor.finding import Finding

_IN = choice(
    "--in",
    "The program that should act on KEY. Default: the shell that ran termctl.",
    ("bash", "zsh", "fish", "tmux", "vim", "nvim"),
)
_TIMEOUT = Option(
    "--timeout", "How long to wait for KEY. Default: 10.", metavar="SECONDS", convert=options.seconds
)


def _run(call: Call) -> int:
    chord = _chord(call.operands[0]) if call.operands else None
    if chord is None and (flag := call.first_given([_IN, _TIMEOUT])):
        raise UsageError(f"{flag} goes with a key, as in: termctl doctor ctrl+right")
    as_json = call.get(options.REPORT_FORMAT) == "json"
    device = Device.open(call.get(options.TTY))
    console = Console(Lease(device), load_or_builtin(call.get(options.TERM)), output.ENCODING)
    if chord is None:
        return _examine(console, as_json)
    timeout = call.get(_TIMEOUT)
    return _follow_key(console, chord, call.get(_IN), 10 if timeout is None else timeout, as_json)


def _chord(spelling: str) -> names.Chord:
    key, modifiers, action = parse_chord(options.as_text(spelling))
    if action != "press" or not is_keyboard_key(key):
        raise UsageError(f"{quoted(spelling)} is not a key to press; give one such as ctrl+right")
    return key, modifiers


def _examine(console: Console, as_json: bool) -> int:
    from termctl.doctor import checks
    from termctl.doctor.facts import gather
    from termctl.doctor.finding import FAULT

    with console:
        facts = gather(console)
    findings = checks.findings(facts) + checks.keys_met(console.unread)
    if as_json:
        output.line(jsontext.dumps(_report(facts, findings)))
    else:
        from termctl.cli.views.doctor import show_findings

        show_findings(facts, findings)
    return 1 if any(finding.severity == FAULT for finding in findings) else 0


def _follow_key(
    console: Console, chord: names.Chord, program: str | None, timeout: float, as_json: bool
) -> int:
    from termctl.doctor import checks, environment
    from termctl.doctor.press import follow

    def ask_for_key() -> None:
        output.tell(f"press {names.chord_name(*chord)} now (waiting {timeout:g} s)")

    with console:
        if environment.is_someone_elses(console.device):
            raise TerminalError("another program is reading that terminal; run termctl doctor KEY in it")
        press = follow(console, chord, program, timeout, ask_for_key)
    steps = checks.steps(press)
    keys_met = checks.keys_met(console.unread)
    gets_through = not steps[-1].is_fault
    if as_json:
        findings = [finding for step in steps for finding in step.findings] + keys_met
        report = _report(press.facts, findings) | {
            "key": press.name,
            "received": press.event and {"name": press.event.name, "hex": press.event.raw.hex()},
            "program": press.program,
            "layers": [{"layer": one.layer, "ok": not one.is_fault, "summary": one.summary} for one in steps],
        }
        output.line(jsontext.dumps(report))
    else:
        from termctl.cli.views.doctor import show_steps

        show_steps(press.name, steps, keys_met)
    return 0 if gets_through else 1


def _report(facts: Facts, findings: list[Finding]) -> dict[str, object]:
    report = {"term": facts.entry.name, "terminal": facts.answers.name, "protocols": facts.protocols()}
    return report | facts.for_a_bug_report() | {"findings": [asdict(finding) for finding in findings]}


COMMANDS = [
    Command(
        "doctor",
        _run,
        """Find out why a key does not work, and how to mend it.

        With KEY, asks you to press it, and follows it through the terminal, tmux or screen, the tty driver,
        terminfo and the program, up to the first that loses it. To learn the program's bindings, it starts a
        fresh copy, which runs your start-up files. Exits 1 if the key does not get through.

        With no KEY, checks the terminal as a whole, and exits 1 if it found a fault; notes do not count.
        Each finding comes with its cure. It changes nothing, and edits no file.""",
        examples={
            "termctl doctor ctrl+right": "Follow one key",
            "termctl doctor shift+enter --in nvim": "Follow it into another program",
            "termctl doctor": "Check this terminal",
            "termctl doctor --format json": "For a bug report",
        },
        options=[_IN, _TIMEOUT, options.REPORT_FORMAT, *options.GLOBAL],
        operands="[KEY]",
        count=(0, 1),
        completes="key",
    )
]
