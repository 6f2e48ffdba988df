"""The exceptions. Their messages are those of the command line."""


class MinoraError(Exception):
    """Any failure in Minora."""


class InputError(MinoraError, ValueError):
    """The input or an option is at fault."""


class LimitError(MinoraError):
    """The timeout or the memory limit was reached."""
