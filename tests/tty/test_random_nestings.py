"""Random nestings of holds, `-- CMD`, reads, stops and releases, judged by real terminals.

After each step, the driver must be as real `stty` commands make a spare pty, and tmux and a terminal window
must report the modes that were asked for. termctl's own idea of the state must agree with them too.
"""

import os
import random
import signal
import subprocess
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace

import pytest

from termctl.tty.state import State
from termctl.tty.state.emulator_modes import BY_NUMBER, KEYPAD, MODIFY_OTHER_KEYS
from tests.support.desktop import Desktop
from tests.support.emulators import TmuxPane, Window
from tests.support.pty import ATTRIBUTES, PROMPT, Pty
from tests.support.scripts import Folders
from tests.support.tools import require, require_linux

WINDOWS = {"xterm": ["xterm", "-e"], "kitty": ["kitty", "--config", "NONE"]}
STEPS = 25
# Each script does what comes through the FIFO. Only the innermost reads it, since the others wait for that.
SCRIPT = """exec 9<> ~/steps
while echo "step-done"; read -r step <&9; do eval "$step"; done
"""

RAW = "-icanon min 1 time 0 -isig -ixon -iexten -brkint -parmrk -icrnl -inlcr -igncr -istrip"
LINE_MODES = {"cbreak": "-icanon min 1 time 0", "cooked": "icanon min 1 time 0", "raw": RAW}
# What each option means to stty, and to the emulator.
OPTIONS = {
    "--no-echo": ("-echo", {}),
    "--no-signals": ("-isig", {}),
    "--no-flow-control": ("-ixon", {}),
    "--keypad": ("", {"?1": True, "?66": True}),
    "--no-keypad": ("", {"?1": False, "?66": False}),
    "--alt-screen": ("", {"?1049": True}),
    "--hide-cursor": ("", {"?25": False}),
    "--mouse": ("", {"?1002": True, "?1006": True}),
    "--paste": ("", {"?2004": True}),
    "--focus": ("", {"?1004": True}),
    "--protocol=kitty": ("", {"kitty": 5}),
    "--protocol=kitty-all": ("", {"kitty": 31}),
    "--protocol=modify-other-keys": ("", {"modify": 2}),
}
KEYPADS, PROTOCOLS = ["--keypad", "--no-keypad"], [name for name in OPTIONS if "protocol" in name]
DRIVER_AND_SCREEN = [
    ["--no-echo"],
    ["--no-signals"],
    ["--no-flow-control"],
    ["--alt-screen"],
    ["--hide-cursor"],
]
REPORTS = [["--mouse"], ["--paste"], ["--focus"], PROTOCOLS]
USUAL = {"?7": True, "?25": True}
LEFTOVERS = (
    "?1049h ?1000h ?1003h ?1002l ?1006l ?25l ?25h ?1h ?1l ?2004h ?2004l ?1004h ?7l 4h >4;2m >1u".split()
)


@dataclass(frozen=True)
class Expected:
    stty: str
    modes: dict
    made_by: str = ""  # hold, program or release; empty for the prompt and for a read
    line_mode: str = "cooked"


