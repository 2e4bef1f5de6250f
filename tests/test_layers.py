"""A package imports only from those below it, only their public names, and never in a circle."""

import ast
from graphlib import CycleError, TopologicalSorter

import pytest

from tests.support.tools import ROOT

LAYERS = [
    *"errors charset terminfo keys".split(),
    *"tty.state tty.system tty.restore tty.reading tty".split(),
    *"curses.constants curses.screen curses.input curses.calls curses".split(),
    *"bindings trace doctor".split(),
    *"cli.parsing cli.views cli.completion cli.hold cli.commands cli".split(),
]
NEVER = {"curses", "_curses"}
PURE_LAYERS = ("keys", "bindings")
OUTSIDE = {"select", "time", "termios", "signal", "fcntl", "subprocess"}

SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path.read_text()
    for path in ROOT.glob("termctl/**/*.py")
}


def layer_of(name):
    return next((layer for layer in LAYERS if f"{name}.".startswith(f"termctl.{layer}.")), None)


def imports(source):
    """Yield each imported name in full, with the name that it is bound to. Late and type-only ones count."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from ((alias.name, alias.asname or alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            yield from ((f"{node.module}.{alias.name}", alias.asname or alias.name) for alias in node.names)


def circle(sources):
    graph = {}
    for module, source in sources.items():
        names = [name for name, _ in imports(source) if name != "termctl.__version__"]
        graph[module] = {name if name in sources else name.rpartition(".")[0] for name in names}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return set(error.args[1])
    return None


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def foreign_private_names(source):
    """A private name is used only in its own module, and a private member only through `self` or `cls`."""
    found = [
        name
        for name, _ in imports(source)
        if name.startswith("termctl") and any(map(is_private, name.split(".")))
    ]
    tree = ast.parse(source)
    uses = [node for node in ast.walk(tree) if isinstance(node, ast.Attribute) and is_private(node.attr)]
    own = {
        node.attr for node in uses if isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self"
    }
    own |= {node.name for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)}
    own |= {"_exit", "_asdict", "_replace"}  # public, in the standard library
    return found + [ast.unparse(node) for node in uses if node.attr not in own]


def test_every_package_has_its_place():
    assert {module for module in SOURCES if layer_of(module) is None} == {"termctl", "termctl.__main__"}
    assert {module for module in SOURCES if layer_of(module) == "cli"} == {
        "termctl.cli",
        "termctl.cli.dispatch",
    }


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_down(layer):
    names = [name for module in SOURCES if layer_of(module) == layer for name, _ in imports(SOURCES[module])]
    own = [name for name in names if name.startswith("termctl.") and name != "termctl.__version__"]
    assert [name for name in own if layer_of(name) not in LAYERS[: LAYERS.index(layer) + 1]] == []
    banned = NEVER | OUTSIDE if layer in PURE_LAYERS else NEVER
    banned = banned if layer == "tty.system" else banned | {"ctypes"}  # there, it makes one system call
    assert banned.isdisjoint(name.partition(".")[0] for name in names)


def test_a_call_stops_at_the_commands():
    users = {module for module in SOURCES for name, _ in imports(SOURCES[module]) if name.endswith(".Call")}
    assert {layer_of(module) for module in users} == {"cli.parsing", "cli.hold", "cli.commands"}


def test_no_files_import_each_other_in_a_circle():
    assert circle(SOURCES) is None
    late = {"termctl.a": "from termctl.b import B", "termctl.b": "def f():\n    from termctl import a"}
    assert circle(late) == {"termctl.a", "termctl.b"}


def test_private_names_stay_at_home():
    assert [(module, name) for module in SOURCES for name in foreign_private_names(SOURCES[module])] == []


@pytest.mark.parametrize(
    "source",
    [
        "from termctl.tty.system.signals import _holders",
        "from termctl.tty import signals; signals._end_all()",
        "class Session(Terminal):\n    def say(self): self._device.write()",
    ],
)
def test_the_use_of_a_private_name_is_caught(source):
    assert foreign_private_names(source)
