"""The colours that the plot and the HTML page share."""

PLAN = "#1f77b4"
BOUND = "#e08214"

_SERIES = (
    *("#1f77b4", "#e08214", "#2ca05a", "#d6404e", "#8c62c9", "#17a9bd"),
    *("#d86bb5", "#9a9c20", "#96604f", "#5561d6", "#6f8794", "#c9a227"),
)


def colour(number: int) -> str:
    """The colour of a courier or a configuration."""
    return _SERIES[number % len(_SERIES)]
