from __future__ import annotations

import os
import select
import stat
import time
from contextlib import ExitStack
from signal import Signals
from tempfile import SpooledTemporaryFile
from typing import IO, TYPE_CHECKING

from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command, Option, flag
from termctl.cli.views import output
from termctl.cli.views.trace_report import Report
from termctl.errors import NoTerminalError, UsageError, quoted
from termctl.keys.decoder import Decoder
from termctl.keys.key_spelling import parse_press
from termctl.keys.notation import visible
from termctl.terminfo import database
from termctl.terminfo.entry import Entry
from termctl.trace import stand_in, steps, transcript
from termctl.trace.observer import Observer
from termctl.trace.relay import Outcome, Relay
from termctl.trace.step_runner import StepRunner, describe_modes
from termctl.trace.terminals import RealTerminal, StandInTerminal, streams_of_a_check
from termctl.tty.reading.console import Console
from termctl.tty.restore import handlers
from termctl.tty.restore.stack import ModeStack
from termctl.tty.system.device import Device, wait

if TYPE_CHECKING:
    from collections.abc import Callable

_DEFAULT_TIMEOUT = 300
_SHOWN_LINES, _SHOWN_CHARACTERS = 10, 200


def _text(argument: str) -> str:
    if not argument:
        raise UsageError("the value is empty; give at least one character")
    return options.as_text(argument)


def _signal(text: str) -> Signals:
    name = text.strip().upper().removeprefix("SIG")
    for one in Signals:
        if name in (one.name.removeprefix("SIG"), str(one.value)):
            return one
    raise UsageError(f"{quoted(text)} is not a signal; give a name such as TERM, INT or HUP")


def _exit_status(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 3 and int(text) <= 255):
        raise UsageError(f"{quoted(text)} is not an exit status; give 0 to 255, or 128+N for signal N")
    return int(text)


def _step(
    flags: str, metavar: str, help: str, convert: Callable[[str], steps.Step], completes: str | None = None
) -> Option[list[steps.Step]]:
    return Option(
        flags,
        help,
        metavar=metavar,
        convert=lambda text: [convert(text)],
        completes=completes,
        repeats=True,
        name="steps",
    )


_LOG = Option(
    "--log", "Write the report to this file as it happens.", metavar="FILE", convert=str, completes="file"
)
_SHOW_TEXT = flag("--show-text", "Show what is typed and pasted, and not only how much.")
_CHECK = flag("--check", "Test CMD: exit 1 if it left anything behind or a step failed, and else 0.")
_STEPS = [
    _step(
        "--wait-for", "TEXT", "A step: wait until CMD writes this.", lambda text: steps.WaitFor(_text(text))
    ),
    _step("--type", "TEXT", "A step: type this text.", lambda text: steps.Type(_text(text))),
    _step(
        "--press", "KEY", "A step: press this key.", lambda text: steps.Press(parse_press(_text(text))), "key"
    ),
    _step(
        "--signal",
        "NAME",
        "A step: send CMD a signal, such as TERM.",
        lambda text: steps.Signal(_signal(text)),
    ),
]
_TIMEOUT = Option(
    "--timeout",
    "After this time, kill CMD and all that it started, and exit 1. "
    f"Default for a check with no terminal: {_DEFAULT_TIMEOUT}.",
    metavar="SECONDS",
    convert=options.seconds,
)
_EXPECT_STATUS = Option(
    "--expect-status",
    "Fail the check unless CMD ends with this status: 128+N for signal N.",
    metavar="N",
    convert=_exit_status,
)


def _open_log(path: str) -> IO[bytes]:
    try:
        fd = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_NOCTTY, 0o600)
        if stat.S_ISREG(os.fstat(fd).st_mode):
            os.fchmod(fd, 0o600)  # it may have been there before
    except OSError as error:
        raise UsageError(f"--log: cannot write {quoted(path)}: {error.strerror}; name another file") from None
    return open(fd, "wb", buffering=0)


def _copier(timeout: float | None) -> Callable[[bytes], None]:
    """Return a function that copies to standard output. It gives up at the timeout if nobody is reading."""
    deadline = None if timeout is None else time.monotonic() + timeout

    def copy(data: bytes) -> None:
        for start in range(0, len(data), select.PIPE_BUF):
            if wait([], deadline and deadline - time.monotonic(), [output.STDOUT]):
                output.write(data[start : start + select.PIPE_BUF])
                output.flush()

    return copy


