"""The search: simulated annealing over ruin and recreate, and chains of exchanges."""
