"""Tell a signal that was sent to our whole job from one that was sent to us alone."""

import os

from termctl.tty import system
from termctl.tty.system.signals import signal


class _Listener:
    """A process that blocks every signal, and says on request whether a given one is pending."""

    def __init__(self, *, in_our_job: bool) -> None:
        questions, self._questions = os.pipe()
        self._answers, answers = os.pipe()
        self._kept_open = questions  # so that asking one that was killed raises no SIGPIPE
        self._pid = system.fork()
        if self._pid == 0:
            try:
                _listen(questions, answers)
            finally:
                os._exit(0)
        os.close(answers)
        if not in_our_job:
            os.setpgid(self._pid, self._pid)

    def has_had(self, number: int) -> bool:
        os.write(self._questions, bytes([number]))
        return os.read(self._answers, 1) == b"y"

    def close(self) -> None:
        os.kill(self._pid, signal.SIGKILL)
        os.waitpid(self._pid, 0)
        for fd in (self._questions, self._answers, self._kept_open):
            os.close(fd)


def _listen(questions: int, answers: int) -> None:
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    system.close_all_but([questions, answers])
    system.rename_process(b"tty-listener")
    while question := os.read(questions, 1):
        has_had = question[0] in signal.sigpending()
        if has_had:
            signal.sigwait([question[0]])
        os.write(answers, b"y" if has_had else b"n")


class JobSignals:
    """Finds out whether a signal went to our whole job, which no system call tells us.

    Two idle forks listen, one inside the job and one outside. A signal to the job reaches only the first.
    `pkill -f termctl` reaches both, but not the rest of the job. Create this with signals deferred.
    """

    def __init__(self) -> None:
        self._outside = _Listener(in_our_job=False)
        self._inside = _Listener(in_our_job=True)

    def saw_job_get(self, number: int) -> bool:
        """Tell whether the whole job got this signal. Call it exactly once for each signal that arrives."""
        inside, outside = self._inside.has_had(number), self._outside.has_had(number)
        return inside and not outside

    def close(self) -> None:
        self._inside.close()
        self._outside.close()
