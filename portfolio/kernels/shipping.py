"""Compiles the object files that a wheel carries, into the folder that is its argument."""

import os
import sys
from pathlib import Path

from portfolio.kernels.cache import MODULES
from portfolio.kernels.machinery import compiler, processor

if __name__ == "__main__":
    for level in processor.LEVELS:
        os.environ[processor.SETTING] = level
        compiler.compile_into(Path(sys.argv[1]), MODULES)
