"""Where the records of a trace go."""

from typing import IO

from termctl.cli.views import output
from termctl.cli.views import trace as view
from termctl.trace.folding import Folder
from termctl.trace.observer import Record


class Report:
    """The report of a trace. It is written to the log as it happens, or else to standard error at the end."""

    def __init__(self, log: IO[bytes] | None, spool: IO[bytes], as_json: bool) -> None:
        self._log = log
        self._excerpt = view.Excerpt()
        # JSON is for programs, so no line is left out. A long report waits on disk.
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
            output.tell(f"the log is incomplete: {self._log_failure}")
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
        except OSError as error:  # a failed log must not disturb the traced program
            self._log_failure = error.strerror
