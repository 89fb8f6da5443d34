"""The engine that the module's own functions use."""

import threading
from collections.abc import Generator

from ._engine import Answer, Engine, Function
from ._terms import Value

_engine: Engine | None = None
_starting = threading.Lock()


def engine() -> Engine:
    """The module's own engine, which starts when it is first needed."""
    global _engine
    with _starting:
        if _engine is None:
            _engine = Engine()
        return _engine


def once(goal: str, /, **values: Value) -> Answer | None:
    """The goal's first answer, or `None`. Each keyword gives a value to the variable of that name."""
    return (_engine or engine()).once(goal, **values)


def query(goal: str, /, **values: Value) -> Generator[Answer, None, None]:
    """The goal's answers, each found on demand. Each keyword gives a value to the variable of that name."""
    return (_engine or engine()).query(goal, **values)


def function(function: Function, /, name: str | None = None) -> Function:
    """Makes `name(Arguments..., Result)` call the function. Each `yield` of a generator is an answer."""
    return (_engine or engine()).function(function, name)


def predicate(function: Function, /, name: str | None = None) -> Function:
    """Makes `name(Arguments...)` call the function, and succeed if its result is true."""
    return (_engine or engine()).predicate(function, name)