def _choose_terminal(call: Call) -> tuple[RealTerminal | StandInTerminal, Entry]:
    term, tty, is_check = call.get(options.TERM), call.get(options.TTY), call.get(_CHECK)
    try:
        device = Device.open(tty)
    except NoTerminalError:
        device = None
    # A check whose output is captured, as by pytest, must behave the same on a desktop as in CI.
    is_captured = device is not None and output.STDOUT not in device.standard_streams()
    is_dumb = (term or os.environ.get("TERM") or "dumb") == "dumb"
    if device is None or (is_check and tty is None and (is_captured or is_dumb)):
        entry = database.load_or_builtin(term or stand_in.usual_term())
        streams = streams_of_a_check() if device else [0, 1, 2]
        timeout = _DEFAULT_TIMEOUT if is_check and call.get(_TIMEOUT) is None else call.get(_TIMEOUT)
        return StandInTerminal(entry, streams, _copier(timeout), may_be_shown=device is not None), entry
    entry = database.load_or_builtin(term)
    console = Console(ModeStack(device, entry, restores_all=True), Decoder(entry, encoding=output.ENCODING))
    if is_check:
        return RealTerminal(console, streams_of_a_check(), stand_in.hide_ci), entry
    return RealTerminal(console, device.standard_streams()), entry


def _run(call: Call) -> int:
    if not call.program:
        raise UsageError("a program must follow --, as in: termctl trace -- vim")
    is_check, expected_status = bool(call.get(_CHECK)), call.get(_EXPECT_STATUS)
    if expected_status is not None and not is_check:
        raise UsageError("--expect-status works only in a check; add --check")
    terminal, entry = _choose_terminal(call)
    is_unattended = isinstance(terminal, StandInTerminal)
    with ExitStack() as files:
        path = call.get(_LOG)
        log = None if path is None else files.enter_context(_open_log(path))
        spool = files.enter_context(SpooledTemporaryFile(1 << 20))
        report = Report(log, spool, call.get(options.REPORT_FORMAT) == "json")
        observer = Observer(entry, output.ENCODING, report.add, shows_text=bool(call.get(_SHOW_TEXT)))
        runner = StepRunner(
            call.get(_STEPS[0]) or [],
            entry,
            output.ENCODING,
            observer,
            timeout=call.get(_TIMEOUT),
            default_timeout=_DEFAULT_TIMEOUT if is_unattended and is_check else None,
            is_unattended=is_unattended,
        )
        outcome = Relay(terminal, observer, runner, tick=report.tick).run(call.program)
        report.finish()
    return _verdict(runner, outcome, expected_status) if is_check else _status_of_a_trace(runner, outcome)


def _status_of_a_trace(runner: StepRunner, outcome: Outcome) -> int:
    if runner.has_killed:
        output.tell(runner.failures[-1])
        return 1
    if outcome.status < 0:
        handlers.die_as_child_did(-outcome.status)
    return outcome.status


def _verdict(runner: StepRunner, outcome: Outcome, expected_status: int | None) -> int:
    failures = runner.failures.copy()
    if not runner.has_killed:  # a program that we killed had no chance to tidy up
        status = outcome.status if outcome.status >= 0 else 128 - outcome.status
        if expected_status not in (None, status):
            failures.append(f"the program ended with status {status}, and {expected_status} was expected")
        if outcome.left:
            failures.append(f"the program ended, and left behind: {describe_modes(outcome.left)}")
    for warning in runner.warnings:
        output.tell(f"warning: {warning}")
    for failure in failures:
        output.tell(f"check failed: {failure}")
    if failures:
        _show_last_lines(runner.transcript.latest_output)
    return 1 if failures else 0


def _show_last_lines(latest_output: bytes) -> None:
    lines = transcript.last_lines(latest_output, _SHOWN_LINES)
    output.tell("the last lines that the program wrote:" if lines else "the program wrote no text")
    for line in lines:
        text = visible(line.decode(output.ENCODING, "surrogateescape")[-_SHOWN_CHARACTERS:])
        output.write_error(output.encode(f"  | {text}\n"))


COMMANDS = [
    Command(
        "trace",
        _run,
        """Show what a program asks of the terminal, and leaves behind.

        Runs CMD on a pseudo-terminal of its own, and passes every byte on. When CMD ends, termctl lists the
        modes that CMD set, what it asked the terminal and the answers, and the keys that it got. It then
        names any modes that CMD left on, undoes them, and exits as CMD did. For typed text and pastes, only
        the length is shown.

        With --check, it is a test of CMD. The steps run in the order given. Begin with --wait-for, so that no
        key comes before CMD is ready. If a step stops CMD, as Ctrl-Z does, CMD must restore the terminal,
        and set its modes again when it is continued. A check that fails says why on standard error.

        With no terminal, as in CI, CMD gets one of 80x24, and its output is copied to standard output. The
        same happens under --check when standard output is captured.""",
        examples={
            "termctl trace -- htop": "See what it sets, and which keys reach it",
            "termctl trace --log keys.log -- vim": "Follow it from another window, with tail -f",
            "termctl trace --check --wait-for Search --press ctrl+c -- ./my-tui": "Test that it tidies up",
        },
        options=[
            _LOG,
            options.REPORT_FORMAT,
            _SHOW_TEXT,
            _CHECK,
            *_STEPS,
            _TIMEOUT,
            _EXPECT_STATUS,
            *options.GLOBAL,
        ],
        operands="-- CMD...",
        runs_program=True,
    )
]
