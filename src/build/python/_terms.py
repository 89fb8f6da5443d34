"""The terms that Python has no class for."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from collections.abc import Set as AbstractSet
from itertools import zip_longest
from typing import Any, Final, NoReturn, SupportsIndex, TypeAlias, final


@final
class String(str):
    """A Prolog string. A plain `str` is an atom."""

    __slots__ = ()
    _tllp_kind: Final = "string"

    def __repr__(self) -> str:
        return f"String({super().__repr__()})"


@final
class Var:
    """An unbound variable. Within a query's values, or within an answer, the same object is the same variable."""

    __slots__ = ()
    _tllp_kind: Final = "variable"

    def __repr__(self) -> str:
        return f"_{id(self):x}"


@final
class Term:
    """A compound term: `Term("point", 1, 2)` is `point(1, 2)`. It cannot be changed."""

    __slots__ = ("args", "name")
    __match_args__ = ("name", "args")
    _tllp_kind: Final = "term"

    name: str
    args: tuple[Any, ...]

    def __init__(self, name: str, /, *args: Value) -> None:
        if not isinstance(name, str):
            raise TypeError(f"a term's name must be a str, not {type(name).__name__}")
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "args", args)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a term cannot be changed")

    def __reduce__(self) -> tuple[type[Term], tuple[object, ...]]:
        return Term, (self.name, *self.args)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Term):
            return NotImplemented
        return all(own is given or own == given for own, given in zip_longest(_parts(self), _parts(other)))

    def __hash__(self) -> int:
        return hash(tuple(_parts(self)))

    def __repr__(self) -> str:
        text: list[str] = []
        is_first = True
        for part in _parts(self):
            opens = part is _TERM or part is _LIST
            closes = part is _TERM_END or part is _LIST_END
            if not is_first and not closes:
                text.append(", ")
            text.append(repr(part))
            is_first = opens
        return "".join(text)


Value: TypeAlias = (
    str
    | float
    | SupportsIndex
    | Term
    | Var
    | os.PathLike[str]
    | Sequence[Any]
    | AbstractSet[Any]
    | Mapping[Any, Any]
    | None
)
"""What converts to a term."""


class _Bracket:
    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text


_TERM, _TERM_END, _LIST, _LIST_END = map(_Bracket, ["Term(", ")", "[", "]"])


def _parts(term: Term) -> Iterator[object]:
    """The leaves and brackets from left to right. A term may be far deeper than Python can recurse."""
    pending: list[object] = [term]
    while pending:
        part = pending.pop()
        if type(part) is Term:
            yield _TERM
            pending += (_TERM_END, *reversed(part.args), part.name)
        elif type(part) is list:
            yield _LIST
            pending += (_LIST_END, *reversed(part))
        else:
            yield part
