"""What stays on screen after a race: the tours, the workers and, last of all, the verdict."""

from collections.abc import Container
from typing import TextIO

from portfolio.race.result import Means, Result, Status
from portfolio.views.measures import length_text
from portfolio.views.names import author, unscaled, winner_text
from portfolio.views.summary_input import input_lines
from portfolio.views.summary_tours import tour_lines
from portfolio.views.terminal import (
    BAD,
    BOUND,
    FAULTY,
    GOOD,
    PLAN,
    QUIET,
    Line,
    Pen,
    aligned,
    console_for,
    show,
    span,
)
from portfolio.views.text import count, duration, megabytes, percent

_STATUS_STYLES = {
    Status.OPTIMAL: GOOD,
    Status.FEASIBLE: PLAN,
    Status.INFEASIBLE: BAD,
    Status.UNKNOWN: BOUND,
}


def print_summary(result: Result, stream: TextIO, told: Container[str] = ()) -> None:
    """In a terminal the tours are wrapped to the window; in a pipe each stays on one line.

    `told` has the warnings that its reader has seen already.
    """
    console = console_for(stream)
    pen, instance = Pen.of(console), result.instance
    size = f": {count(instance.couriers, 'courier')}, {count(instance.items, 'item')}"
    sections = [[[span(pen.clean(instance.name), "bold"), span(size)]]]
    width = console.width if console.is_terminal else None
    sections[0] += input_lines(instance, pen, width)
    if result.plan is not None:
        sections.append(tour_lines(instance, result.plan, pen, width))
    sections += [_workers(result, pen), _remarks(result, pen, told), _verdict(result, pen)]
    show(console, [line for section in sections if section for line in ([], *section)][1:])


def print_verdict(result: Result, stream: TextIO) -> None:
    """The summary's last lines alone."""
    console = console_for(stream)
    show(console, _verdict(result, Pen.of(console)))


def _workers(result: Result, pen: Pen) -> list[Line]:
    titles = ("worker", "engine", "state", "plans", "bounds", "CPU", "memory")
    rows = [[span(title, "bold") for title in titles]]
    for worker in result.workers:
        memory = megabytes(worker.peak_memory_mb) if worker.peak_memory_mb else "-"
        rows.append(
            [
                span(pen.clean(worker.name), GOOD if worker.name == result.winner else ""),
                span(pen.clean(worker.engine), QUIET),
                span(worker.state.value, BAD if worker.state in FAULTY else ""),
                span(str(worker.plans or "-")),
                span(str(worker.bounds or "-")),
                span(duration(worker.cpu_seconds)),
                span(memory),
            ]
        )
    return aligned(rows, right=range(3, 7)) if result.workers else []


def _remarks(result: Result, pen: Pen, told: Container[str]) -> list[Line]:
    warnings = (text for text in result.warnings if text not in told)
    notes = (f"{worker.name}: {worker.note}" for worker in result.workers if worker.note)
    return [
        *([span(pen.clean(note), QUIET)] for note in notes if note not in result.warnings),
        *([span("warning: ", BAD), span(pen.clean(text))] for text in warnings),
    ]


def _verdict(result: Result, pen: Pen) -> list[Line]:
    def fact(title: str, value: object, style: str, remark: str = "") -> Line:
        value_cell = span(pen.clean(str(value)), f"bold {style}")
        return [span(f"{title:<14}"), value_cell, span(pen.clean(remark))]

    def length(title: str, value: int, style: str, remark: str) -> Line:
        scale = result.instance.scale
        if result.unit:
            return fact(title, length_text(value, scale, result.unit), style, remark)
        return fact(
            title,
            value,
            style,
            f" ({unscaled(value, scale)} unscaled){remark}" if scale else remark,
        )

    bounder = result.proved_by or result.bounded_by
    proof = (
        _credit("proved by" if result.proved_by else "from", bounder, result.bounded_with)
        if bounder
        else ""
    )
    lines = [fact("status", result.status, _STATUS_STYLES[result.status], _ending(result))]
    if result.status is Status.INFEASIBLE:
        lines.append(fact("reason", result.reason, BAD, proof))
    if result.plan is not None:
        found = _credit("found by", str(result.found_by), result.found_with)
        lines.append(length("longest tour", result.plan.objective, PLAN, found))
    if result.lower_bound is not None:
        gap = f", gap {percent(result.gap)}" if result.gap else ""
        lines.append(length("lower bound", result.lower_bound, BOUND, gap + proof))
    if (certificate := result.certificate) is not None:
        note = f": {certificate.note}" if certificate.note else ""
        if certificate.content is None:
            lines.append(fact("certificate", "none", BAD, note))
        elif certificate.bound is None:
            lines.append(fact("certificate", "no plan exists", BOUND))
        else:
            lines.append(length("certified", certificate.bound, BOUND, note))
    if result.winner is not None:
        lines.append(fact("winner", winner_text(result.winner), GOOD))
    return lines


def _credit(verb: str, name: str, means: Means) -> str:
    return f", {verb} {author(name)}" + (f" ({means})" if str(means) else "")


def _ending(result: Result) -> str:
    seconds = duration(result.seconds)
    if result.status in (Status.OPTIMAL, Status.INFEASIBLE):
        return f" in {seconds}"
    lack = "no plan" if result.plan is None else "no proof"
    return f": {lack} {'when interrupted after' if result.interrupted else 'in'} {seconds}"
