"""The doctor's findings, for people."""

import textwrap

from termctl.cli.views import output, style
from termctl.doctor.checks import USUAL_CHECKS
from termctl.doctor.facts import Facts
from termctl.doctor.finding import FAULT, Finding, Step
from termctl.keys.notation import visible

_INDENT = " " * len("fault  ")


def _labelled(label: str, look: str, text: str) -> None:
    first, *rest = textwrap.wrap(
        visible(text), max(style.width() - len(_INDENT) - 1, 20), break_on_hyphens=False
    )
    output.line(style.paint(label, look) + _INDENT[len(label) :] + first)
    for line in rest:
        output.line(_INDENT + line)


def _to_copy(caption: str, text: str) -> None:
    """Each line stands alone and is never wrapped."""
    output.line(_INDENT + style.paint(caption, style.ASIDE))
    for line in text.split("\n"):
        output.line(f"{_INDENT}  {style.paint(visible(line), style.NAME)}")


def _show(finding: Finding) -> None:
    _labelled(finding.severity, style.FAULT if finding.severity == FAULT else style.NOTE, finding.message)
    if finding.cure:
        _to_copy("run:", finding.cure)
    if finding.keep:
        purpose = "to keep it, add to" if finding.cure else "add to"
        _to_copy(f"{purpose} {finding.keep.file}:", finding.keep.line)


def show_findings(facts: Facts, findings: list[Finding]) -> None:
    protocols = facts.key_protocols()
    heading = [f"TERM={facts.entry.name}", facts.answers.name, facts.locale.name]
    if facts.answers.answered:
        heading.append(f"key protocol: {', '.join(protocols) or 'none'}")
    output.line(style.paint(visible(f" {style.DOT} ".join(filter(None, heading))), style.ASIDE))
    # What holds on every healthy terminal is left to the JSON, and to `doctor KEY`.
    unusual = [one for one in findings if one.check not in USUAL_CHECKS]
    if facts.not_asked:
        unusual += [one for one in findings if one.check == "protocols"]
    for finding in unusual:
        _show(finding)
    faults = sum(finding.severity == FAULT for finding in findings)
    if faults:
        output.line(style.paint(f"{output.counted(faults, 'fault')} found.", style.NAME))
    else:
        output.line(
            style.paint("No fault found.", style.NAME) + " If a key misbehaves, run: termctl doctor KEY"
        )


def show_steps(key: str, steps: list[Step], notes: list[Finding]) -> None:
    for step in steps:
        label, look = ("lost", style.FAULT) if step.is_fault else ("ok", "")
        _labelled(label, look, f"{step.layer:<9}{step.summary}")
    findings = [finding for step in steps for finding in step.findings] + notes
    if findings:
        output.line("")
    for finding in findings:
        _show(finding)
    if not steps[-1].is_fault:
        output.line(style.paint(f"{visible(key)} gets through.", style.NAME))
    elif steps[-1].layer != "program":
        output.line(f"Then run this again: a later layer may lose {visible(key)} too.")
