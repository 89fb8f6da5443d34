"""Python's functions as predicates."""

import inspect
import itertools
import weakref
from collections.abc import Callable, Generator
from typing import Any

from . import _native
from ._errors import Halted, Interrupted, PrologError
from ._stack import Stack
from ._terms import Term, Var

_FAILED, _SUCCEEDED, _THREW = range(3)
_NO_ANSWER = object()

# Each answer of a generator is asked for when the program backtracks.
_GENERATOR_RULE = """retractall(Head), assertz((Head :-
    setup_call_cleanup(Start,
        (repeat, ('python generator next'(Id, Next) -> Result = Next ; !, fail)),
        'python generator stop'(Id))))"""


def count_inputs(function: Callable[..., object]) -> int:
    """How many arguments it must be given."""
    parameters = inspect.signature(function).parameters.values()
    if any(it.kind is it.VAR_POSITIONAL for it in parameters):
        raise TypeError(f"{function!r} takes *args, and a predicate has a fixed number of arguments")
    return sum(it.kind <= it.POSITIONAL_OR_KEYWORD and it.default is it.empty for it in parameters)


class Functions:
    """The native module refers to it weakly, since the garbage collector could not see a cycle through there."""

    def __init__(self, stack: Stack) -> None:
        self.stack = stack
        self.by_key: dict[tuple[str, int], Callable[..., object]] = {}
        self.generators: dict[int, Generator[object, None, object]] = {}
        self.numbers = itertools.count()
        # The latest exception that was thrown into the program, and the term that stands for it there.
        self.thrown: tuple[Term, Exception] | None = None

    def add_test(self, name: str, function: Callable[..., object]) -> None:
        inputs = count_inputs(function)
        self.add(name, inputs, inputs, lambda *args: True if function(*args) else _NO_ANSWER)

    def add_function(self, name: str, function: Callable[..., Any]) -> None:
        inputs = count_inputs(function)
        if not inspect.isgeneratorfunction(function):
            self.add(name, inputs + 1, inputs, function)
            return

        def start(*args: object) -> int:
            number = next(self.numbers)
            self.generators[number] = function(*args)
            return number

        args, number, result, starter = [Var() for _ in range(inputs)], Var(), Var(), f"python generator of {name}"
        self.add(starter, inputs + 1, inputs, start)
        self.add("python generator next", 2, 1, lambda number: next(self.generators[number], _NO_ANSWER))
        self.add("python generator stop", 1, 1, lambda number: self.generators.pop(number).close())
        values = {
            "Head": Term(name, *args, result),
            "Start": Term(starter, *args, number),
            "Id": number,
            "Result": result,
        }
        _native.once(self.stack.handle, _GENERATOR_RULE, values)

    def add(self, name: str, arity: int, inputs: int, function: Callable[..., object]) -> None:
        owner, key = weakref.ref(self), (name, arity)

        def wrapper(*args: object) -> tuple[int, object]:
            functions = owner()
            return (_FAILED, None) if functions is None else functions.call(key, args)

        _native.define(self.stack.handle, name, arity, inputs, wrapper)
        self.by_key[key] = function

    def call(self, key: tuple[str, int], args: tuple[object, ...]) -> tuple[int, object]:
        # The function's own queries have a stack of their own, which ends with the call.
        stack = self.stack
        outer = stack.queries
        try:
            stack.queries = []
            result = self.by_key[key](*args)
        except (Halted, Interrupted):
            raise
        except Exception as error:  # noqa: BLE001 - the program may catch it, and otherwise it is raised again
            if isinstance(error, PrologError) and error.term is not None:
                return _THREW, error.term
            formal = Term("python_error", type(error).__name__, without_surrogates(str(error)))
            self.thrown = formal, error
            return _THREW, Term("error", formal, Term("context", Term("/", *key), Var()))
        finally:
            stack.queries = outer
        return (_FAILED, None) if result is _NO_ANSWER else (_SUCCEEDED, result)

    def original_of(self, error: PrologError) -> Exception:
        """The exception of a Python function that this one stands for, or else itself."""
        thrown, self.thrown = self.thrown, None
        match error.term:
            case Term("error", (formal, _)) if thrown is not None and formal == thrown[0]:
                return thrown[1]
        return error


def without_surrogates(text: str) -> str:
    """With escapes in place of the surrogates, which an atom cannot have."""
    return text.encode(errors="backslashreplace").decode()
