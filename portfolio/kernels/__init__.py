"""Hot loops, compiled with Numba. See `native` for how they are written and called."""
