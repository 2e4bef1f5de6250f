"""Print termctl(1). Commands and options come from click; the other sections are in reference.roff."""

import textwrap
from pathlib import Path

import click

from termctl import __version__
from termctl.cli.parsing import catalog, click_app

DATE = "2026-12-21"


def escape(text):
    for plain, roff in (
        ("\\", r"\e"),
        ("-", r"\-"),
        ("'", r"\(aq"),
        ("^", r"\(ha"),
        ("`", r"\(ga"),
        ("~", r"\(ti"),
    ):
        text = text.replace(plain, roff)
    return r"\&" + text if text.startswith(".") else text


def prose(text):
    return textwrap.wrap(escape(" ".join(text.split())), 78, break_long_words=False, break_on_hyphens=False)


def signature(option):
    flags = ", ".join(rf"\fB{escape(flag)}\fR" for flag in option.opts + option.secondary_opts)
    if isinstance(option.type, click.Choice):
        return f"{flags} {escape('|'.join(option.type.choices))}"
    return rf"{flags} \fI{option.metavar}\fR" if option.metavar else flags


def options(parameters):
    for option in parameters:
        yield from (".TP", signature(option), *prose(option.help))


def examples(purposes):
    for example, purpose in purposes.items():
        yield from (".PP", *prose(purpose + ":"), ".RS", ".EX", escape(example), ".EE", ".RE")


def page():
    group = click_app.build()
    context = click.Context(group)
    commands = [group.get_command(context, name) for name in group.list_commands(context)]
    own = {
        command.name: [one for one in command.params if isinstance(one, click.Option)] for command in commands
    }
    # An option that several commands have in the same sense is described once.
    uses = {}
    for parameters in own.values():
        for option in parameters:
            uses.setdefault((signature(option), option.help), []).append(option)
    shared = {key: found[0] for key, found in uses.items() if len(found) > 1}

    yield f'.TH TERMCTL 1 {DATE} "termctl {__version__}" "User Commands"'
    yield from (".nh", ".ad l", ".SH NAME", r"termctl \- see what keys send, script tty modes, and read keys")
    yield from (
        ".SH SYNOPSIS",
        r"\fBtermctl\fR [\fB\-\-tty\fR \fIPATH\fR] [\fB\-\-term\fR \fINAME\fR] \fICOMMAND\fR [\fIOPTIONS\fR]",
    )
    yield from (".br", r"\fBtermctl\fR [\fICOMMAND\fR] \fB\-\-help\fR", ".br", r"\fBtermctl \-\-version\fR")
    yield from (".SH DESCRIPTION", *prose(click_app.HELP))
    yield from prose(
        """Results go to standard output, hints and errors to standard error, and control sequences to the
        terminal alone. Piped standard input is left alone by every command but decode."""
    )
    headings = {next(iter(names)): title for title, names in catalog.GROUPS.items()}
    for command in commands:
        if command.name in headings:
            yield f'.SH "COMMANDS: {headings[command.name].upper()}"'
        yield f'.SS "{escape(f"{command.name} {command.spec.operands}".strip())}"'
        for index, paragraph in enumerate(command.help.split("\n\n")):
            yield from [".PP", *prose(paragraph)] if index else prose(paragraph)
        common = [one for one in own[command.name] if (signature(one), one.help) in shared]
        if common:
            yield from (
                ".PP",
                *prose(f"Options, described under OPTIONS: {', '.join(one.opts[0] for one in common)}."),
            )
        yield from options(one for one in own[command.name] if one not in common)
        yield from examples(command.spec.examples)
    yield from (".SH OPTIONS", *options(sorted(shared.values(), key=lambda option: option.name)))
    yield Path(__file__).with_name("reference.roff").read_text().rstrip()


if __name__ == "__main__":
    print(*page(), sep="\n")
