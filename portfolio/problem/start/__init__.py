"""Plans to start from, made without a search."""
