"""Build termctl.pyz twice, and run it with no site-packages, from its cache and from the zip itself."""

import os
import re
import shutil
import stat
import subprocess
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def build(path):
    subprocess.run([sys.executable, ROOT / "single_file" / "build.py", path], check=True)
    return path.read_bytes()


def in_a_terminal(script, archive, keys, **environment):
    """Run a bash script in which `termctl` is the file, and return what it prints. It must succeed."""
    master, slave = os.openpty()
    os.write(master, keys)
    result = subprocess.run(
        ["bash", "-ec", 'termctl() { python3 "$0" "$@"; }; ' + script, archive],
        stdin=slave,
        capture_output=True,
        text=True,
        timeout=120,
        start_new_session=True,
        env=os.environ | {"TERM": "xterm"} | environment,
    )
    assert result.returncode == 0, result
    assert "Traceback" not in result.stderr, result
    return result.stdout


def version_from(archive):
    return subprocess.run(["python3", archive, "--version"], capture_output=True, text=True).stdout


def try_the_commands(archive, **environment):
    for script, keys, printed in [
        ("termctl read-key", b"\x1b[1;5C", "ctrl+right"),
        (
            'cd /; eval "$(termctl hold)"; termctl read-line --var x; termctl release; echo "$x"',
            b"ab\n",
            "ab",
        ),
        ("termctl doctor f5 --in bash || test $? = 1", b"\x1b[15~", "tried on a copy"),
        ("termctl --help", b"", "watch-keys"),
        ("termctl status", b"", "cooked"),
        ("termctl keys --format table 中", b"", "e4b8ad"),
        ("termctl watch-keys --count 1 --format table", b"\x1b[A", "up"),
        ("termctl completion zsh", b"", "compdef"),
        ("termctl trace --check --wait-for up -- echo up && echo passed", b"", "passed"),
    ]:
        output = in_a_terminal(script, archive, keys, **environment)
        assert printed in output, (script, output)


with tempfile.TemporaryDirectory() as name:
    home = Path(name)
    archive, cache = home / "a name" / "termctl.pyz", home / "cache" / "termctl"
    assert build(archive) == build(home / "again.pyz"), "the build is not reproducible"
    licences = {
        path.split("/")[1] for path in zipfile.ZipFile(archive).namelist() if path.startswith("licences/")
    }
    assert licences == {"termctl", "click", "rich"}, licences
    if (ROOT / ".git").exists():
        tracked = subprocess.check_output(["git", "ls-files", "termctl"], cwd=ROOT, text=True).split()
        assert set(tracked) <= set(zipfile.ZipFile(archive).namelist()), "the build has left a file out"

    # From here on, python3 has no packages, and termctl is not on PATH.
    venv.create(home / "bare", symlinks=True)
    os.environ.update(HOME=name, XDG_CACHE_HOME=str(cache.parent), PATH=f"{home}/bare/bin:/usr/bin:/bin")
    assert shutil.which("termctl") is None
    try_the_commands(archive, TERMCTL_NO_CACHE="1")
    assert not cache.exists()

    # The tutorial's script finds the file beside it.
    recipe = re.findall(r"```bash\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text(), re.DOTALL)[-1]
    archive.with_name("script").write_text(recipe)
    script = 'cd "${0%/*}/.."; CDPATH=. bash "a name/script"'
    assert in_a_terminal(script, archive, b"y", TERMCTL_NO_CACHE="1") == "y\n"

    command = ["python3", archive, "--version"]
    racers = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(8)]
    assert [racer.wait() for racer in racers] == [0] * 8
    (unpacked,) = cache.iterdir()
    assert stat.S_IMODE(cache.stat().st_mode) == 0o700
    try_the_commands(archive)

    module = unpacked / "termctl" / "cli" / "__init__.py"
    for damage in (module.unlink, lambda: module.write_text("")):
        damage()
        assert version_from(archive).startswith("termctl "), "a damaged cache is not mended"

    module.write_text(module.read_text() + "\ndef main(): print('from the cache')")
    assert version_from(archive) == "from the cache\n"
    for folder in (cache, cache.parent):
        folder.chmod(0o777)
        assert version_from(archive).startswith("termctl "), "a cache that others can change is run"
        folder.chmod(0o700)
    print("the single file works, with its cache and without")
