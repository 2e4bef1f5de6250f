"""A real pseudo-terminal, played from the keyboard's side."""

import fcntl
import os
import re
import select
import signal
import struct
import subprocess
import termios
import threading
import time

import pyte

from tests.support.tools import DEADLINE, children, process_state, require, until

SMKX, RMKX = b"\x1b[?1h\x1b=", b"\x1b[?1l\x1b>"
ATTRIBUTES = {b"\x1b[c": b"\x1b[?62;22c"}
PROMPT = "ready> "
_IUTF8 = 0x4000
_SHELLS = {
    "bash": ["bash", "--norc", "--noprofile", "-i"],
    "zsh": ["zsh", "-f", "-i"],
    "dash": ["dash", "-i"],
    "fish": ["fish", "--no-config", "-i", "-C", f"function fish_prompt; printf '{PROMPT}'; end"],
}


def _read(fd):
    try:
        return os.read(fd, 1 << 16)
    except OSError:  # how Linux tells that a pty's other end is closed
        return b""


class Program:
    def __init__(self, pty, process):
        self._pty = pty
        self.process = process
        self.pid = process.pid
        self.received = {pipe.fileno(): bytearray() for pipe in (process.stdout, process.stderr) if pipe}
        self._stdout, self._stderr = (
            self.received[pipe.fileno()] if pipe else b"" for pipe in (process.stdout, process.stderr)
        )

    @property
    def stdout(self):
        return self._stdout.decode()

    @property
    def stderr(self):
        return self._stderr.decode()

    def wait_for_lines(self, count):
        self._pty.until(lambda: self._stdout.count(b"\n") >= count)
        return self.stdout.splitlines()

    def close_stdout(self):
        del self.received[self.process.stdout.fileno()]
        self.process.stdout.close()

    def wait(self, seconds=DEADLINE):
        self._pty.until(lambda: self.process.poll() is not None, seconds)
        while self._pty.pump(0):
            pass
        return self.process.returncode


