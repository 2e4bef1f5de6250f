"""The quick route and the click route."""

import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from termctl import UsageError, __version__
from termctl.cli.parsing import click_app, matcher
from termctl.cli.parsing.catalog import COMMAND_MODULES, load_command
from tests.support.tools import ROOT, assert_one_line, lines, termctl

HEAVY = {
    "click",
    "rich",
    "dataclasses",
    "typing",
    "re",
    "json",
    "enum",
    "collections",
    "functools",
    "signal",
    "subprocess",
}
REPORT_IMPORTS = """
import sys
before = set(sys.modules)
from termctl.cli.dispatch import run
print(run(sys.argv[1:]), *set(sys.modules) - before, file=sys.stderr)
"""


@pytest.mark.parametrize(
    "command",
    [
        "read-key",
        "read-key --accept k,Esc --prompt ? --timeout 5 --format json --protocol auto",
        "read-key --format tsv",
        "read-line --prompt ? --mask * --timeout 0 --default x",
        "query size --format json",
        "cbreak on --no-echo",
        "keypad off",
        "halfdelay 5 on",
        "save",
        "restore STATE",
        "flush",
        "typeahead-test --check",
        "status --is cooked",
    ],
)
def test_the_start_up_path_imports_nothing_heavy(pty, command):
    pty.type_ahead("k")
    arguments = command.replace("STATE", pty.stty("-g")).split()
    # With no site, nothing is imported already that could hide a heavy import.
    program = pty.start(sys.executable, "-S", "-c", REPORT_IMPORTS, *arguments, env={"PYTHONPATH": str(ROOT)})
    program.wait()
    status, *modules = program.stderr.split()
    assert status == "0"
    assert "termctl.tty.system.device" in modules
    assert HEAVY.isdisjoint(modules)


@st.composite
def calls(draw):
    command = load_command(draw(st.sampled_from(list(COMMAND_MODULES))))
    values = st.sampled_from(["1", "0.5", "-1", "up,y", "xterm", "", "on", "off", "--", "-", "--raw", "a=b"])
    words = [*draw(st.sampled_from([[], ["--tty", "/x"], ["--term=vt100"]])), command.name]
    for option in draw(st.permutations(command.options))[: draw(st.integers(0, 4))]:
        flag = draw(st.sampled_from([flag for pair in option.flags for flag in pair.split("/")]))
        value = draw(st.sampled_from(option.choices) if option.choices else values)
        words += draw(st.sampled_from([[flag, value], [f"{flag}={value}"]])) if option.takes_value else [flag]
    return words + draw(st.lists(values, max_size=2))


@given(calls())
def test_both_routes_make_the_same_call(words):
    quick = matcher.match(words)
    try:
        slow = click_app.parse(words)
    except UsageError:
        assert quick is None
    else:
        assert vars(quick) == vars(slow)


@pytest.mark.parametrize("name", ["", *COMMAND_MODULES])
def test_help_has_examples_and_fits(name):
    text = lines(*name.split(), "--help")
    assert text[0].startswith(f"Usage: termctl {name}")
    assert any(f"termctl {name}" in line for line in text[text.index("Examples:") :])
    assert max(map(len, text)) <= 80


def test_version_by_both_names():
    assert lines("--version") == [f"termctl {__version__}"]
    assert (
        subprocess.check_output([sys.executable, "-m", "termctl", "--version"], text=True)
        == f"termctl {__version__}\n"
    )


@pytest.mark.parametrize(
    "command", ["read-key --bogus", "read-key --format x", "save extra", "restore", "--tty x", "completion"]
)
def test_wrong_usage(command):
    result = termctl(*command.split())
    assert (result.returncode, result.stdout) == (2, b"")
    assert_one_line(result.stderr)


def test_on_windows():
    code = "import os; from termctl.cli import main; os.name = 'nt'; main()"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True)
    assert result.returncode == 3
    assert_one_line(result.stderr, "POSIX", "WSL")
