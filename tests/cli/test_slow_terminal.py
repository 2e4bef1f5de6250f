"""Every command that asks the terminal something, on a slow link, while a password is being typed."""

import re

import pytest

from tests.support.pty import ATTRIBUTES
from tests.support.scripts import HOLD

ANSWERS = ATTRIBUTES | {
    b"\x1b[6n": b"\x1b[3;4R",
    b"\x1b]11;?": b"\x1b]11;rgb:00/00/00\x07",
    b"\x1b[>0q": b"\x1bP>|slow\x1b\\",
    b"\x1b[>c": b"\x1b[>1;2;0c",
    b"\x1b[?u": b"\x1b[?0u",
}
SECRET = "ж§жж§ж"  # no message has these letters
DELAYS = [
    0.05,
    pytest.param(0, marks=pytest.mark.sweep),
    pytest.param(0.3, marks=pytest.mark.sweep),
    pytest.param(0.9, marks=pytest.mark.sweep),
]
# Each command, and whether it is there to print keys.
COMMANDS = {
    **{
        f"termctl query {what}": False for what in ("cursor", "theme", "name", "protocol", "cursor --if-idle")
    },
    "stty rows 0; termctl query size": False,
    "termctl doctor": False,
    "termctl doctor --format json": False,
    "termctl reset": False,
    f"{HOLD}; termctl query cursor; termctl release": False,
    'eval "$(termctl hold --protocol auto --mouse)"; termctl release': False,
    "termctl trace -- printf '\\033[?1000h' >/dev/tty": False,
    "termctl read-key --protocol auto --timeout 0.1": True,
    "termctl watch-keys --quiet --format name --protocol auto --focus --timeout 0.1": True,
}


def start(pty, script, delay):
    pty.stty("-echo")  # as at a password prompt
    pty.answers, pty.answer_delay = ANSWERS, delay
    return pty.start("bash", "-c", script)


@pytest.mark.parametrize("delay", DELAYS)
@pytest.mark.parametrize("moment", ["before", "during", "after"])
@pytest.mark.parametrize("command", COMMANDS)
def test_typing_stays_private_and_no_answer_is_left(pty, command, moment, delay):
    program = start(pty, f"read -r; {command}", delay)
    pty.type("\n" + SECRET * (moment == "before"))
    if moment == "during":
        pty.expect(b"\x1b[c")
        pty.type(SECRET)
    program.wait()
    pty.type(SECRET * (moment == "after"))
    pty.until(lambda: not pty.owes_answers())
    pty.type("\n")
    left = bytearray()
    pty.until(lambda: left.extend(pty.unread()) or left.endswith(b"\n"))
    printed = program.stdout + program.stderr
    if command != "termctl reset":  # that one turns the driver's echo on
        printed += pty.output.decode()
    shown = sum(letter in SECRET for letter in printed)
    counts = re.findall(r"lost (\d+) key|are\s+lost:\s+(\d+)|not read: (\d+) char", printed)
    counted = sum(int("".join(count)) for count in counts)
    assert SECRET.endswith(left.decode().strip())
    assert COMMANDS[command] or not shown
    assert shown + counted + len(left.decode().strip()) == len(SECRET)


@pytest.mark.parametrize("delay", DELAYS)
def test_doctor_does_not_take_typeahead_for_the_key(pty, delay):
    program = start(pty, "read -r; termctl doctor f5 --in none", delay)
    pty.type(f"\n{SECRET}")
    pty.until(lambda: "press f5" in program.stderr)
    pty.type("\x1b[15~")
    assert (program.wait(), {*SECRET} & {*program.stdout, *program.stderr}) == (0, set())
    assert re.search(r"lost:\s+6", program.stdout)


@pytest.mark.parametrize("pauses", [False, True])
@pytest.mark.parametrize("delay", [0, 0.3, 0.9])
@pytest.mark.parametrize("hold", [":", HOLD])
def test_read_line_takes_its_own_line_and_asks_nothing(pty, hold, delay, pauses):
    script = f"""{hold}; termctl read-line --prompt 'Q> Your full name: '; termctl release 2>/dev/null
        read -rs password; echo "$password" """
    program = start(pty, script, delay)
    pty.expect("name: ")
    for letter in "Ada Lovelac":
        pty.type(letter)
        pty.until(lambda letter=letter: not pauses or pty.output.endswith(letter.encode()))
    if pauses:
        pty.resize(24, 25)
        pty.expect("name: ", 2)
    pty.type("e\rhunter2\r")
    assert (program.wait(), program.stdout, program.stderr) == (0, "Ada Lovelace\nhunter2\n", "")
    assert [query for query in ANSWERS if query in pty.output] == []
