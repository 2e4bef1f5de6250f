"""A package imports only from those below it."""

import ast

import pytest

from tests.support.tools import ROOT

LAYERS = ["errors", "charset", "terminfo", "keys", "tty", "curses", "cli"]
NEVER = {"curses", "_curses", "ctypes"}
NOT_IN_KEYS = {"select", "time", "termios", "signal", "fcntl"}


def imports(layer):
    for path in [*ROOT.glob(f"termctl/{layer}.py"), *ROOT.glob(f"termctl/{layer}/**/*.py")]:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_every_package_has_its_place():
    assert {path.stem for path in ROOT.glob("termctl/[a-z]*") if path.suffix != ".typed"} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_down(layer):
    paths = [name.split(".") for name in imports(layer)]
    allowed = {*LAYERS[: LAYERS.index(layer) + 1], "__version__"}
    assert {path[1] for path in paths if path[0] == "termctl"} <= allowed
    assert {path[0] for path in paths}.isdisjoint(NEVER | (NOT_IN_KEYS if layer == "keys" else set()))
