"""The docs' examples run, and the generated files are current."""

import re
import subprocess
import sys

import pytest

from termctl import curses
from tests.support.tools import ROOT, require, require_entries

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(
    r"(?:<!-- keys: (.*?) *prints: ([^\n]*) -->\n)?```(console|bash|python)\n(.*?)```", re.DOTALL
)


def blocks(*languages, are_tests=False):
    return [
        pytest.param(*block, id=f"{page.stem}-{index}")
        for page in PAGES
        for index, block in enumerate(BLOCK.findall(page.read_text()))
        if block[2] in languages and ("def test_" in block[3]) == are_tests
    ]


def unescape(text):
    return text.replace(r"\e", "\x1b").replace(r"\n", "\n").replace(r"\r", "\r")


@pytest.mark.parametrize(("keys", "prints", "language", "code"), blocks("bash", "python"))
def test_a_program(pty, tmp_path, keys, prints, language, code):
    (tmp_path / "example").write_text(code)
    pty.type(unescape(keys))
    program = pty.start("bash" if language == "bash" else sys.executable, tmp_path / "example")
    assert prints, "say what the example prints"
    assert (program.wait(), program.stdout, program.stderr) == (0, unescape(prints), "")
    pty.assert_restored()


def test_the_recipe_for_pytest(tmp_path):
    (recipe,) = blocks("python", are_tests=True)
    (tmp_path / "test_recipe.py").write_text(recipe.values[-1])
    command = [sys.executable, "-m", "pytest", "-q", "test_recipe.py"]
    assert "1 passed" in subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout


@pytest.mark.parametrize(("keys", "prints", "language", "code"), blocks("console"))
def test_a_transcript(keys, prints, language, code):
    require_entries("putty")
    for command, expected in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", code, re.MULTILINE):
        assert subprocess.check_output(["bash", "-c", command], text=True) == expected


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text()):
        target = page.parent / path
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_curses_page_lists_each_function():
    listed = re.findall(r"`(\w+)`", (ROOT / "docs" / "curses.md").read_text())
    assert {name for name in curses.__all__ if name.islower()} <= set(listed)


def test_the_man_page_is_current():
    generated = subprocess.check_output([sys.executable, ROOT / "man" / "generate.py"])
    assert (ROOT / "man" / "termctl.1").read_bytes() == generated, "make generated"


def test_the_man_page_is_clean():
    require("mandoc")
    result = subprocess.run(["mandoc", "-Tlint", ROOT / "man" / "termctl.1"], capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("", "")
