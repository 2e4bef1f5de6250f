from __future__ import annotations

import os
import stat
from contextlib import ExitStack
from tempfile import SpooledTemporaryFile
from typing import IO

from termctl.cli.parsing import options
from termctl.cli.parsing.spec import Call, Command, Option, flag
from termctl.cli.views import output
from termctl.cli.views import trace as view
from termctl.errors import NoTerminalError, UsageError, quoted
from termctl.keys.decoder import Decoder
from termctl.keys.key_spelling import parse_press
from termctl.terminfo import database
from termctl.terminfo.entry import Entry
from termctl.trace.folding import Folder
from termctl.trace.observer import Observer, Record
from termctl.trace.relay import Outcome, Relay
from termctl.tty.reading.console import Console
from termctl.tty.restore import handlers
from termctl.tty.restore.stack import ModeStack
from termctl.tty.system.device import Device

_LOG = Option(
    "--log", "Write the report to this file as it happens.", metavar="FILE", convert=str, completes="file"
)
_SHOW_TEXT = flag("--show-text", "Show what is typed and pasted, and not only how much.")
_CHECK = flag("--check", "Exit 1 if CMD left anything behind, and else 0.")
_PRESS = Option(
    "--press",
    "Send this key once CMD is quiet. It can be repeated.",
    metavar="KEY",
    convert=lambda text: [parse_press(options.as_text(text))],
    completes="key",
    repeats=True,
)


class _Report:
    """It goes to a log at once, or else to standard error at the end."""

    def __init__(self, log: IO[bytes] | None, spool: IO[bytes], as_json: bool) -> None:
        self._log = log
        self._excerpt = view.Excerpt()
        # Programs get every line, so these wait on disk when they are many.
        self._spool = spool if as_json else None
        self._view = (view.JsonLines if as_json else view.Table)(self._write_line)
        self._folder = Folder(self._take)
        self.add = self._folder.add
        self._unread: list[str] = []
        self._log_failure: str | None = None

    def tick(self, time: float) -> None:
        self._folder.tick(time)
        self._view.tick(time)

    def finish(self) -> None:
        self._folder.finish()
        self._view.finish()
        if self._log_failure:
            output.tell(f"the log is not whole: {self._log_failure}")
        if self._log and self._unread:
            output.tell(f"typed, and not read: {', '.join(self._unread)}")
        if self._spool:
            self._spool.seek(0)
        for line in self._spool or (output.encode(f"{line}\n") for line in self._excerpt.lines()):
            output.write_error(line)

    def _take(self, record: Record) -> None:
        if record.is_unread:
            self._unread.append(view.describe(record))
        self._view.add(record)

    def _write_line(self, line: str) -> None:
        file = self._log or self._spool
        if file is None:
            self._excerpt.add(line)
            return
        try:
            file.write(output.encode(f"{line}\n"))
        except OSError as error:  # the program must not suffer for it
            self._log_failure = error.strerror


def _open_log(path: str) -> IO[bytes]:
    try:
        fd = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_NOCTTY, 0o600)
        if stat.S_ISREG(os.fstat(fd).st_mode):
            os.fchmod(fd, 0o600)  # it may have been there before
    except OSError as error:
        raise UsageError(f"--log: cannot write {quoted(path)}: {error.strerror}; name another file") from None
    return open(fd, "wb", buffering=0)


def _open_console(tty: str | None, entry: Entry) -> Console | None:
    try:
        device = Device.open(tty)
    except NoTerminalError:
        return None
    return Console(ModeStack(device, entry, restores_all=True), Decoder(entry, encoding=output.ENCODING))


def _copy(data: bytes) -> None:
    output.write(data)
    output.flush()


def _run(call: Call) -> int:
    if not call.program:
        raise UsageError("a program must follow --, as in: termctl trace -- vim")
    entry = database.load_or_builtin(call.get(options.TERM))
    console = _open_console(call.get(options.TTY), entry)
    with ExitStack() as files:
        path = call.get(_LOG)
        log = None if path is None else files.enter_context(_open_log(path))
        spool = files.enter_context(SpooledTemporaryFile(1 << 20))
        report = _Report(log, spool, call.get(options.REPORT_FORMAT) == "json")
        observer = Observer(entry, output.ENCODING, report.add, shows_text=bool(call.get(_SHOW_TEXT)))
        relay = Relay(console, entry, observer, copy=_copy, tick=report.tick, presses=call.get(_PRESS) or [])
        outcome = relay.run(call.program)
        report.finish()
    return _status(outcome, bool(call.get(_CHECK)))


def _status(outcome: Outcome, is_check: bool) -> int:
    if outcome.was_given_up:
        output.tell(
            "the program was still waiting after the last key, and was killed; add the key that quits it"
        )
        return 1
    if is_check:
        return 1 if outcome.left else 0
    if outcome.status < 0:
        handlers.die_as_child_did(-outcome.status)
    return outcome.status


COMMANDS = [
    Command(
        "trace",
        _run,
        """Show what a program asks of the terminal, and leaves behind.

        Runs CMD on a pty of its own, and passes every byte on. When CMD ends, it lists the modes that CMD
        set, its questions and their answers, and the keys that it got; names what it left behind, undoes
        that, and exits as CMD did. Text and pastes show only as counts.

        With no terminal, as in CI, CMD gets one of 80x24, and its output is copied to standard output.""",
        examples={
            "termctl trace -- htop": "See what it sets, and which keys reach it",
            "termctl trace --log keys.log -- vim": "Follow it from another window, with tail -f",
            "termctl trace --check --press ctrl+c -- ./my-tui": "Test that it tidies up",
        },
        options=[_LOG, options.REPORT_FORMAT, _SHOW_TEXT, _CHECK, _PRESS, *options.GLOBAL],
        operands="-- CMD...",
        runs_program=True,
    )
]
