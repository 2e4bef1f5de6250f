"""The doctor's findings, for people."""

import re
import textwrap

from termctl.cli.views import output, style
from termctl.doctor.checks import USUAL_CHECKS
from termctl.doctor.facts import Facts
from termctl.doctor.finding import FAULT, LOST, OK, UNKNOWN, Edit, Finding, Step, verdict_of
from termctl.keys.notation import visible

_INDENT = " " * len("fault  ")
_COMMAND = re.compile(r"`[^`]*`")
_LOOKS = {OK: "", LOST: style.FAULT, UNKNOWN: style.NOTE}


def _wrapped(text: str, indent: int) -> list[str]:
    """A command in backticks stays on one line."""
    glued = _COMMAND.sub(lambda command: command[0].replace(" ", "\0"), visible(text))
    room = max(style.width() - indent - 1, 20)
    lines = textwrap.wrap(glued, room, break_on_hyphens=False, break_long_words=False)
    return [line.replace("\0", " ") for line in lines] or [""]


def _labelled(label: str, look: str, text: str) -> None:
    first, *rest = _wrapped(text, len(_INDENT))
    output.line(style.paint(label, look) + _INDENT[len(label) :] + first)
    for line in rest:
        output.line(_INDENT + line)


def _to_copy(caption: str, text: str) -> None:
    """Each line stands alone and is never wrapped."""
    for line in _wrapped(caption, len(_INDENT)):
        output.line(_INDENT + style.paint(line, style.ASIDE))
    for line in text.removeprefix("\n").split("\n"):
        output.line(f"{_INDENT}  {style.paint(visible(line.expandtabs()), style.NAME)}")


def _show_edit(edit: Edit) -> None:
    if edit.first:
        _to_copy("first run:", edit.first)
    if edit.anchor is None:
        _to_copy(f"in {edit.file}, {edit.place}, put:", edit.line)
    else:
        _to_copy(f"in {edit.file}, {edit.place} this line:", edit.anchor)
        _to_copy("put this, indented as it is beside that line:", edit.line)


def _show(finding: Finding) -> None:
    if finding.check == UNKNOWN:
        _labelled("next", style.NOTE, f"to settle it, {finding.message}")
    else:
        _labelled(finding.severity, style.FAULT if finding.severity == FAULT else style.NOTE, finding.message)
    if finding.side_effect:
        _labelled("", "", f"side effect: {finding.side_effect}")
    if finding.cure:
        _to_copy("run:", finding.cure)
    if finding.keep:
        purpose = "to keep it, add to" if finding.cure else "add to"
        _to_copy(f"{purpose} {finding.keep.file}:", finding.keep.line)
    if finding.edit:
        _show_edit(finding.edit)
    if finding.keep or finding.edit:
        trial = "tried on a copy of your configuration" if finding.tried else "not tried"
        output.line(_INDENT + style.paint(f"({trial})", style.ASIDE))


def show_findings(facts: Facts, findings: list[Finding]) -> None:
    faults = sum(finding.severity == FAULT for finding in findings)
    if faults:
        output.line(style.paint(f"{output.counted(faults, 'fault')} found.", style.NAME))
    else:
        output.line(
            style.paint("No fault found.", style.NAME) + " If a key misbehaves, run: termctl doctor KEY"
        )
    protocols = facts.key_protocols()
    heading = [f"TERM={facts.entry.name}", facts.answers.name, facts.locale.name]
    if facts.answers.answered:
        heading.append(f"key protocol: {', '.join(protocols) or 'none'}")
    output.line(style.paint(visible(", ".join(filter(None, heading))), style.ASIDE))
    # What holds on every healthy terminal is left to the JSON, and to `doctor KEY`.
    unusual = [one for one in findings if one.check not in USUAL_CHECKS]
    if facts.not_asked:
        unusual += [one for one in findings if one.check == "protocols"]
    for finding in unusual:
        _show(finding)


def _verdict(key: str, steps: list[Step], program: str | None) -> str:
    last = steps[-1]
    if verdict_of(steps) == UNKNOWN:
        return f"It is not known whether {key} gets through."
    if last.verdict == LOST:
        places = {
            "program": program,
            "terminal": "the terminal",
            "driver": "the tty driver",
            "desktop": "the desktop",
        }
        return f"{key} is lost in {places.get(last.layer, last.layer)}."
    if last.is_last:
        return f"{key} does its job."
    return f"{key} gets through." if last.layer != "terminfo" else f"{key} gets as far as the program."


def show_steps(key: str, steps: list[Step], program: str | None, notes: list[Finding]) -> None:
    output.line(style.paint(visible(_verdict(key, steps, program)), style.NAME))
    output.line("")
    for step in steps:
        start = f"{step.layer:<8} | {step.verdict:<7} | "
        first, *rest = _wrapped(step.summary, len(start))
        output.line(f"{step.layer:<8} | {style.paint(f'{step.verdict:<7}', _LOOKS[step.verdict])} | {first}")
        for line in rest:
            output.line(f"{'':<8} | {'':<7} | {line}")
    for finding in [finding for step in steps for finding in step.findings] + notes:
        output.line("")
        _show(finding)
    has_cure = any(one.cure or one.keep or one.edit for one in steps[-1].findings)
    if steps[-1].verdict == LOST and steps[-1].layer != "program" and has_cure:
        output.line(f"\nThen run this again: a later layer may lose {visible(key)} too.")
