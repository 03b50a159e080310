"""Portfolio against other routing solvers, on the same instances, cores and time."""
