"""The error that blames the input and not the program."""


class InputError(ValueError):
    """Bad input or usage. Its text is one line that names the cause; commands exit with 2."""
