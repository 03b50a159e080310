"""The workers: their contract, their registry, and each approach."""
