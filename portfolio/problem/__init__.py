"""The problem itself: instances, plans, bounds and the starting plan."""
