"""Build the sdist and the wheel, install termctl outside the checkout in each way, and read a key with it."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHARED = [
    "man/man1/termctl.1",
    "bash-completion/completions/termctl",
    "zsh/site-functions/_termctl",
    "fish/vendor_completions.d/termctl.fish",
]


def run(*command, **environment):
    subprocess.run(command, check=True, env=os.environ | environment, stdout=subprocess.DEVNULL)


def read_a_key(command, how):
    master, slave = os.openpty()
    os.write(master, b"\x1b[1;5C")
    name = subprocess.check_output(
        [command, "read-key", "--term", "xterm"], stdin=slave, text=True, timeout=60
    )
    assert name == "ctrl+right\n", name
    print(f"installed {how}: read {name}", end="")


def install(source, venv):
    run(sys.executable, "-m", "venv", venv)
    run(venv / "bin" / "pip", "install", "-q", source)
    assert [path for path in SHARED if not (venv / "share" / path).is_file()] == []
    assert list(venv.glob("lib/*/site-packages/termctl/py.typed"))
    run(venv / "bin" / "termctl", "completion", "zsh")  # it needs the package's data
    return venv / "bin" / "termctl"


with tempfile.TemporaryDirectory() as name:
    work = Path(name)
    os.chdir(work)
    run(sys.executable, "-m", "build", "--outdir", "dist", ROOT)  # the wheel is built from the sdist
    (wheel,) = work.glob("dist/*.whl")
    read_a_key(install(wheel, work / "wheel"), "from the wheel")
    if (ROOT / ".git").exists():
        read_a_key(install(f"git+{ROOT.as_uri()}", work / "git"), "from a git URL")
    places = {f"PIPX_{place}": str(work / place) for place in ("HOME", "BIN_DIR", "MAN_DIR")}
    run(sys.executable, "-m", "pipx", "install", ROOT, **places)
    read_a_key(work / "BIN_DIR" / "termctl", "with pipx")
