"""Portfolio's race. The time that its workers take to start counts, as it does in `solve`."""

from benchmarks.solvers import specs_of
from benchmarks.trial import Trial
from portfolio.race.coordinator import run_race
from portfolio.race.result import Status
from portfolio.race.settings import Settings


def solve(trial: Trial) -> None:
    brief = trial.brief
    settings = Settings(brief.time_limit, specs_of(brief.solver), brief.cores, brief.seed)
    result = run_race(trial.instance, settings, started=trial.started)
    for event in result.events:
        trial.write(event.seconds, **{event.kind.value: event.value})
    if result.status is Status.INFEASIBLE:
        trial.write(infeasible=True)
    trial.write(routes=result.routes, winner=result.winner, note="; ".join(result.warnings) or None)
