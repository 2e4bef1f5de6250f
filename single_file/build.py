"""Build termctl.pyz: termctl, click and rich in one file that any Python 3.10 or later can run.

Usage: build.py OUTPUT. The same sources give the same bytes, as long as zlib is the same.
"""

import hashlib
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
FIXED_TIME = (1980, 1, 1, 0, 0, 0)  # the earliest that a zip can hold
# Naming the kinds of file keeps editors' backups out.
OWN_SUFFIXES = (".bash", ".fish", ".py", ".sh", ".typed", ".vim", ".zsh")


def own_files():
    paths = [path for path in (ROOT / "termctl").rglob("[!.]*") if path.suffix in OWN_SUFFIXES]
    files = {path.relative_to(ROOT).as_posix(): path.read_bytes() for path in paths}
    return files | {"licences/termctl/LICENSE": (ROOT / "LICENSE").read_bytes()}


def libraries():
    """termctl uses no part of rich that needs rich's own dependencies, so those are left out."""
    files = {}
    with tempfile.TemporaryDirectory() as folder:
        options = ["-q", "--no-deps", "--only-binary", ":all:", "--python-version", "3.10", "--dest", folder]
        subprocess.run(
            [sys.executable, "-m", "pip", "download", *options, "-r", HERE / "requirements.txt"], check=True
        )
        for path in Path(folder).glob("*.whl"):
            library = path.name.partition("-")[0]
            with zipfile.ZipFile(path) as wheel:
                for name in wheel.namelist():
                    if name.startswith(f"{library}/"):
                        files[name] = wheel.read(name)
                    elif Path(name).name.startswith("LICENSE"):
                        files[f"licences/{library}/{Path(name).name}"] = wheel.read(name)
    return files


def main_module(files):
    source = (HERE / "main.py").read_bytes()
    version = re.search(rb'__version__ = "(.+)"', files["termctl/__init__.py"])[1]
    digest = hashlib.sha256(repr(sorted(files.items())).encode() + source).hexdigest()[:16]
    source = source.replace(b"@TOTAL_SIZE@", b"%d" % sum(map(len, files.values())))
    return source.replace(b"@BUILD@", version + b"-" + digest.encode())


def write(output, files):
    output.parent.mkdir(parents=True, exist_ok=True)
    with output.open("wb") as file:
        file.write(b"#!/usr/bin/env python3\n")
        with zipfile.ZipFile(file, "w") as archive:
            for name, data in sorted(files.items()):
                entry = zipfile.ZipInfo(name, FIXED_TIME)
                entry.external_attr = 0o644 << 16
                archive.writestr(entry, data, zipfile.ZIP_DEFLATED, 9)
    output.chmod(0o755)


if __name__ == "__main__":
    contents = own_files() | libraries()
    write(Path(sys.argv[1]), contents | {"__main__.py": main_module(contents)})
