"""The approaches and their options, and the reading of specs such as `cp:engine=gecode`."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from portfolio.approaches.contract import Profile, Role, Spec, Threads
from portfolio.approaches.engines import find_engine, minizinc_solvers
from portfolio.approaches.suggestions import did_you_mean
from portfolio.errors import InputError
from portfolio.problem.features import TIMED, TIMES_OF_DAY


@dataclass(frozen=True)
class Approach:
    """One way to solve. The first engine, and the first value of each option, is the default."""

    entry: str
    engines: tuple[str, ...]
    options: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    more_engines: str = ""
    """A pattern for further engines, whose names only the installation knows."""
    well_known: tuple[str, ...] = ()
    """Those of the further engines that a message may suggest."""
    profile: Profile = field(default_factory=Profile)
    engine_profiles: Mapping[str, Profile] = field(default_factory=dict)
    """For the engines that differ from `profile`."""
    counts_steps: bool = False
    """Whether it takes the option `steps`, a whole number, which makes its runs repeatable."""


MODELS = ("cp", "sat", "smt", "mip")
MODES = ("auto", "whole", "lazy", "neighbourhood", "tours")
SYMMETRIES = ("load", "none", "distance", "both")
_MODEL_OPTIONS = {"mode": MODES, "symmetry": SYMMETRIES}
_CP_OPTIONS = {
    "search": ("auto", "first-fail", "first-fail-random", "dom-wdeg", "dom-wdeg-random", "relax"),
    "restart": ("auto", "none", "luby", "geometric"),
}
_MODES_PROFILE = Profile(features=TIMED)

APPROACHES = {
    "cp": Approach(
        "portfolio.approaches.cp:run",
        ("cpsat", "gecode"),
        _MODEL_OPTIONS | _CP_OPTIONS,
        more_engines=r"\w[\w-]*",
        well_known=("chuffed",),
        profile=_MODES_PROFILE,
        engine_profiles={"cpsat": Profile(Role.STRONG_MODEL, Threads.FIXED, TIMED)},
    ),
    "sat": Approach(
        "portfolio.approaches.sat:run",
        ("z3", "cadical"),
        _MODEL_OPTIONS | {"search": ("linear", "binary", "optimize")},
        profile=Profile(features=TIMED, strong_with=TIMES_OF_DAY),
    ),
    "smt": Approach(
        "portfolio.approaches.smt:run",
        ("z3", "pysmt-z3", "cvc5"),
        _MODEL_OPTIONS,
        profile=_MODES_PROFILE,
    ),
    "mip": Approach(
        "portfolio.approaches.mip:run",
        ("highs", "scip", "cbc", "ampl-highs"),
        _MODEL_OPTIONS | {"mode": (*MODES, "cuts")},
        more_engines=r"ampl-\w+",
        well_known=("ampl-copt", "ampl-cplex", "ampl-gurobi", "ampl-mosek", "ampl-xpress"),
        profile=_MODES_PROFILE,
        engine_profiles={"highs": Profile(Role.STRONG_MODEL, features=TIMED)},
    ),
    "lns": Approach(
        "portfolio.approaches.lns:run",
        ("numba",),
        profile=Profile(Role.SEARCH, Threads.ELASTIC, TIMED, needs_matrix=False),
        counts_steps=True,
    ),
    "bnb": Approach(
        "portfolio.approaches.bnb:run",
        ("numba",),
        profile=Profile(Role.PROVER, Threads.ELASTIC, TIMED),
    ),
}

# The settings that an engine lacks, each with an engine that has it.
_LACKING = {
    ("cadical", "search", "optimize"): "z3",
    ("cpsat", "search", "dom-wdeg"): "gecode",
    ("cpsat", "search", "dom-wdeg-random"): "gecode",
    ("cpsat", "search", "relax"): "gecode",
    ("cpsat", "restart", "geometric"): "gecode",
    # Chuffed aborts on random values and geometric restarts, and takes dom_w_deg for input order.
    ("chuffed", "restart", "geometric"): "gecode",
    ("chuffed", "search", "first-fail-random"): "gecode",
    ("chuffed", "search", "dom-wdeg"): "gecode",
    ("chuffed", "search", "dom-wdeg-random"): "gecode",
    ("chuffed", "search", "relax"): "gecode",
}
# The settings that only one engine has.
_ONLY_ON = {("mode", "cuts"): "highs"}

# Other names by which users know an engine.
_ALIASES = {"cpsat": "ortools", "gecode": "minizinc", "ampl-highs": "ampl", "cadical": "pysat"}


def spelled_out(texts: Iterable[str]) -> tuple[str, ...]:
    """With the four that "models" is short for."""
    return tuple(spec for text in texts for spec in (MODELS if text == "models" else [text]))


def resolve(texts: Sequence[str]) -> list[Spec]:
    """The workers that `texts` name, or the default race for none."""
    if not texts:
        names = [*APPROACHES, *(["cp:engine=gecode"] if "gecode" in minizinc_solvers() else [])]
        return [parse(name) for name in names]
    specs: dict[str, Spec] = {}
    for spec in map(parse, spelled_out(texts)):
        if spec.name in specs:
            raise InputError(f"{spec.name!r} is listed twice among the approaches")
        engine = find_engine(spec.approach, spec.engine)
        if not engine.installed:
            known = _engine_specs(spec.approach)
            exists = any(f"{spec.approach}:engine={engine.name}" in each for each in known.values())
            hint = "" if exists else did_you_mean(engine.name, known)
            raise InputError(
                f"{spec.name}: engine {engine.name} is not installed: {engine.remedy}{hint}"
            )
        specs[spec.name] = spec
    return list(specs.values())


def parse(text: str) -> Spec:
    """Read one spec and fill in its defaults, whether or not its engine is installed."""
    name = text.strip()
    head, *settings = name.split(":")
    if head not in APPROACHES:
        hint = did_you_mean(head, _engine_specs() | _themselves([*APPROACHES, "models"]))
        raise InputError(f"unknown approach {head!r}: choose from {', '.join(APPROACHES)}{hint}")
    approach = APPROACHES[head]
    try:
        given = _split_settings(head, settings)
        engine = given.pop("engine", approach.engines[0])
        _check_engine(head, engine)
        for key, value in given.items():
            _check_option(approach, engine, key, value)
        if given.get("search") == "relax" and given.get("restart") == "none":
            raise InputError("search=relax works by restarting, so restart cannot be none")
    except InputError as error:
        raise InputError(f"bad spec {name!r}: {error}") from None
    defaults = {key: values[0] for key, values in approach.options.items()}
    profile = approach.engine_profiles.get(engine, approach.profile)
    if "steps" in given and approach.counts_steps:
        profile = replace(profile, threads=Threads.ONE, repeatable=True)
    return Spec(name, head, approach.entry, engine, defaults | given, profile)


def _split_settings(head: str, settings: Sequence[str]) -> dict[str, str]:
    given: dict[str, str] = {}
    for setting in settings:
        key, _, value = setting.partition("=")
        if not (key and value):
            hint = did_you_mean(setting, _engine_specs(head) | _settings(APPROACHES[head]))
            raise InputError(f"write each option as name=value, not {setting!r}{hint}")
        if key in given:
            raise InputError(f"{key!r} is set twice")
        given[key] = value
    return given


def _check_engine(head: str, engine: str) -> None:
    approach = APPROACHES[head]
    if engine not in approach.engines and not re.fullmatch(approach.more_engines, engine, re.A):
        raise _unknown("engine", engine, approach.engines, _engine_specs(head))


def _check_option(approach: Approach, engine: str, key: str, value: str) -> None:
    if key == "steps" and approach.counts_steps:
        if not re.fullmatch("[1-9][0-9]{0,11}", value):
            raise InputError(f"steps must be a whole number from 1 and below 10^12, not {value!r}")
        return
    if key not in approach.options:
        raise _unknown(
            "option", key, ["engine", *approach.options, *["steps"] * approach.counts_steps]
        )
    if value not in approach.options[key]:
        raise _unknown(key, value, approach.options[key])
    other = _ONLY_ON.get((key, value), _LACKING.get((engine, key, value), engine))
    if other != engine:
        raise InputError(f"{key}={value} needs engine {other}, since {engine} does not have it")


def _unknown(
    what: str, word: str, choices: Sequence[str], meanings: dict[str, list[str]] | None = None
) -> InputError:
    hint = did_you_mean(word, meanings or _themselves(choices))
    return InputError(f"unknown {what} {word!r}: choose from {', '.join(choices)}{hint}")


def _themselves(names: Iterable[str]) -> dict[str, list[str]]:
    return {name: [name] for name in names}


def _settings(approach: Approach) -> dict[str, list[str]]:
    """For each value of an option, the settings that have it."""
    settings = defaultdict(list)
    for key, values in approach.options.items():
        for value in values:
            settings[value].append(f"{key}={value}")
    return settings


def _engine_specs(preferred: str = "") -> dict[str, list[str]]:
    """For each name of an engine, the specs that run it: only `preferred`'s, if it has one."""
    specs: dict[str, list[str]] = defaultdict(list)
    for head, approach in APPROACHES.items():
        for engine in (*approach.engines, *approach.well_known):
            bare = engine.removeprefix("ampl-") if engine in approach.well_known else engine
            for word in {engine, bare, _ALIASES.get(engine, engine)}:
                specs[word].append(f"{head}:engine={engine}")
    return {
        word: [spec for spec in found if spec.startswith(f"{preferred}:")] or found
        for word, found in specs.items()
    }
