"""An instance in other programs' formats."""
