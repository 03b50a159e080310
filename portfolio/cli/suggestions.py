"""What a user most likely meant by an option that does not exist."""

import difflib
import re
from collections.abc import Collection, Sequence

_SYNONYMS = {
    "--time-limit": r"t|time.*|.*time(out|limit)?|seconds|secs|limit|deadline",
    "--cores": r"j|p|.*(threads|cpus?|workers|procs|processes)|parallel",
    "--couriers": r"m|k|.*(vehicles|trucks|salesmen|drivers)",
    "--approaches": r"(solver|engine|method|model|algorithm)s?",
    "--memory-limit": r".*mem(ory)?|ram",
    "--out": r"o|output.*|save|results?",
    "--initial": r"warm.*|hint|start",
}
"""Other tools' names for our options, without their dashes and underscores."""


def suggest_option(words: Sequence[str], options: Collection[str]) -> str | None:
    """The one of `options` that comes closest to the first option among `words`."""
    typed = next((word.partition("=")[0] for word in words if word.startswith("-")), None)
    if typed is None:
        return None
    bare = re.sub("[-_]", "", typed).lower()
    meant = [name for name, others in _SYNONYMS.items() if re.fullmatch(others, bare)]
    meant += difflib.get_close_matches(typed.lower(), options, cutoff=0.75)
    return next((name for name in meant if name in options), None)
