"""The data files of MiniZinc and AMPL."""
