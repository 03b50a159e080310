"""Compiling, storing and loading the kernels. Its front doors are `cache` and `native`."""
