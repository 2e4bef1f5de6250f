"""What every program that can be bound has in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from termctl.bindings.actions import USUAL_ACTIONS
from termctl.errors import UsageError, quoted
from termctl.keys.events import Event

Version = tuple[int, ...]
NEWEST: Version = (999,)


@dataclass(frozen=True)
class Key:
    """One key to bind. `event` is what a program will take it for."""

    event: Event
    sequences: list[bytes]  # its forms, with the keypad on and off
    is_widely_known: bool  # a program that goes by names will know these bytes
    needs_protocol: bool


class Program(ABC):
    comment = "#"
    usual_actions = USUAL_ACTIONS  # by the name of the key
    placeholder: str  # an action that shows that it fired, and that it is there to be replaced

    def __init__(self, encoding: str, version: Version = NEWEST, keymap: str | None = None) -> None:
        """`keymap` is the one to bind in, if that is not the usual one."""
        self.keymap = keymap
        self.encoding = encoding
        self.version = version

    @abstractmethod
    def usual_action(self, action: str) -> str | None:
        """Return this program's form of one of `actions.USUAL_ACTIONS`, if it has one."""

    @abstractmethod
    def own_action(self, text: str) -> str:
        """Return a user's action, made safe for a line. Raises UsageError if it cannot be."""

    @abstractmethod
    def bindings(self, key: Key, action: str) -> list[str]:
        """Return the lines that bind the key."""

    def preparations(self, key: Key) -> list[str]:
        """Return the lines and comments that the bindings need before them."""
        return []

    def at_each_prompt(self, lines: list[str], name: str) -> list[str]:
        """Return the same bindings in a hook, which outlasts a plugin that binds keys at the first prompt."""
        return []

    def remark(self, text: str) -> str:
        return f"{self.comment} {text}"


def function_name(text: str) -> str:
    if (
        not text
        or not text.isascii()
        or not all(one.isalnum() or one in "-_.+" for one in text)
        or text[0] == "-"
    ):
        raise UsageError(f"--action: {quoted(text)} is not an editing function's name, such as forward-word")
    return text


def one_line(text: str) -> str:
    if not text.strip() or not text.isprintable():
        raise UsageError(f"--action: {quoted(text)} is not one line of text")
    return text.strip()
