"""Hot loops, compiled with Numba."""
