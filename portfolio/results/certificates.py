"""Finding the certificates that belong to a result folder, and verifying them."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from portfolio.certificates.certificate import SUFFIX
from portfolio.certificates.checker import Invalid
from portfolio.certificates.verification import verify
from portfolio.errors import InputError
from portfolio.problem.instance import Instance
from portfolio.results.checking import Audit
from portfolio.results.entry import Entry, Finding, Severity
from portfolio.results.instance_folder import InstanceFolder
from portfolio.results.layout import label_of


def with_certificates(audit: Audit, instances: InstanceFolder, folders: Iterable[Path]) -> Audit:
    """Verify those that the entries name, and all in the folders. A file's name is its label."""
    owners: dict[Path, list[Entry]] = {}
    findings = list(audit.findings)
    for entry in audit.entries:
        if entry.certificate is not None:
            path = entry.path.parent / entry.certificate
            if os.path.isfile(path):
                owners.setdefault(path, []).append(entry)
            else:
                findings.append(entry.warning(f"its certificate {path} is gone", "no certificate"))
    named = {path.resolve() for path in owners}
    for path in (path for folder in folders for path in sorted(folder.rglob(f"*{SUFFIX}"))):
        if path.is_file() and path.resolve() not in named:
            named.add(path.resolve())
            label = label_of(path.stem)
            entries = [entry for entry in audit.entries if entry.instance == label]
            owners[path] = entries or [Entry("", "", label, path)]
    for path, entries in owners.items():
        findings += _check(path, entries, instances)
    return replace(audit, findings=findings, certificates=len(owners))


def _check(path: Path, entries: list[Entry], instances: InstanceFolder) -> Iterator[Finding]:
    """It must hold for the numbers of one of the entries, whose claims its plan may contradict."""
    readings: dict[str, tuple[Instance, list[Entry]]] = {}
    failures: list[Exception] = []
    for entry in entries:
        try:
            instance = instances.instance_for(entry)
            readings.setdefault(instance.fingerprint, (instance, []))[1].append(entry)
        except InputError as error:
            failures.append(error)
    for instance, rivals in readings.values():
        try:
            plan = verify(instance, path).plan
        except (Invalid, InputError) as error:
            failures.append(error)
            continue
        for entry in rivals:
            claimed = (entry.obj if entry.optimal else entry.lower_bound) or 0
            if plan is not None and (entry.infeasible or claimed > plan):
                yield entry.refuted(f"the plan of {plan} in {path} contradicts its bound")
        return
    yield Finding(Severity.ERROR, path, None, f"the certificate is refused: {failures[-1]}")
