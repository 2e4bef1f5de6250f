"""Complete in the real shells."""

from pathlib import Path

import pytest

from tests.support.pty import PROMPT
from tests.support.tools import ROOT, require_entries, termctl

FILES = {"bash": "termctl.bash", "zsh": "_termctl", "fish": "termctl.fish"}
# What is typed, and the arguments after Tab.
CASES = {
    "wat": "watch-keys",
    "--tty x doct": "--tty x doctor",
    "read-key --prot": "read-key --protocol",
    "raw --no-intr": "raw --no-intrflush",
    "read-key --format js": "read-key --format json",
    "decode --bind=inp": "decode --bind=inputrc",
    "status --is half": "status --is halfdelay",
    "echo of": "echo off",
    "keys backsp": "keys backspace",
    "watch-keys --until ctrl+paged": "watch-keys --until ctrl+pagedown",
    "read-key --accept y,n,esca": "read-key --accept y,n,escape",
    "decode --term rxvt-unicode-25": "decode --term rxvt-unicode-256color",
    "--tty /dev/nul": "--tty /dev/null",
    "cbreak --no-echo -- sha256s": "cbreak --no-echo -- sha256sum",
    "cbreak -- cat /etc/shell": "cbreak -- cat /etc/shells",
}
BASH_COMPLETION = Path("/usr/share/bash-completion/bash_completion")
LOADERS = {
    "bash": "source {directory}/termctl.bash",
    "bash with bash-completion": f"source {BASH_COMPLETION}; source {{directory}}/termctl.bash",
    "zsh": "fpath=({directory} $fpath); autoload compinit; compinit -u",
    "zsh by eval": 'autoload compinit; compinit -u; eval "$(termctl completion zsh)"',
    "fish": "source {directory}/termctl.fish",
}


@pytest.mark.parametrize("shell", FILES)
def test_the_files_are_current(shell):
    assert (ROOT / "completions" / FILES[shell]).read_bytes() == termctl("completion", shell).stdout, (
        "make generated"
    )


@pytest.mark.parametrize("setup", LOADERS)
def test_completing(pty, setup):
    shell = setup.split()[0]
    require_entries("rxvt-unicode-256color")
    if "bash-completion" in setup and not BASH_COMPLETION.exists():
        pytest.skip("needs the system package bash-completion")
    pty.resize(24, 200)
    pty.start_shell(shell)
    pty.command(LOADERS[setup].format(directory=ROOT / "completions"))
    for typed, expected in CASES.items():
        start = len(pty.output)
        pty.type(f"termctl {typed}\t\x05 end\x01echo 'go't \r")
        pty.until(lambda start=start: PROMPT.encode() in pty.output[start:].partition(b"got termctl")[2])
        line = pty.output[start:].decode().partition("got termctl ")[2].partition("\r")[0]
        assert line.replace("= end", " end") == f"{expected} end"
