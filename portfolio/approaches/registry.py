"""The approaches and their options, and the reading of specs such as `cp:engine=gecode`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from portfolio.approaches.contract import Spec
from portfolio.approaches.engines import find_engine, has_minizinc
from portfolio.errors import InputError


@dataclass(frozen=True)
class Approach:
    """One way to solve. The first engine, and the first value of each option, is the default."""

    entry: str
    engines: tuple[str, ...]
    options: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    more_engines: str = ""
    """A pattern for further engines, whose names only the installation knows."""


MODES = ("auto", "whole", "lazy", "neighbourhood")
SYMMETRIES = ("load", "none", "distance", "both")
_MODEL_OPTIONS = {"mode": MODES, "symmetry": SYMMETRIES}
_CP_OPTIONS = {
    "search": ("auto", "first-fail", "first-fail-random", "dom-wdeg", "dom-wdeg-random", "relax"),
    "restart": ("auto", "none", "luby", "geometric"),
}

APPROACHES = {
    "cp": Approach(
        "portfolio.approaches.cp:run",
        ("cpsat", "gecode"),
        _MODEL_OPTIONS | _CP_OPTIONS,
        more_engines=r"\w[\w-]*",
    ),
    "sat": Approach(
        "portfolio.approaches.sat:run",
        ("z3", "cadical"),
        _MODEL_OPTIONS | {"search": ("linear", "binary", "optimize")},
    ),
    "smt": Approach("portfolio.approaches.smt:run", ("z3", "pysmt-z3", "cvc5"), _MODEL_OPTIONS),
    "mip": Approach(
        "portfolio.approaches.mip:run",
        ("highs", "scip", "cbc", "ampl-highs"),
        _MODEL_OPTIONS,
        more_engines=r"ampl-\w+",
    ),
    "lns": Approach("portfolio.approaches.lns:run", ("numba",)),
    "bnb": Approach("portfolio.approaches.bnb:run", ("numba",)),
}

# The settings that an engine lacks, each with an engine that has it.
_LACKING = {
    ("cadical", "search", "optimize"): "z3",
    ("cpsat", "search", "dom-wdeg"): "gecode",
    ("cpsat", "search", "dom-wdeg-random"): "gecode",
    ("cpsat", "search", "relax"): "gecode",
    ("cpsat", "restart", "geometric"): "gecode",
}


def resolve(texts: Sequence[str]) -> list[Spec]:
    """The workers that `texts` name, or the default race for none."""
    if not texts:
        names = [*APPROACHES, *(["cp:engine=gecode"] if has_minizinc() else [])]
        return [parse(name) for name in names]
    specs: dict[str, Spec] = {}
    for spec in map(parse, texts):
        if spec.name in specs:
            raise InputError(f"{spec.name!r} is listed twice among the approaches")
        engine = find_engine(spec.approach, spec.engine)
        if not engine.installed:
            raise InputError(f"{spec.name}: engine {engine.name} is not installed: {engine.remedy}")
        specs[spec.name] = spec
    return list(specs.values())


def parse(text: str) -> Spec:
    """Read one spec and fill in its defaults, whether or not its engine is installed."""
    name = text.strip()
    head, *settings = name.split(":")
    if head not in APPROACHES:
        raise InputError(f"unknown approach {head!r}: choose from {', '.join(APPROACHES)}")
    approach = APPROACHES[head]
    try:
        given = _split_settings(settings)
        engine = given.pop("engine", approach.engines[0])
        _check_engine(approach, engine)
        for key, value in given.items():
            _check_option(approach, engine, key, value)
        if given.get("search") == "relax" and given.get("restart") == "none":
            raise InputError("search=relax works by restarting, so restart cannot be none")
    except InputError as error:
        raise InputError(f"bad spec {name!r}: {error}") from None
    defaults = {key: values[0] for key, values in approach.options.items()}
    return Spec(name, head, approach.entry, engine, defaults | given)


def _split_settings(settings: Sequence[str]) -> dict[str, str]:
    given: dict[str, str] = {}
    for setting in settings:
        key, _, value = setting.partition("=")
        if not (key and value):
            raise InputError(f"write each option as name=value, not {setting!r}")
        if key in given:
            raise InputError(f"{key!r} is set twice")
        given[key] = value
    return given


def _check_engine(approach: Approach, engine: str) -> None:
    if engine not in approach.engines and not re.fullmatch(approach.more_engines, engine, re.A):
        raise InputError(f"unknown engine {engine!r}: choose from {', '.join(approach.engines)}")


def _check_option(approach: Approach, engine: str, key: str, value: str) -> None:
    if key not in approach.options:
        known = ", ".join(["engine", *approach.options])
        raise InputError(f"unknown option {key!r}: choose from {known}")
    if value not in approach.options[key]:
        raise InputError(f"unknown {key} {value!r}: choose from {', '.join(approach.options[key])}")
    if other := _LACKING.get((engine, key, value)):
        raise InputError(f"{key}={value} needs engine {other}, since {engine} does not have it")
