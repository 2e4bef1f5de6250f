from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace

from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command, Option
from termctl.cli.views import jsontext, output
from termctl.errors import TerminalError, UsageError, quoted
from termctl.keys import names
from termctl.keys.decoder import Decoder
from termctl.keys.key_spelling import parse_press
from termctl.terminfo.database import load_or_builtin
from termctl.tty.reading.console import Console
from termctl.tty.restore.stack import ModeStack
from termctl.tty.state import State
from termctl.tty.state.emulator_modes import LINE_DRAWING, WRAP
from termctl.tty.system import signals
from termctl.tty.system.device import Device

TYPE_CHECKING = False
if TYPE_CHECKING:
    from termctl.doctor.facts import Facts
    from termctl.doctor.finding import Finding
    from termctl.doctor.press import Press
    from termctl.keys.events import Event
    from termctl.tty.state.emulator_modes import Values

_PROGRAMS = ("bash", "zsh", "fish", "readline", "tmux", "vi", "vim", "nvim", "none")


def _program(name: str) -> str:
    if name not in _PROGRAMS:
        raise UsageError(
            f"termctl cannot ask {quoted(name)} for its keys; watch it run: termctl doctor KEY -- CMD"
        )
    return name


_IN = Option(
    "--in",
    f"The program that should act on KEY: {', '.join(_PROGRAMS)}. Default: the shell that ran termctl.",
    metavar="PROGRAM",
    convert=_program,
    offers=_PROGRAMS,
)
_TIMEOUT = Option(
    "--timeout", "How long to wait for KEY. Default: 10.", metavar="SECONDS", convert=options.seconds
)


def _run(call: Call) -> int:
    chord = parse_press(options.as_text(call.operands[0])) if call.operands else None
    flag = call.first_given([_IN, _TIMEOUT])
    if chord is None and (flag or call.program is not None):
        raise UsageError(f"{flag or '-- CMD'} goes with a key, as in: termctl doctor ctrl+right")
    if call.program == [] or (call.program and flag):
        raise UsageError("a program follows --, with no --in or --timeout, as in: termctl doctor f10 -- htop")
    entry = load_or_builtin(call.get(options.TERM))
    stack = ModeStack(Device.open(call.get(options.TTY)), entry)
    console = Console(stack, Decoder(entry, encoding=output.ENCODING))
    return _examine(call, console) if chord is None else _follow_key(call, console, chord)


def _examine(call: Call, console: Console) -> int:
    from termctl.doctor import checks
    from termctl.doctor.facts import gather
    from termctl.doctor.finding import FAULT

    with console:
        facts = gather(console)
    findings = checks.findings(facts) + checks.keys_met(console.unread)
    if call.get(options.REPORT_FORMAT) == "json":
        output.line(jsontext.dumps(_report(facts, findings)))
    else:
        from termctl.cli.views.doctor import show_findings

        with _legibly(facts):
            show_findings(facts, findings)
    return 1 if any(finding.severity == FAULT for finding in findings) else 0


def _follow_key(call: Call, console: Console, chord: names.Chord) -> int:
    from termctl.doctor import checks, environment
    from termctl.doctor.finding import OK, verdict_of
    from termctl.doctor.key_prompt import ask_editor_about_bytes
    from termctl.doctor.trials import with_tried_cures

    with console:
        if environment.is_someone_elses(console.device):
            raise TerminalError("another program is reading that terminal; run termctl doctor KEY in it")
        press = _get_press(call, console, chord)
    press = ask_editor_about_bytes(press)
    steps = with_tried_cures(checks.steps(press), press.facts, output.tell)
    keys_met = checks.keys_met(console.unread)
    verdict = verdict_of(steps)
    if call.get(options.REPORT_FORMAT) == "json":
        findings = [finding for step in steps for finding in step.findings] + keys_met
        report = _report(press.facts, findings) | {
            "key": press.name,
            "verdict": verdict,
            "ok": verdict == OK,
            "received": press.event and _received(press.event),
            "program": press.program,
            "layers": [
                {"layer": one.layer, "ok": one.verdict == OK, "verdict": one.verdict, "summary": one.summary}
                for one in steps
            ],
        }
        output.line(jsontext.dumps(report))
    else:
        from termctl.cli.views.doctor import show_steps

        with _legibly(press.facts):
            show_steps(press.name, steps, press.program, keys_met)
    return 0 if verdict == OK else 1


