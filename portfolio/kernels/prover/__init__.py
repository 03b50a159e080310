"""The prover: the tour oracle, branch and bound over assignments, and the bound on the sum."""
