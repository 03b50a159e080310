"""Whether an earlier run has done a task."""

from portfolio.batch.tasks import Task
from portfolio.certificates.statement import uncovered
from portfolio.problem.instance import Instance
from portfolio.results.checking import check_entries
from portfolio.results.entry import Entry, Finding
from portfolio.results.reading import read_entry
from portfolio.results.record import link_to, settings_record
from portfolio.results.store import saved_record


def finished_entry(task: Task, instance: Instance) -> Entry | None:
    """The saved entry, if it is a whole race on these numbers and settings, and still checks."""
    record = saved_record(task.out, task.name, task.settings.approaches)
    if record is None:
        return None
    findings: list[Finding] = []
    entry = read_entry(task.result_file, task.key, record, findings)
    options = settings_record(task.settings, task.reading)
    same = (
        entry.fingerprint == instance.fingerprint
        and entry.time_limit == task.settings.time_limit
        and record.get("settings") == options
    )
    if (wanted := task.certificate_file) and not uncovered(instance):
        same &= entry.certificate == link_to(wanted, task.result_file) and wanted.is_file()
    if not same or entry.interrupted or findings or any(check_entries(instance, [entry])):
        return None
    return entry
