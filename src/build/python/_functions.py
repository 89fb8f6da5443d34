"""Python's functions as predicates."""

import inspect
import itertools
import weakref
from collections.abc import Callable, Generator
from typing import Any

from . import _native
from ._errors import Halted, Interrupted, PrologError
from ._stack import Stack
from ._terms import Term, Value, Var

_FAILED, _SUCCEEDED, _THREW = range(3)
_NO_ANSWER = object()

# Each answer of a generator is asked for when the program backtracks. It comes with the variables that the generator
# was given, which makes them the caller's again.
_GENERATOR_RULE = """retractall(Module:Head), assertz((Module:Head :-
    term_variables(Inputs, Variables),
    setup_call_cleanup('python generator start'(Key, Variables, Inputs, Id),
        (repeat, ('python generator next'(Id, Next) -> Next = Variables-Result ; !, fail)),
        'python generator stop'(Id))))"""


def is_generator(function: Callable[..., object]) -> bool:
    return inspect.isgeneratorfunction(function) or inspect.isgeneratorfunction(inspect.unwrap(function))


def name_of(function: Callable[..., object], name: str | None) -> str:
    found = name or getattr(function, "__name__", None)
    if not isinstance(found, str):
        raise TypeError(f"{function!r} has no name of its own, so the predicate needs one")
    return found


def count_inputs(function: Callable[..., object]) -> int:
    """How many arguments it must be given."""
    if inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function):
        raise TypeError(f"{function!r} is async, and a program cannot await it")
    parameters = inspect.signature(function).parameters.values()
    if any(it.kind is it.VAR_POSITIONAL for it in parameters):
        raise TypeError(f"{function!r} takes *args, and a predicate has a fixed number of arguments")
    return sum(it.kind <= it.POSITIONAL_OR_KEYWORD and it.default is it.empty for it in parameters)


class Functions:
    """The native module refers to it weakly, since the garbage collector could not see a cycle through there."""

    def __init__(self, stack: Stack) -> None:
        self.stack = stack
        self.by_key: dict[tuple[str, str, int], Callable[..., object]] = {}
        self.makers: list[Callable[..., Any]] = []
        self.generators: dict[int, tuple[Value, Generator[Any, None, object]]] = {}
        self.numbers = itertools.count()
        # The latest exception that was thrown into the program, and the term that stands for it there.
        self.thrown: tuple[Term, Exception] | None = None

    def add_test(self, name: str, function: Callable[..., object]) -> None:
        if is_generator(function):
            raise TypeError(f"{function!r} is a generator, which is always true; use function() for it")
        inputs = count_inputs(function)
        self.add(name, inputs, inputs, lambda *args: True if function(*args) else _NO_ANSWER)

    def add_function(self, name: str, function: Callable[..., Any]) -> None:
        inputs = count_inputs(function)
        module, name = self.add(name, inputs + 1, inputs, function)
        if not is_generator(function):
            return
        self.makers.append(function)
        self.add("python generator start", 4, 3, self.start_generator)
        self.add("python generator next", 2, 1, self.next_answer)
        self.add("python generator stop", 1, 1, lambda number: self.generators.pop(number)[1].close())
        args, result = [Var() for _ in range(inputs)], Var()
        head = Term(name, *args, result)
        values = {"Module": module, "Head": head, "Key": len(self.makers) - 1, "Inputs": args, "Result": result}
        _native.once(self.stack.handle, _GENERATOR_RULE, values)

    def start_generator(self, key: int, variables: Value, args: list[object]) -> int:
        number = next(self.numbers)
        self.generators[number] = variables, self.makers[key](*args)
        return number

    def next_answer(self, number: int) -> object:
        variables, generator = self.generators[number]
        answer: Any = next(generator, _NO_ANSWER)
        return answer if answer is _NO_ANSWER else Term("-", variables, answer)

    def add(self, name: str, arity: int, inputs: int, function: Callable[..., object]) -> tuple[str, str]:
        """Gives the predicate's module and name."""
        owner = weakref.ref(self)

        def wrapper(*args: object) -> tuple[int, object]:
            functions = owner()
            return (_FAILED, None) if functions is None else functions.call(key, args)

        module, name = _native.define(self.stack.handle, name, arity, inputs, wrapper)
        key = module, name, arity
        self.by_key[key] = function
        return module, name

    def call(self, key: tuple[str, str, int], args: tuple[object, ...]) -> tuple[int, object]:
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
            return _THREW, Term("error", formal, Term("context", Term("/", *key[1:]), Var()))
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
