"""The coordinator, its ledger, and the worker processes it races."""