def _received(event: Event) -> dict[str, str]:
    return {"name": event.name, "hex": "" if event.type == "paste" else event.raw.hex()}


def _get_press(call: Call, console: Console, chord: names.Chord) -> Press:
    from termctl.cli.views.trace import describe
    from termctl.doctor.key_prompt import ask_for_press
    from termctl.doctor.watching import watch_for_press

    def say(text: str) -> None:
        message = output.message(text)
        is_raw_output = output.STDERR in console.device.standard_streams() and not _ends_lines(console.device)
        output.write_error(message.replace(b"\n", b"\r\n") if is_raw_output else message)

    if not call.program:
        timeout = call.get(_TIMEOUT)
        return ask_for_press(console, chord, call.get(_IN), 10 if timeout is None else timeout, say)
    say(f"press {names.chord_name(*chord)} where it fails, and then quit the program")
    press, unread = watch_for_press(console, chord, call.program, output.ENCODING)
    if unread:
        say(f"typed, and not read: {', '.join(map(describe, unread))}")
    return press


def _ends_lines(device: Device) -> bool:
    return device.settings().has("OPOST") and device.settings().has("ONLCR")


@contextmanager
def _legibly(facts: Facts) -> Iterator[None]:
    """Lift, while the report is printed, whatever the terminal has that would garble it."""
    if not os.isatty(output.STDOUT) or not facts.has_own_modes or facts.is_emacs_buffer:
        yield
        return
    found = facts.answers.state(facts.size[0])
    garbling: Values = {
        mode: found.value(mode) for mode in found.unusual_modes() if mode in (WRAP, LINE_DRAWING)
    }

    def legible(state: State) -> State:
        driver = state.driver.turn("OPOST ONLCR", True).turn("OLCUC OCRNL", False)
        return state.with_driver(driver).with_modes({mode: mode.usual for mode in garbling})

    stack = ModeStack(Device.open(output.STDOUT), facts.entry, is_guarded=False, known=garbling)
    with signals.Deferred():
        try:
            stack.change(legible)
            yield
            output.flush()
        finally:
            stack.end()


def _report(facts: Facts, findings: list[Finding]) -> dict[str, object]:
    report = {"term": facts.entry.name, "terminal": facts.answers.name, "protocols": facts.protocols()}
    return report | facts.for_a_bug_report() | {"findings": [*map(_fields, findings)]}


def _fields(finding: Finding) -> dict[str, object]:
    fields = asdict(replace(finding, trial=None))
    del fields["trial"]
    return fields


COMMANDS = [
    Command(
        "doctor",
        _run,
        """Find out why a key does not work, and how to mend it.

        With KEY, asks you to press it, and follows it through the terminal, tmux or screen, the tty driver,
        terminfo and the program, up to the first that loses it. To learn the program's bindings, it starts a
        fresh copy, which runs your start-up files. It tries each cure on a copy of your configuration before
        it prints it. With -- CMD, it runs CMD instead: press the key where it fails, and quit. The verdict is
        ok, lost or unknown, and the exit status is 0 only for ok.

        With no KEY, checks the terminal as a whole, and exits 1 if it found a fault; notes do not count.
        Each finding comes with its cure.

        With KEY or without, doctor changes no setting, and edits no file.""",
        examples={
            "termctl doctor ctrl+right": "Follow one key",
            "termctl doctor shift+enter --in nvim": "Follow it into another program",
            "termctl doctor f10 -- htop": "Follow it into any program, as it runs",
            "termctl doctor": "Check this terminal",
            "termctl doctor --format json": "For a bug report",
        },
        options=[_IN, _TIMEOUT, options.REPORT_FORMAT, *options.GLOBAL],
        operands="[KEY] [-- CMD...]",
        runs_program=True,
        count=(0, 1),
        completes="key",
    )
]