class Pty:
    def __init__(self, rows=24, columns=80):
        self.master, self.slave = os.openpty()
        os.set_blocking(self.master, False)
        self.path = os.ttyname(self.slave)
        self.resize(rows, columns)
        settings = self.settings()
        settings[0] |= _IUTF8
        termios.tcsetattr(self.slave, termios.TCSANOW, settings)
        self.initial = self.settings()
        self.output = bytearray()
        self.answers = {}  # what to reply to each query
        self.answer_delay = 0  # in seconds, as on a slow link
        self._delayed = []  # answers, each with the time when it is due
        self._answered = 0
        self._to_type = bytearray()
        self._programs = []

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.hang_up()
        for program in self._programs:
            program.process.kill()
            program.process.wait()
            for pipe in filter(None, (program.process.stdout, program.process.stderr, program.process.stdin)):
                pipe.close()
        os.close(self.slave)

    def forget(self, program):
        """For a test that runs thousands."""
        self._programs.remove(program)
        program.process.stdout.close()
        program.process.stderr.close()

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None

    def resize(self, rows, columns):
        self.size = rows, columns
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))

    def settings(self):
        try:
            return termios.tcgetattr(self.slave)
        except termios.error:
            self._reopen()
            return termios.tcgetattr(self.slave)

    def is_cooked(self):
        return bool(self.settings()[3] & termios.ICANON)

    def stty(self, *arguments):
        return subprocess.run(
            ["stty", *arguments], stdin=self.slave, capture_output=True, text=True, check=True
        ).stdout

    def start(self, *command, controlling=True, on_screen=False, env=None, **streams):
        """Start a program. Its standard output and error are pipes, unless it is `on_screen`."""

        def prepare():
            for number in (signal.SIGINT, signal.SIGQUIT, signal.SIGHUP):
                signal.signal(number, signal.SIG_DFL)
            if controlling:
                fcntl.ioctl(self.slave, termios.TIOCSCTTY, 0)

        output = self.slave if on_screen else subprocess.PIPE
        process = subprocess.Popen(
            command,
            **({"stdin": self.slave, "stdout": output, "stderr": output} | streams),
            start_new_session=True,
            preexec_fn=prepare,
            env=os.environ | (env or {}),
        )
        self._programs.append(Program(self, process))
        return self._programs[-1]

    def run(self, *arguments, **keywords):
        """Run termctl to its end."""
        program = self.start("termctl", *arguments, **keywords)
        program.status = program.wait()
        return program

    def start_reader(self, *arguments, ready=SMKX, **keywords):
        """Start termctl, and wait until it has sent the last of its switches, or has none and is waiting."""
        before = self.output.count(ready)
        program = self.start("termctl", *arguments, **keywords)
        if ready == SMKX and arguments[0] == "read-key":
            self.until(lambda: self.is_read_by(program.pid))
        else:
            self.until(lambda: self.output.count(ready) > before)
        return program

    def is_read_by(self, pid):
        """A reader has its guardian, and is asleep."""
        return not self.is_cooked() and children(pid) and process_state(pid) == "S"

    def wait_until_uncooked(self):
        self.until(lambda: not self.is_cooked())

    def start_shell(self, name="bash"):
        require(name)
        if name == "fish":  # from version 4, it waits for these
            self.answers = {b"\x1b[0c": ATTRIBUTES[b"\x1b[c"], b"\x1b[6n": b"\x1b[1;1R"} | self.answers
        shell = self.start(*_SHELLS[name], on_screen=True, env={"PS1": PROMPT, "PROMPT": PROMPT})
        self.expect(PROMPT)
        return shell

    def command(self, line):
        """Type a line at a shell's prompt, and return what is shown up to the next."""
        start = len(self.output)
        self.type(line + '; echo "done-"marker\r')
        self.until(lambda: PROMPT.encode() in self.output[start:].partition(b"done-marker")[2])
        return self.output[start:].decode(errors="replace")

    def type(self, data):
        self._to_type += data.encode() if isinstance(data, str) else data
        self.until(lambda: not self._to_type, seconds=120)

    def type_after(self, seconds, data):
        """For a reader in this process. Here the pause is part of the input."""
        threading.Timer(seconds, os.write, [self.master, data]).start()

    def type_ahead(self, data):
        """Type with no reader running, and wait for the echo that shows that the driver has it."""
        start = len(self.output)
        self.type(data)
        self.until(lambda: len(self.output) > start)

    def unread(self):
        """Take and return what is left for the next reader."""
        before = self.settings()
        polling = [*before[:3], before[3] & ~termios.ICANON, *before[4:6], list(before[6])]
        polling[6][termios.VMIN] = polling[6][termios.VTIME] = 0
        termios.tcsetattr(self.slave, termios.TCSANOW, polling)
        data = os.read(self.slave, 4096)
        termios.tcsetattr(self.slave, termios.TCSANOW, before)
        return data

    def pump(self, timeout=0.01):
        """Move bytes both ways once. Tell whether any came."""
        sinks = {fd: data for program in self._programs for fd, data in program.received.items()}
        if self.master is not None:
            sinks[self.master] = self.output
        readable, writable, _ = select.select(sinks, [self.master] if self._to_type else [], [], timeout)
        if writable:
            try:
                del self._to_type[: os.write(self.master, self._to_type[:4096])]
            except BlockingIOError:
                pass
        has_moved = False
        for fd in readable:
            data = _read(fd)
            sinks[fd] += data
            has_moved |= bool(data)
            if not data and fd == self.master:
                self._reopen()
            elif not data:
                for program in self._programs:
                    program.received.pop(fd, None)
        self._answer()
        return has_moved

    def _reopen(self):
        """On macOS and BSD, a session leader's end revokes every descriptor of its terminal, ours too."""
        fresh = os.open(self.path, os.O_RDWR | os.O_NOCTTY)
        os.dup2(fresh, self.slave, inheritable=False)
        os.close(fresh)

    def _answer(self):
        while found := [
            (at, query) for query in self.answers if (at := self.output.find(query, self._answered)) >= 0
        ]:
            at, query = min(found)
            self._answered = at + len(query)
            self._delayed.append((time.monotonic() + self.answer_delay, self.answers[query]))
        while self._delayed and self._delayed[0][0] <= time.monotonic():
            self._to_type += self._delayed.pop(0)[1]

    def owes_answers(self):
        return bool(self._delayed or self._to_type)

    def forget_questions(self):
        """Call this after clearing `output`."""
        self._answered = 0

    def until(self, condition, seconds=DEADLINE):
        def describe():
            pipes = [(program.stdout[-300:], program.stderr[-1000:]) for program in self._programs]
            return f"terminal: {bytes(self.output[-1500:])}\npipes: {pipes}"

        return until(condition, self.pump, describe, seconds)

    def expect(self, text, count=1):
        data = text.encode() if isinstance(text, str) else text
        self.until(lambda: self.output.count(data) >= count)

    def emulated(self):
        while self.pump(0):
            pass
        screen = pyte.Screen(self.size[1], self.size[0])
        # pyte fails on private forms of SGR and of the status query.
        pyte.ByteStream(screen).feed(re.sub(rb"\x1b\[[?>][\d;]*[mn]", b"", self.output))
        return screen

    def screen(self):
        return [line.rstrip() for line in self.emulated().display]

    def assert_restored(self):
        while self.pump(0):
            pass
        assert self.settings() == self.initial
        assert SMKX not in self.output or self.output.rfind(RMKX) > self.output.rfind(SMKX)
