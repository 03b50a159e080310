"""What `check` found, as lines of plain text."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from portfolio.results.checking import Audit
from portfolio.results.entry import Finding, Severity
from portfolio.results.layout import natural_order
from portfolio.views.text import count, printable


@dataclass(frozen=True)
class Remark:
    severity: Severity
    text: str


def audit_lines(audit: Audit) -> Iterator[str]:
    """The remarks, then the totals."""
    yield from (remark.text for remark in remarks(audit.findings))
    plans = sum(entry.sol is not None for entry in audit.entries)
    files = len({entry.path for entry in audit.entries})
    verdict = count(audit.errors, "error") if audit.errors else "passed"
    if warnings := len(audit.findings) - audit.errors:
        verdict += f", {count(warnings, 'warning')}"
    proofs = f", and {count(audit.certificates, 'certificate')}" if audit.certificates else ""
    yield (
        f"Checked {count(len(audit.entries), 'result')} with {count(plans, 'plan')} "
        f"in {count(files, 'file')}{proofs}: {verdict}."
    )


def remarks(findings: Iterable[Finding]) -> list[Remark]:
    """False proofs, then other errors, then warnings. Findings of one kind share a line."""
    groups: dict[object, list[Finding]] = defaultdict(list)
    for finding in sorted(dict.fromkeys(findings), key=_urgency):
        groups[(finding.severity, finding.kind) if finding.kind else finding].append(finding)
    return [Remark(group[0].severity, printable(_line(*group))) for group in groups.values()]


def _urgency(finding: Finding) -> tuple[bool, bool, list[tuple[int, str]]]:
    mild = finding.severity is Severity.WARNING
    return mild, not finding.false_proof, natural_order(str(finding.path))


def _line(first: Finding, *repeats: Finding) -> str:
    """It starts in the form that editors and CI logs link from."""
    line = f"{first.path}{_key(first)}: {first.severity}: {first.message}"
    return f"{line} (and {len(repeats)} more like it: {_places(repeats)})" if repeats else line


def _key(finding: Finding) -> str:
    return "" if finding.key is None else f" [{finding.key}]"


def _places(findings: Iterable[Finding]) -> str:
    """Each configuration with its instances, as in `CP [gecode] 2-5, 9; SAT [z3] 7`."""
    names: dict[str, list[str]] = defaultdict(list)
    for finding in findings:
        path = finding.path
        name = path.stem if path.suffix == ".json" else path.name
        names[path.absolute().parent.name + _key(finding)].append(name)
    return "; ".join(f"{place} {', '.join(_ranges(each))}" for place, each in names.items())


def _ranges(names: Sequence[str]) -> Iterator[str]:
    runs: list[list[str]] = []
    for name in names:
        last = runs[-1][-1] if runs else ""
        if last.isdecimal() and name.isdecimal() and int(name) == int(last) + 1:
            runs[-1].append(name)
        else:
            runs.append([name])
    return (run[0] if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
