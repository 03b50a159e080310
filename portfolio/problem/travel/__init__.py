"""Travel between places: from coordinates, on demand, and rounded."""
