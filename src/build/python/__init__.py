"""A Prolog program, compiled by tllp.

`query` and `once` ask it. `Engine` makes further runs of it, each with a database of its own.
"""

import sys as _sys

if _sys.hexversion < 0x030A0000 or _sys.implementation.name != "cpython":
    raise ImportError(f"{__name__} needs CPython 3.10 or later")

from ._engine import Answer, Engine
from ._errors import Error, Halted, Interrupted, MemoryLimitError, PrologError
from ._shared import engine, function, once, predicate, query
from ._terms import String, Term, Value, Var

__all__ = [
    "Answer",
    "Engine",
    "Error",
    "Halted",
    "Interrupted",
    "MemoryLimitError",
    "PrologError",
    "String",
    "Term",
    "Value",
    "Var",
    "engine",
    "function",
    "once",
    "predicate",
    "query",
]
