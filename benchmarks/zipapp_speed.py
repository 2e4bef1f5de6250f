import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

from harness import TERMCTL
from startup import run_once

PAIRS = 60
ROOT = Path(__file__).resolve().parents[1]
CALLS = {"read-key": "ahead", "save": None}


def another_python():
    """Return one of another version: $OTHER_PYTHON, or else one on PATH."""
    names = [f"python3.{minor}" for minor in range(10, 20) if minor != sys.version_info.minor]
    for path in filter(None, [os.environ.get("OTHER_PYTHON"), *map(shutil.which, names)]):
        if subprocess.run([path, "-c", "pass"], capture_output=True).returncode == 0:
            return path
    return None


def ratio(installed, from_file, key):
    run_once(from_file, key)  # the first run fills the cache
    return statistics.median(run_once(from_file, key) / run_once(installed, key) for _ in range(PAIRS))


def measure():
    """termctl.pyz after its first run, as a multiple of an installed copy; median of paired runs"""
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, XDG_CACHE_HOME=folder):
        cases = {"built by this Python": (sys.executable, ""), "with no cache": (sys.executable, "1")}
        if other := another_python():
            cases["built by another version"] = (other, "")
        else:
            yield "built by another version", "not measured; set OTHER_PYTHON"
        for label, (builder, has_no_cache) in cases.items():
            archive = Path(folder, "termctl.pyz")
            subprocess.run([builder, ROOT / "single_file" / "build.py", archive], check=True)
            shutil.rmtree(Path(folder, "termctl"), ignore_errors=True)
            os.environ["TERMCTL_NO_CACHE"] = has_no_cache
            subprocess.run([builder, archive, "--version"], check=True, stdout=subprocess.DEVNULL)
            for call, key in CALLS.items():
                yield (
                    f"{call}, {label}",
                    f"{ratio([TERMCTL, call], [sys.executable, archive, call], key):5.2f} x",
                )
