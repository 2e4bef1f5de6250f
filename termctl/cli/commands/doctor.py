from __future__ import annotations

from termctl.cli import jsontext, options, output
from termctl.cli.doctor.checks import FAULT, Finding, findings
from termctl.cli.doctor.facts import gather
from termctl.cli.spec import Call, Command
from termctl.keys.notation import visible
from termctl.terminfo.database import load_or_builtin
from termctl.tty.device import Device


def _run(call: Call) -> int:
    facts = gather(Device.open(call["tty"]), load_or_builtin(call["term"]))
    found = findings(facts)
    fault_count = sum(finding.severity == FAULT for finding in found)
    if call["format"] == "json":
        report = {"term": facts.entry.name, "terminal": facts.name, "protocols": facts.protocols()}
        output.line(jsontext.dumps(report | {"findings": [finding._asdict() for finding in found]}))
    else:
        _show([f"TERM={facts.entry.name}", *filter(None, [facts.name]), facts.locale], found, fault_count)
    return 1 if fault_count else 0


def _show(heading: list[str], found: list[Finding], fault_count: int) -> None:
    from rich.table import Table
    from rich.text import Text

    from termctl.cli import style

    style.show(Text(visible(f" {style.DOT} ".join(heading)) + "\n", "dim"))
    for finding in found:
        row = Table.grid(padding=(0, 2))
        label = Text(
            finding.severity.ljust(len(FAULT)), "bold red" if finding.severity == FAULT else "yellow"
        )
        row.add_row(label, visible(finding.message))
        style.show(row)
        if finding.cure:  # never wrapped, so that it can be copied
            output.line(" " * (len(FAULT) + 2) + style.paint(finding.cure, "cyan"))
    verdict = f"{fault_count} fault{'s' * (fault_count > 1)} found." if fault_count else "No fault found."
    style.show(Text("\n" + verdict, "bold"))


COMMANDS = [
    Command(
        "doctor",
        _run,
        """Find out why keys misbehave here.

        Checks the terminfo entry, the erase character, the keys that the driver keeps, the locale, modes
        left on, the key protocols and tmux's options. Each finding comes with its cure. It changes nothing.
        Exits 1 if it found a fault; notes do not count.""",
        examples={
            "termctl doctor": "Check this terminal",
            "termctl doctor --format json": "For a bug report",
        },
        options=[options.REPORT_FORMAT, *options.GLOBAL],
    )
]
