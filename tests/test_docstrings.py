"""Every public function, method and class has a docstring that explains its arguments and its result."""

import inspect
import re

import pytest

import termctl
from termctl import curses

# Programs only pass these to functions. Their constructors and members are not public.
OPAQUE = (curses.Screen, curses.Window)


def public_objects():
    """Yield the name and the object of each public function, class, method and property."""
    for module in (termctl, curses):
        for name in module.__all__:
            value = getattr(module, name)
            if not callable(value):
                continue
            yield f"{module.__name__}.{name}", value
            if inspect.isclass(value) and value not in OPAQUE:
                for member_name, member in vars(value).items():
                    function = member.fget if isinstance(member, property) else member
                    if inspect.isfunction(function) and not member_name.startswith("_"):
                        yield f"{module.__name__}.{name}.{member_name}", function


def parameters_of(value):
    """Return the parameter names. An inherited constructor is documented by the class that defines it."""
    if inspect.isclass(value) and (value in OPAQUE or not {"__init__", "__new__"} & set(vars(value))):
        return []
    return [name for name in inspect.signature(value).parameters if name != "self"]


PUBLIC = dict(public_objects())


def test_the_list_has_each_kind_of_public_object():
    assert {
        "termctl.read_key",
        "termctl.Terminal",
        "termctl.Terminal.cbreak",
        "termctl.Decoder.unfinished",
        "termctl.curses.mvaddch",
    } <= set(PUBLIC)


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring_explains_the_arguments_and_the_result(name):
    value = PUBLIC[name]
    docstring = value.__doc__  # `inspect.getdoc` would accept the docstring of a base class
    assert docstring
    assert re.findall(r":param (\w+): \S", docstring) == parameters_of(value)
    if inspect.isfunction(value):
        has_result = inspect.signature(value).return_annotation not in (None, "None")
        assert (":return: " in docstring) == has_result
