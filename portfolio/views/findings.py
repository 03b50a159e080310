"""What `check` found, as lines of plain text."""

from collections.abc import Iterator

from portfolio.results.checking import Audit
from portfolio.results.entry import Finding
from portfolio.views.text import count, printable


def audit_lines(audit: Audit) -> Iterator[str]:
    """A line per finding, in the form that editors and CI logs link from, then the totals."""
    yield from map(_finding_line, audit.findings)
    plans = sum(entry.sol is not None for entry in audit.entries)
    files = len({entry.path for entry in audit.entries})
    verdict = count(audit.errors, "error") if audit.errors else "passed"
    if warnings := len(audit.findings) - audit.errors:
        verdict += f", {count(warnings, 'warning')}"
    yield (
        f"Checked {count(len(audit.entries), 'result')} with {count(plans, 'plan')} "
        f"in {count(files, 'file')}: {verdict}."
    )


def _finding_line(finding: Finding) -> str:
    key = "" if finding.key is None else f" [{finding.key}]"
    return printable(f"{finding.path}{key}: {finding.severity}: {finding.message}")
