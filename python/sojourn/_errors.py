from typing import Any


class InputError(ValueError):
    """Bad input, an unstable model included. The command would exit with 2."""


class LimitError(RuntimeError):
    """A limit on memory, time or tolerance was missed. The command would exit with 3.

    `reached` is the Distribution or the Results so far, whose bounds hold, or None.
    """

    def __init__(self, message: str, reached: Any = None) -> None:
        super().__init__(message)
        self.reached = reached


class SojournWarning(UserWarning):
    """What the command would say on its standard error."""
