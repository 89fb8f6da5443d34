"""Python's functions as predicates."""

import contextlib
import functools
import io
import itertools
import sys
from collections.abc import Iterator

from subject import Error, Halted, PrologError, Term, Var
from support import EngineTest


class Functions(EngineTest):
    def test_compiled_code_calls_them(self) -> None:
        self.engine.function(lambda item: len(item), "price")
        self.engine.predicate(lambda item: item != "gin", "allowed")
        self.assertEqual(self.value("total(L, X)", L=["tea", "coffee"] * 5000), 45000)
        self.assertIsNone(self.engine.once("total([tea, gin], _)"))
        self.assertEqual(list(self.engine.query("price(tea, P)")), [{"P": 3}])
        self.engine.function(lambda _: 1, "price")
        self.assertEqual(self.value("total([tea, coffee], X)"), 2)

    def test_one_may_replace_itself(self) -> None:
        self.engine.function(lambda: bool(self.engine.function(lambda: "second", "changing")), "changing")
        self.assertEqual([self.value("changing(X)"), self.value("changing(X)")], ["true", "second"])

    def test_a_static_predicate_cannot_be_replaced(self) -> None:
        self.assertRaisesRegex(PrologError, "count/2 must be dynamic", self.engine.function, lambda _: 1, "count")

    def test_a_result_shares_variables_and_wakes_goals(self) -> None:
        self.engine.function(lambda term: [term, Var()], "wrap")
        self.holds("wrap(A, [B, C]), A == B, A \\== C")
        self.assertEqual(self.value("freeze(_L, X = woken), wrap(1, _L)"), "woken")
        self.assertIsNone(self.engine.once("dif(A, 1), wrap(1, [A, _])"))

    def test_a_generator_shares_variables_too(self) -> None:
        def twice(term: object) -> Iterator[object]:
            yield from [term, [term]]

        self.engine.function(twice)
        self.assertEqual(list(self.engine.query("twice(f(A), f(1))")), [{"A": 1}])
        self.holds("twice(f(A), [f(B)]), A == B")

    def test_what_cannot_be_a_predicate_is_refused(self) -> None:
        def generator(_: object) -> Iterator[bool]:
            yield False

        async def coroutine(_: object) -> bool:
            return False

        self.assertRaisesRegex(TypeError, "always true", self.engine.predicate, generator)
        self.assertRaisesRegex(TypeError, "async", self.engine.predicate, coroutine)
        self.assertRaisesRegex(TypeError, "no name", self.engine.function, functools.partial(pow, 2))

    def test_they_may_belong_to_a_module(self) -> None:
        def letters(word: str) -> Iterator[str]:
            yield from word

        self.holds("dynamic(one:hook/2), dynamic(one:both/1), dynamic(two:both/1)")
        self.engine.function(lambda number: number + 1, "hook")
        self.assertEqual(self.value("one:hook(1, X)"), 2)
        self.engine.function(letters, "one:hook")
        self.assertEqual(self.value("findall(L, one:hook(ab, L), X)"), ["a", "b"])
        self.assertRaisesRegex(Error, "both one:both/1 and two:both/1", self.engine.function, lambda: 1, "both")
        self.engine.function(lambda: 2, "two:both")
        self.holds("two:both(2), \\+ one:both(_)")

    def test_a_generator_gives_answers_on_demand_and_is_closed(self) -> None:
        closed = []

        @self.engine.function
        def stock(first: int) -> Iterator[int]:
            try:
                yield from itertools.islice(itertools.count(first), 10**9 if first else 3)
            finally:
                closed.append(first)

        self.assertEqual(self.value("findall(_N, stock(0, _N), X)"), [0, 1, 2])
        self.assertEqual(self.value("stock(5, X), X > 7"), 8)
        self.assertEqual(closed, [0, 5])

    def test_an_exception_can_be_caught_and_is_otherwise_raised_as_it_was(self) -> None:
        self.engine.function(lambda number: 1 // number, "inverse")
        caught = self.value("catch(inverse(0, _), error(X, _), true)")
        self.assertEqual((caught.name, caught.args[0]), ("python_error", "ZeroDivisionError"))
        self.assertRaises(ZeroDivisionError, self.engine.once, "inverse(0, _)")
        self.assertRaises(ZeroDivisionError, list, self.engine.query("member(N, [1, 0]), inverse(N, _)"))

        @self.engine.predicate
        def refuse() -> None:
            raise PrologError("refused", Term("mine", 1))

        self.assertEqual(self.value("catch(refuse, mine(X), true)"), 1)

    def test_no_catch_stops_an_exit_or_a_bad_result(self) -> None:
        self.engine.predicate(lambda: sys.exit(3), "leave")
        self.engine.function(lambda: object(), "opaque")
        self.assertRaises(SystemExit, self.engine.once, "catch(leave, _, true)")
        self.assertRaises(TypeError, self.engine.once, "catch(opaque(_), _, true)")

    def test_they_ask_queries_of_their_own(self) -> None:
        self.engine.function(lambda n: n * self.value("factorial(N, X)", N=n - 1) if n else 1, "factorial")
        self.assertEqual(self.value("factorial(20, X)"), 2432902008176640000)
        self.assertRaises((PrologError, RecursionError), self.engine.once, "factorial(-1, _)")
        self.engine.function(lambda: next(self.engine.query("guarded(X)"))["X"], "first")
        self.assertEqual([self.value("first(X)"), self.notes()], [0, ["from_directive", "cleaned"]])
        self.engine.predicate(lambda: self.engine.once("main"), "inner_halt")
        self.assertRaises(Halted, self.engine.once, "catch(inner_halt, _, true)")

    def test_they_cannot_pull_the_engine_away(self) -> None:
        outer = self.engine.query("count(0, X)")
        next(outer)
        self.engine.predicate(lambda: next(outer), "step_outer")
        self.engine.predicate(self.engine.close, "close_engine")
        self.assertRaisesRegex(Error, "cannot go on", self.engine.once, "step_outer")
        self.assertRaisesRegex(Error, "while it runs", self.engine.once, "close_engine")
        self.holds("true")

    def test_they_run_in_clean_up_handlers_and_print_in_order(self) -> None:
        self.engine.predicate(lambda text: print(text, end="") or True, "say")
        with contextlib.redirect_stdout(io.StringIO()) as out:
            self.holds("write(a), say(b), setup_call_cleanup(write(c), count(0, _), (say(d), write(e)))")
        self.assertEqual(out.getvalue(), "abcde")
