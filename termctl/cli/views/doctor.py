"""The doctor's findings, for people."""

from rich.table import Table
from rich.text import Text

from termctl.cli.views import output, style
from termctl.doctor.checks import FAULT, Finding
from termctl.keys.notation import visible


def show_findings(heading: list[str], found: list[Finding]) -> None:
    style.show(Text(visible(f" {style.DOT} ".join(heading)) + "\n", style.ASIDE))
    for finding in found:
        row = Table.grid(padding=(0, 2))
        look = style.FAULT if finding.severity == FAULT else style.NOTE
        row.add_row(Text(finding.severity.ljust(len(FAULT)), look), visible(finding.message))
        style.show(row)
        if finding.cure:  # never wrapped, so that it can be copied
            output.line(" " * (len(FAULT) + 2) + style.paint(finding.cure, style.NAME))
    faults = sum(finding.severity == FAULT for finding in found)
    verdict = f"{output.counted(faults, 'fault')} found." if faults else "No fault found."
    style.show(Text("\n" + verdict, "bold"))
