"""What the native module calls."""

import codecs
import operator
import os
import sys
from collections import UserString
from collections.abc import Callable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from typing import Any, SupportsIndex

from ._errors import Error, Halted, Interrupted, MemoryLimitError, PrologError
from ._terms import String, Term, Var

__all__ = ["String", "Term", "Var", "exception", "simplify", "write"]

_EXCEPTIONS: dict[str, Callable[[str, Any], Exception]] = {
    "exception": PrologError,
    "memory": MemoryLimitError,
    "halted": Halted,
    "interrupted": lambda message, _: Interrupted(message),
    "value": lambda message, _: ValueError(message),
    "type": lambda message, _: TypeError(message),
    "other": lambda message, _: Error(message),
}

# A character may be split between two writes.
_DECODERS = {descriptor: codecs.getincrementaldecoder("utf-8")("replace") for descriptor in (1, 2)}


def exception(kind: str, message: str, detail: object) -> Exception:
    return _EXCEPTIONS[kind](message, detail)


def simplify(value: Any) -> object:
    """The same value in a class that the native module knows."""
    # Each compiled program has classes of its own.
    match getattr(type(value), "_tllp_kind", None):
        case "term":
            return Term(value.name, *value.args)
        case "variable":
            return Var()
        case "string":
            return String(value)
    match value:
        case None | True | False:
            return str(value).lower()
        case str():
            return str.__str__(value)
        case UserString():
            return str(value)
        case float():
            return float.__float__(value)
        case os.PathLike():
            return os.fsdecode(value)
        case bytes() | bytearray() | memoryview():
            raise TypeError("bytes cannot be a term; pass value.decode() for an atom, or list(value) for codes")
        case Mapping():
            return [Term("-", key, item) for key, item in value.items()]
        case Sequence() | AbstractSet():
            return list(value)
        case SupportsIndex():
            return int.__int__(operator.index(value))
    raise TypeError(f"a value of type {type(value).__name__} cannot be a term")


def write(descriptor: int, data: bytes) -> None:
    """Sends the program's output to where `print` goes, after what that has been given."""
    stream = sys.stdout if descriptor == 1 else sys.stderr
    if stream is None:
        return
    if hasattr(stream, "buffer"):
        stream.flush()
        stream.buffer.write(data)
    else:
        stream.write(_DECODERS[descriptor].decode(data))
    stream.flush()
