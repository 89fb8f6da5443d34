"""One run of the program."""

from __future__ import annotations

import os
import threading
import weakref
from collections.abc import Callable, Generator
from typing import Any, TypeAlias, TypeVar

from . import _bridge, _native
from ._errors import PrologError
from ._functions import Functions, name_of
from ._stack import Query, Stack
from ._terms import Value

Answer: TypeAlias = dict[str, Any]
"""The values of a goal's variables, but for those that start with `_` or were given a value with no `Var` in it."""

Function = TypeVar("Function", bound=Callable[..., object])

_MEMORY_LIMITS = range(1 << 20, (1 << 42) + 1)


def _note_main_thread() -> None:
    _native.set_main_thread(threading.main_thread().ident or 0)


_note_main_thread()
os.register_at_fork(after_in_child=_note_main_thread)


def _check_goal(goal: object) -> None:
    if not isinstance(goal, str):
        raise TypeError(f"a goal must be a str, not {type(goal).__name__}; to run a term, ask 'call(G)' with G=term")


class Engine:
    """A run of the program with its own database, flags, streams and memory.

    It starts with the program's directives and `initialization/1` goals, but not `main`. The limit is in bytes, and is
    otherwise `TLLP_MEMORY_LIMIT` or 1 GiB. Threads take turns at one engine, and different engines run at once.
    """

    def __init__(self, memory_limit: int | None = None) -> None:
        if memory_limit is not None and not (type(memory_limit) is int and memory_limit in _MEMORY_LIMITS):
            raise ValueError(f"the memory limit must be an int from 2**20 to 2**42, not {memory_limit!r}")
        self._handle = _native.create(_bridge)
        self._stack = Stack(self._handle)
        self._functions = Functions(self._stack)
        weakref.finalize(self, self._stack.stop)
        _native.start(self._handle, memory_limit or 0)

    def once(self, goal: str, /, **values: Value) -> Answer | None:
        """The goal's first answer, or `None`. Each keyword gives a value to the variable of that name."""
        if type(goal) is not str:
            _check_goal(goal)
        stack = self._stack
        with stack.lock:
            try:
                if stack.queries:
                    stack.sweep()
                return _native.once(self._handle, goal, values)
            except PrologError as error:
                failure = self._functions.original_of(error)
        raise failure

    def query(self, goal: str, /, **values: Value) -> Generator[Answer, None, None]:
        """The goal's answers, each found on demand. Each keyword gives a value to the variable of that name."""
        if type(goal) is not str:
            _check_goal(goal)
        stack, query, failure = self._stack, Query(), None
        try:
            with stack.lock:
                if stack.queries:
                    stack.sweep()
                stack.queries.append(query)
                answer, is_open = _native.first(self._handle, query.number, goal, values)
                if not is_open:
                    stack.forget(query)
            while is_open and answer is not None:
                yield answer
                answer, is_open = stack.following(query)
        except PrologError as error:
            failure = self._functions.original_of(error)
        finally:
            if not query.is_abandoned:
                stack.abandon(query)
        if failure is not None:
            raise failure
        if answer is not None:
            yield answer

    def function(self, function: Function, /, name: str | None = None) -> Function:
        """Makes `name(Arguments..., Result)` call the function. Each `yield` of a generator is an answer."""
        with self._stack.lock:
            self._functions.add_function(name_of(function, name), function)
        return function

    def predicate(self, function: Function, /, name: str | None = None) -> Function:
        """Makes `name(Arguments...)` call the function, and succeed if its result is true."""
        with self._stack.lock:
            self._functions.add_test(name_of(function, name), function)
        return function

    def interrupt(self) -> None:
        """Makes the query that is running, or else the next step of an open one, raise `Interrupted`."""
        _native.interrupt(self._handle)

    def close(self) -> None:
        """Ends the open queries, writes out the program's files, and frees the engine's memory."""
        with self._stack.lock:
            _native.stop(self._handle)

    def __enter__(self) -> Engine:  # noqa: PYI034 - typing.Self needs Python 3.11
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
