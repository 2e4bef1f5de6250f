import os
import sysconfig
from collections import Counter

import pytest
from hypothesis import settings

from tests.support.pty import Pty
from tests.support.simulation import EVERYDAY_TRAITS, simulated
from tests.support.tmux import Tmux

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=300)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail a test that lacks a system package")
    parser.addoption("--simulate", action="store_true", help="give termctl the traits of other systems")
    parser.addoption("--signal-runs", type=int, default=60, help="runs of the signal stress test")
    parser.addoption("--hold-runs", type=int, default=24, help="scripts under each interactive shell")
    parser.addoption("--script-runs", type=int, default=20, help="made-up scripts for each shell")
    parser.addoption("--race-runs", type=int, default=5, help="runs of a script whose traps race")
    parser.addoption("--text-runs", type=int, default=8, help="hostile texts for each shell and path")
    parser.addoption("--in-time-runs", type=int, default=0, help="runs of a script that must restore in time")
    parser.addoption("--nesting-runs", type=int, default=3, help="random nestings of commands")
    parser.addoption("--check-runs", type=int, default=2, help="checks of each well-known program")
    parser.addoption("--fuzz-runs", type=int, default=1500, help="inputs for each fuzz test")


def pytest_configure(config):
    """Every test, and every program that it starts, sees the same plain environment."""
    for name in list(os.environ):
        if name.startswith(
            (
                "LC_",
                "SSH_",
                "TMUX",
                "TERMINFO",
                "TERMCTL",
                "INSIDE_EMACS",
                "STY",
                "TERM_PROGRAM",
                "ZELLIJ",
                "XENVIRONMENT",
            )
        ) or name in (
            "LINES",
            "COLUMNS",
            "ESCDELAY",
            "PYTHONDONTWRITEBYTECODE",
            "NO_COLOR",
            "COLORFGBG",
        ):
            del os.environ[name]
    os.environ.update(
        TERM="xterm-256color",
        LANG="C.UTF-8",
        PATH=sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"],
    )
    if config.getoption("--simulate"):
        os.environ.update(simulated(*EVERYDAY_TRAITS))


def pytest_xdist_auto_num_workers(config):
    """Most tests spend half of their time waiting. The sweeps do not."""
    return (os.cpu_count() or 1) * (1 if config.option.markexpr == "sweep" else 2)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome = "failed"
        report.longrepr = f"a skip is a failure here: {report.longrepr[2]}"
    return report


@pytest.fixture(autouse=True)
def _own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "ZDOTDIR", "INPUTRC", "EDITOR", "VISUAL"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def pty():
    with Pty() as opened:
        yield opened


@pytest.fixture
def tmux():
    with Tmux() as server:
        yield server


def pytest_terminal_summary(terminalreporter):
    reports = [report for kind in ("passed", "failed") for report in terminalreporter.stats.get(kind, [])]
    counts = Counter()
    for report in reports:
        counts.update(dict(report.user_properties).get("counts", {}))
    if counts:
        for kinds in (("true", "unknown", "false"), ("cured", "no cure", "failed", "harmful")):
            terminalreporter.write_line(", ".join(f"{kind} {counts[kind]}" for kind in kinds))
