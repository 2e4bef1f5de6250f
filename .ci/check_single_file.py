"""Build termctl.pyz twice, and run it with no site-packages, from its cache and from the zip itself."""

import os
import re
import stat
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTHON = [sys.executable, "-I", "-S"]


def build(path):
    subprocess.run([sys.executable, ROOT / "single_file" / "build.py", path], check=True)
    return path.read_bytes()


def in_a_terminal(script, archive, keys, **environment):
    """Run a bash script in which `termctl` is the file, and return what it prints."""
    master, slave = os.openpty()
    os.write(master, keys)
    function = f'termctl() {{ {" ".join(PYTHON)} "$0" "$@"; }}; '
    result = subprocess.run(
        ["bash", "-ec", function + script, archive],
        stdin=slave,
        capture_output=True,
        text=True,
        timeout=120,
        start_new_session=True,
        env=os.environ | {"TERM": "xterm"} | environment,
    )
    assert "Traceback" not in result.stderr, result.stderr
    return result.stdout


def try_the_commands(archive, **environment):
    for script, keys, printed in [
        ("termctl read-key", b"\x1b[1;5C", "ctrl+right"),
        (
            'cd /; eval "$(termctl hold)"; termctl read-line --var x; termctl release; echo "$x"',
            b"ab\n",
            "ab",
        ),
        ("termctl doctor f5 --in bash", b"\x1b[15~", "tried on a copy"),
        ("termctl --help", b"", "watch-keys"),
        ("termctl status; termctl keys --format table 中", b"", "cooked"),
        ("termctl watch-keys --count 1 --format table", b"\x1b[A", "up"),
        ("termctl completion zsh", b"", "compdef"),
        ("termctl trace --check --wait-for up -- echo up && echo passed", b"", "passed"),
    ]:
        output = in_a_terminal(script, archive, keys, **environment)
        assert printed in output, (script, output)


with tempfile.TemporaryDirectory() as name:
    home = Path(name)
    os.environ["HOME"] = name
    os.environ.pop("XDG_CACHE_HOME", None)
    archive, cache = home / "a name" / "termctl.pyz", home / "cache" / "termctl"
    assert build(archive) == build(home / "again.pyz"), "the build is not reproducible"
    licences = {
        path.split("/")[1] for path in zipfile.ZipFile(archive).namelist() if path.startswith("licences/")
    }
    assert licences == {"termctl", "click", "rich"}, licences

    os.environ["XDG_CACHE_HOME"] = str(cache.parent)
    try_the_commands(archive, TERMCTL_NO_CACHE="1")
    assert not cache.exists()

    # The tutorial's script finds the file beside it, when termctl is not on PATH.
    recipe = re.findall(r"```bash\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text(), re.DOTALL)[-1]
    archive.with_name("script").write_text(recipe)
    script = 'unset -f termctl; PATH=$(dirname "$REAL_PYTHON"):/usr/bin:/bin bash "${0%/*}/script"'
    assert (
        in_a_terminal(
            script, archive, b"y", REAL_PYTHON=os.path.realpath(sys.executable), TERMCTL_NO_CACHE="1"
        )
        == "y\n"
    )

    racers = [subprocess.Popen([*PYTHON, archive, "--version"], stdout=subprocess.DEVNULL) for _ in range(8)]
    assert [racer.wait() for racer in racers] == [0] * 8
    (unpacked,) = cache.iterdir()
    assert stat.S_IMODE(cache.stat().st_mode) == 0o700
    try_the_commands(archive)

    (unpacked / "termctl" / "cli" / "__init__.py").write_text("raise SystemExit('not termctl')")
    cache.chmod(0o777)  # a cache that others can write to must not be run
    assert subprocess.check_output([*PYTHON, archive, "--version"]).startswith(b"termctl ")
    print("the single file works, with its cache and without")
