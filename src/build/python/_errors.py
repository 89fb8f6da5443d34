"""What a query raises."""

from typing import Any


class Error(Exception):
    """The base of this module's exceptions. Raised as it is, it means that an engine cannot do what was asked."""


class PrologError(Error):
    """An exception that the program did not catch, or a goal that does not read. `term` is what was thrown."""

    def __init__(self, message: str, term: Any = None) -> None:
        super().__init__(message)
        self.term = term


class MemoryLimitError(PrologError, MemoryError):
    """The engine reached its memory limit."""


class Halted(Error):
    """The program called `halt/0,1`, which ends only the query."""

    def __init__(self, message: str, status: int = 0) -> None:
        super().__init__(message)
        self.status = status


class Interrupted(Error):
    """`Engine.interrupt` stopped the query."""