class Session:
    def __init__(self, seed, pty, spare, emulators, home):
        self.random = random.Random(seed)
        self.pty, self.spare, self.emulators, self.home = pty, spare, emulators, home
        self.folders = Folders(pty)
        self.history = [f"seed {seed}"]
        self.flow_control = self.random.choice(["ixon", "-ixon"])
        pty.stty(self.flow_control)
        pty.answers = ATTRIBUTES
        self.stack = [Expected(pty.stty("-g").strip(), USUAL)]
        self.steps = os.open(home / "steps", os.O_RDWR)
        self.shell = pty.start_shell("dash")  # it repairs nothing itself
        pty.type("bash ~/script\r")
        pty.expect("step-done")

    # The steps

    def hold(self):
        line_mode = self.random.choice(["cbreak", "cbreak", "raw"])
        options = self.pick(*DRIVER_AND_SCREEN, KEYPADS, *REPORTS)
        self.stack.append(self.after(line_mode, ["--no-echo", *options], "hold"))
        self.run(f'eval "$(termctl hold --{line_mode} {" ".join(options)})"')

    def run_program(self):
        line_mode = self.random.choice([*LINE_MODES])
        options = self.pick(*DRIVER_AND_SCREEN, KEYPADS)
        self.stack.append(self.after(line_mode, options, "program"))
        self.run(f"termctl {line_mode} {' '.join(options)} -- bash ~/script")

    def release_for_a_program(self):
        self.stack.append(replace(self.stack[-2], made_by="release"))
        self.run("termctl release -- bash ~/script")

    def go_back(self):
        made_by = self.stack.pop().made_by
        if made_by == "hold":
            self.run("termctl release")
        elif made_by == "program":
            self.run(self.random.choice(["exit 0", f"{self.leave_modes_on()}; exit 255"]))
        else:
            self.run("exit 0")

    def trace(self):
        self.run(f"termctl trace --log /dev/null -- {self.leave_modes_on()}")

    def read(self):
        if self.random.random() < 0.3:
            command, line_mode, options = "read-line", None, ["--paste"]
        else:
            line_mode = self.random.choice([None, None, "raw"])
            options = self.pick(KEYPADS, *REPORTS)
            command = " ".join(["read-key", *options, "--raw" if line_mode else ""])
        self.stack.append(self.after(line_mode, ["--no-echo", *options], ""))
        self.run(f"key=$(termctl {command} --prompt reading)", until="reading")
        self.check(is_reading=True)
        if self.random.random() < 0.4:
            self.stop()
            self.check(is_reading=True)
        self.stack.pop()
        self.expect_after(lambda: self.pty.type("\r"), "step-done")

    def stop(self):
        self.history.append("stop")
        job = self.processes()[self.shell.pid][2]
        has_signal_keys = "isig" in self.pty.stty("-a").split()
        self.expect_after(
            lambda: self.pty.type("\x1a") if has_signal_keys else os.killpg(job, signal.SIGTSTP), PROMPT
        )
        self.pty.until(lambda: self.states_in(job) == {"T"})
        self.check(self.stack[0])
        self.history.append("fg")
        self.pty.type("fg\r")
        self.pty.until(lambda: "T" not in self.states_in(job))

    def step(self):
        top = self.stack[-1].made_by
        steps = [self.read, self.read, self.stop, self.trace]
        steps += [self.hold, self.run_program] * 2 if len(self.stack) < 5 else []
        steps += [self.go_back] * 3 if top else []
        steps += [self.release_for_a_program] if top == "hold" else []
        self.random.choice(steps)()
        self.check()
        self.check_own_idea()

    def finish(self):
        while len(self.stack) > 1:
            self.go_back()
            self.check()
        self.run("exit", until=PROMPT)
        self.pty.until(lambda: not self.folders.records())
        os.close(self.steps)

    # What they are made of

    def pick(self, *groups):
        return [self.random.choice(group) for group in groups if self.random.random() < 0.35]

    def leave_modes_on(self):
        left = [one for one in LEFTOVERS if self.random.random() < 0.3]
        return "printf '.{}'".format("".join(f"\\033[{one}" for one in left))

    def after(self, line_mode, options, made_by):
        """Return what is expected once a command has asked for this. A read may name no line mode."""
        before = self.stack[-1]
        words = LINE_MODES[line_mode or "cbreak"].split()
        if before.line_mode == "raw" and line_mode in ("cbreak", "cooked"):
            words += ["isig", "iexten", "icrnl", self.flow_control]
        modes = dict(before.modes)
        if "--alt-screen" in options and not modes.get("?1049"):
            modes["kitty"] = 0  # each screen has its own flags
        for option in options:
            words += OPTIONS[option][0].split()
            modes |= OPTIONS[option][1]
        self.spare.stty(before.stty, *words)
        return Expected(self.spare.stty("-g").strip(), modes, made_by, line_mode or before.line_mode)

    def run(self, line, until="step-done"):
        self.history.append(line)
        self.expect_after(lambda: os.write(self.steps, f"{line}\n".encode()), until)

    def expect_after(self, action, text):
        count = self.pty.output.count(text.encode())
        action()
        self.pty.expect(text, count + 1)

    def processes(self):
        """Return the state, the job and the terminal's foreground job of each, by its id."""
        listing = subprocess.getoutput(f"ps -s {self.shell.pid} -o pid=,stat=,pgid=,tpgid=,comm=")
        rows = [row.split() for row in listing.splitlines() if "tty-" not in row]
        return {int(pid): (state[0], int(job), int(foreground)) for pid, state, job, foreground, *_ in rows}

    def states_in(self, job):
        return {state for state, group, _ in self.processes().values() if group == job} - {"Z"}

    def differences(self, expected, is_reading):
        while self.pty.pump(0):
            pass
        found = {}
        for emulator in self.emulators:
            reported = emulator.modes(self.pty.output)
            found |= {name: value for name, value in reported.items() if value != expected.modes.get(name, 0)}
        self.spare.stty(self.pty.stty("-g").strip(), *(["susp", "^Z"] if is_reading else []))
        actual = set(self.spare.stty("-a").split())
        if self.spare.stty("-g").strip() != expected.stty:
            self.spare.stty(expected.stty)
            found["driver"] = actual - set(self.spare.stty("-a").split())
        return found

    def check(self, expected=None, is_reading=False):
        """The state must come about, and still be so once every process has come to rest."""

        def is_right():
            self.found = self.differences(expected or self.stack[-1], is_reading)
            return not self.found

        def is_at_rest():
            return all(state not in "RD" for state, _, _ in self.processes().values())

        try:
            self.pty.until(lambda: is_at_rest() and is_right() and is_at_rest())
        except AssertionError:
            pytest.fail("\n".join([f"unexpected: {self.found}", *self.history]))

    def check_own_idea(self):
        records = self.folders.records().values()
        if self.stack[-1].made_by not in ("hold", "program"):
            return
        ours = State(emulator=max(records, key=lambda record: len(record.folders)).modes)
        believed = {number: ours.value(mode) for number, mode in BY_NUMBER.items()}
        believed |= dict.fromkeys(["?1", "?66"], ours.value(KEYPAD))
        believed |= {"kitty": ours.value(ours.kitty_stack)[-1], "modify": ours.value(MODIFY_OTHER_KEYS)}
        believed["?1000"] &= not believed["?1002"]  # the later kind of mouse report replaces the earlier
        for emulator in self.emulators:
            reported = emulator.modes(self.pty.output)
            assert reported == {name: believed[name] for name in reported}, self.history


@pytest.mark.parametrize("window", ["xterm", pytest.param("kitty", marks=pytest.mark.sweep)])
def test_random_nestings(tmp_path, tmux, window, request):
    require_linux()
    require(window, "dash", "ps")
    (tmp_path / "script").write_text(SCRIPT)
    os.mkfifo(tmp_path / "steps")
    first_seed = 0 if window == "xterm" else 1000
    with Desktop() as desktop, Pty() as spare, ExitStack() as resources:
        emulators = [TmuxPane(tmux), Window(desktop, WINDOWS[window], tmp_path)]
        for emulator in emulators:
            resources.enter_context(closing(emulator))
        for seed in range(first_seed, first_seed + request.config.getoption("--nesting-runs")):
            with Pty() as pty:
                for emulator in emulators:
                    emulator.begin_again()
                session = Session(seed, pty, spare, emulators, tmp_path)
                for _ in range(STEPS):
                    session.step()
                session.finish()
                assert {"?1", "?1002", "?2004"} <= set(emulators[1].modes(pty.output))  # it did answer
