"""Values on their way in and out."""

import collections
import enum
import math
import os
import pathlib
import pickle
from typing import Any

import strings
from subject import PrologError, String, Term, Var
from support import EngineTest


class Colour(enum.IntEnum):
    RED = 7


class Values(EngineTest):
    def test_they_come_back_as_they_went(self) -> None:
        integers: list[Any] = [
            sign * (2**bits + near) for bits in (0, 59, 60, 63, 64, 99999) for near in (-1, 0) for sign in (1, -1)
        ]
        texts: list[Any] = [
            "",
            "a",
            "it's",
            "X",
            "a\0b",
            "żółw \U0001f422",
            "true",
            "). halt. %",
            String(""),
            String("a\0ż"),
        ]
        terms: list[Any] = [[], [[], [1]], Term("f", 1, [2.5, "a"], Term("g", [])), Term("empty"), Term(".", 1, 2)]
        for value in [*integers, 0.1, -0.0, 1e308, math.inf, -math.inf, *texts, *terms]:
            back = self.value("X = V", V=value)
            self.assertTrue(back == value and type(back) is type(value))
        self.assertTrue(math.isnan(self.value("X = V", V=math.nan)))
        self.assertEqual(math.copysign(1, self.value("X = V", V=-0.0)), -1)

    def test_the_program_sees_what_was_meant(self) -> None:
        cases: list[tuple[Any, str]] = [
            (-(2**70), "-1180591620717411303424"),
            ("X", "'X'"),
            (String("a"), '"a"'),
            ([True, False, None], "[true,false,none]"),
            ((1, range(2), {3}, collections.deque([4, 5])), "[1,[0,1],[3],[4,5]]"),
            ({"a": 1, "b": {}}, "[a-1,b-[]]"),
            (Colour.RED, "7"),
            (pathlib.Path("a/b"), "'a/b'"),
            (Term("likes", "ann", "tea"), "ann likes tea"),
        ]
        for value, written in cases:
            self.assertEqual(self.value("format(atom(X), '~q', [V])", V=value), written)

    def test_what_is_no_term_is_refused(self) -> None:
        loop: list[object] = [1]
        loop.append(Term("f", loop))
        cases: list[tuple[Any, type[Exception]]] = [
            (b"a", TypeError),
            ([1, [object()]], TypeError),
            (1j, TypeError),
            ("\ud800", UnicodeEncodeError),
            (loop, ValueError),
        ]
        for value, error in cases:
            self.assertRaises(error, self.engine.once, "X = V", V=value)
        self.assertRaisesRegex(TypeError, "no variable `Y`", self.engine.once, "X = 1", Y=1)
        self.assertEqual(self.value("X = 1"), 1)

    def test_a_file_name_that_is_not_utf8_names_the_same_file(self) -> None:
        name = os.fsdecode(b"caf\xe9.txt")
        self.assertEqual(self.value("open(F, write, S), close(S), X = F", F=name), name)
        self.assertIn(b"caf\xe9.txt", os.listdir(b"."))

    def test_variables_keep_their_identity(self) -> None:
        answer = self.engine.once("X = f(A, B, A), _Hidden = 1")
        assert answer is not None
        self.assertEqual(list(answer), ["X", "A", "B"])
        self.assertEqual(answer["X"], Term("f", answer["A"], answer["B"], answer["A"]))
        self.assertIsNot(answer["A"], answer["B"])
        shared = Var()
        self.assertEqual(
            self.engine.once("T = f(1, X), N = 2", T=Term("f", shared, shared), N=2), {"T": Term("f", 1, 1), "X": 1}
        )

    def test_a_string_like_sequence_is_text(self) -> None:
        self.assertEqual(self.value("X = Y", Y=collections.UserString("ab")), "ab")

    def test_a_partial_list_is_a_term(self) -> None:
        partial = self.value("X = [1, 2|_]")
        self.assertEqual(partial, Term(".", 1, Term(".", 2, partial.args[1].args[1])))
        self.assertEqual(self.value("L = [_, _, 3], X = L", L=partial), [1, 2, 3])

    def test_a_cyclic_answer_is_an_error(self) -> None:
        for goal in ["X = f(X)", "X = [1, 2|X]", "X = [a, [X]]"]:
            self.assertRaisesRegex(ValueError, "cyclic", self.engine.once, goal)
        self.assertEqual(self.engine.once("_X = f(_X)"), {})
        with self.assertRaises(PrologError):
            self.engine.once("_X = f(_X), throw(_X)")

    def test_size_and_depth_have_no_limit(self) -> None:
        self.assertEqual(self.value("reverse(L, X)", L=range(10**6)), list(reversed(range(10**6))))
        deep = self.value("nest(100000, X)")
        self.holds("nest(100000, _T), _T == V", V=deep)
        self.assertTrue(deep == self.value("X = V", V=deep) != self.value("nest(99999, X)"))
        self.assertEqual(len(repr(deep)), 100000 * len("Term('f', [])") + len("'leaf'"))

    def test_shared_parts_are_not_multiplied(self) -> None:
        term = self.value("doubling(200, X)")
        self.assertEqual(self.value("V = f(_, f(_, _T)), functor(_T, X, _)", V=term), "f")

    def test_terms_are_values(self) -> None:
        term = Term("f", 1, ["a", String("b")], Term("g"))
        self.assertEqual(repr(term), "Term('f', 1, ['a', String('b')], Term('g'))")
        self.assertEqual({term: 1}[pickle.loads(pickle.dumps(term))], 1)
        self.assertNotEqual(Term("f", Term("g", 1), 2), Term("f", Term("g", 1, 2)))
        self.assertRaises(AttributeError, setattr, term, "name", "g")

    def test_another_module_has_its_own_dialect_and_takes_these_terms(self) -> None:
        self.assertEqual(self.value('X = "ab"'), [97, 98])
        answer = strings.once("X = \"ab\", string(X), Y = [1|a], Z = '[]'")
        self.assertEqual(answer, {"X": "ab", "Y": strings.Term("[|]", 1, "a"), "Z": "[]"})
        shared = Var()
        ours: Any = Term("f", shared, shared, String("s"))
        self.assertIsNotNone(strings.once("V = f(A, B, S), A == B, string(S)", V=ours))
