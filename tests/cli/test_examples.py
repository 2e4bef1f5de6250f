import subprocess
import sys

import pytest

from tests.support.tools import ROOT, require

EXAMPLES = ROOT / "examples"


def test_the_scripts_are_clean_under_shellcheck():
    require("shellcheck")
    shipped = [*ROOT.glob("termctl/**/*.*sh"), ROOT / "completions" / "termctl.bash"]
    shipped = [path for path in shipped if path.suffix in (".sh", ".bash")]
    subprocess.run(
        ["shellcheck", *EXAMPLES.glob("*.sh"), *shipped, ROOT / ".ci" / "run", ROOT / ".ci" / "newest"],
        check=True,
    )


@pytest.mark.parametrize(
    ("keys", "status", "choice"), [("\x1bOB\x1b[Bx\x1bOA\r", 0, "two words\n"), ("\x1b", 1, "")]
)
def test_menu(pty, keys, status, choice):
    program = pty.start(EXAMPLES / "menu.sh", "one", "two words", "three", stderr=pty.slave)
    pty.expect("three")
    pty.type(keys)
    assert (program.wait(), program.stdout) == (status, choice)
    assert pty.screen()[:3] == (
        ["  one", "> two words", "  three"] if choice else ["> one", "  two words", "  three"]
    )
    pty.assert_restored()


def test_a_menu_that_is_taller_than_the_window(pty):
    pty.resize(5, 20)
    program = pty.start(EXAMPLES / "menu.sh", *(f"item {number}" for number in range(30)), stderr=pty.slave)
    pty.expect("item 3")
    for keys, marked in (("", "> item 0"), ("\x1b[A", "> item 29"), ("\x1b[B" * 7, "> item 6")):
        pty.type(keys)
        pty.until(lambda marked=marked: marked in pty.screen())
    pty.type("\r")
    assert (program.wait(), program.stdout) == (0, "item 6\n")


def test_the_pin_is_not_echoed_between_two_tries(pty):
    program = pty.start(EXAMPLES / "pin.sh", stderr=pty.slave)
    pty.expect("PIN: ")
    pty.type("x\r")
    pty.expect("Digits only")
    pty.type("777\r")
    assert (program.wait(), program.stdout, b"7" in pty.output) == (0, "777\n", False)


@pytest.mark.parametrize("name", ["menu.sh", "pin.sh", "confirm.sh", "game.sh"])
def test_an_example_fails_where_termctl_is_not_installed(pty, name):
    program = pty.start(EXAMPLES / name, env={"PATH": "/usr/bin:/bin"})
    assert (program.wait(), program.stdout, program.stderr.count("\n")) == (1, "", 1)


@pytest.mark.parametrize(("keys", "seconds", "status"), [("xy", "30", 0), ("n", "30", 1), ("", "2", 1)])
def test_confirm(pty, keys, seconds, status):
    program = pty.start(EXAMPLES / "confirm.sh", "Deploy?", seconds, on_screen=True)
    pty.expect("[y/N]")
    pty.type(keys)
    assert program.wait() == status
    assert pty.screen()[0].endswith("1 no" if not keys else "no" if status else "yes")
    pty.assert_restored()


def test_pin(pty):
    program = pty.start(EXAMPLES / "pin.sh", stderr=pty.slave)
    pty.expect("PIN: ")
    pty.type("x\r")
    pty.expect("PIN: ", 2)
    pty.type("\x7f19\x7f2\x1bOs4\x1bOM")
    assert (program.wait(), program.stdout) == (0, "1234\n")
    assert pty.screen()[:3] == ["PIN: *", "Digits only, please.", "PIN: ****"]
    pty.assert_restored()


def test_stopwatch(pty):
    program = pty.start(sys.executable, EXAMPLES / "stopwatch.py", on_screen=True)
    pty.expect(" s", 3)
    pty.type(" q")
    assert (program.wait(), pty.screen()[0].endswith(" s  lap")) == (0, True)
    pty.assert_restored()


def test_game(pty):
    program = pty.start(EXAMPLES / "game.sh", on_screen=True)
    pty.expect("score 0")
    pty.type("\x1bOC")
    pty.expect("score 1")
    pty.type("q")
    assert program.wait() == 0
    assert b"Final score: " in pty.output
    pty.assert_restored()


def test_pager(pty, tmp_path):
    (tmp_path / "text").write_text("".join(f"row {number}\x1b[2J\n" for number in range(1, 100)))
    program = pty.start(EXAMPLES / "pager.sh", tmp_path / "text", on_screen=True)
    pty.expect("line 1 of 99")
    pty.type("\x1b[B/")
    pty.expect("Find: ")
    pty.type("row 55\x7f0\r")
    pty.expect("line 50 of 99")
    assert pty.screen()[0] == "row 50?[2J"
    pty.resize(10, 40)
    pty.expect("line 50 of 99", 2)
    pty.type("q")
    assert program.wait() == 0
    assert pty.output.endswith(b"\x1b[?25h\x1b[?1049l")
    pty.assert_restored()


def test_curses_keys(pty):
    program = pty.start(sys.executable, EXAMPLES / "curses_keys.py", on_screen=True)
    pty.until(lambda: pty.screen()[3].startswith("silent for"))
    for keys, shown in (("\x1b[1;2A", "KEY_SR has the code 337"), ("é", "é has the code 233")):
        pty.type(keys)
        pty.until(lambda shown=shown: pty.screen()[2] == shown)
    pty.type("q")
    assert program.wait() == 0
    pty.assert_restored()
