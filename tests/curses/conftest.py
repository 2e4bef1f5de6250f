import pytest

from termctl import curses
from termctl.curses.calls import state
from termctl.curses.screen.screen import Setup


@pytest.fixture(autouse=True)
def _fresh_setup(monkeypatch):
    monkeypatch.setattr(state, "setup", Setup())


@pytest.fixture
def start(pty):
    screens = []

    def start(term="xterm-256color", on=pty):
        screens.append(curses.newterm(term, on.slave, on.slave))
        return screens[-1]

    yield start
    for screen in screens:
        curses.delscreen(screen)


@pytest.fixture
def window(start):
    start()
    return curses.stdscr
