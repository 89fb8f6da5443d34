"""Generators, errors, output and engines."""

import contextlib
import gc
import io
import itertools
import pathlib
import threading
from concurrent.futures import ThreadPoolExecutor

import subject
from subject import Engine, Error, Halted, MemoryLimitError, PrologError, Term
from support import EngineTest


def resident_kilobytes() -> int:
    return int(pathlib.Path("/proc/self/status").read_text().split("VmRSS:")[1].split()[0])


class Generators(EngineTest):
    def test_answers_come_one_at_a_time(self) -> None:
        self.assertEqual(list(self.engine.query("P likes D")), [{"P": "ann", "D": "tea"}, {"P": "bob", "D": "coffee"}])
        self.assertEqual(list(self.engine.query("P likes D", D="milk")), [])
        self.assertEqual(list(self.engine.query("coin(1) -<> pay(C)")), [{"C": 1}])
        self.assertEqual([it["X"] for it in itertools.islice(self.engine.query("count(N, X)", N=5), 3)], [5, 6, 7])

    def test_queries_nest(self) -> None:
        pairs = [
            (a["X"], b["Y"])
            for a in self.engine.query("between(1, 3, X)")
            for b in self.engine.query("between(X, 2, Y)", **a)
        ]
        self.assertEqual(pairs, [(1, 1), (1, 2), (2, 2)])

    def test_one_that_is_abandoned_is_closed(self) -> None:
        for _ in self.engine.query("guarded(X)"):
            break
        self.assertEqual(self.notes(), ["from_directive", "cleaned"])

    def test_abandoning_an_older_one_spares_the_newer(self) -> None:
        older, newer = self.engine.query("guarded(X)"), self.engine.query("count(0, X)")
        next(older), next(newer)
        older.close()
        self.assertEqual([next(newer), self.notes()], [{"X": 1}, ["from_directive"]])
        newer.close()
        self.assertEqual(self.notes(), ["from_directive", "cleaned"])

    def test_stepping_an_older_one_ends_the_newer(self) -> None:
        older, newer = self.engine.query("count(0, X)"), self.engine.query("guarded(X)")
        next(older), next(newer)
        self.assertEqual([next(older), self.notes()], [{"X": 1}, ["from_directive", "cleaned"]])
        self.assertRaisesRegex(Error, "Engine of its own", next, newer)
        self.assertEqual(next(older), {"X": 2})

    def test_a_repeated_goal_is_read_again_when_its_syntax_changes(self) -> None:
        for _ in range(3):
            self.assertEqual([self.value("X is 1 - 2 - 3"), self.value('X = "a"')], [-4, [97]])
        self.holds("op(500, xfy, -), set_prolog_flag(double_quotes, atom)")
        self.assertEqual([self.value("X is 1 - 2 - 3"), self.value('X = "a"')], [2, "a"])

    def test_many_queries_hold_memory_steady(self) -> None:
        def ask(numbers: range) -> int:
            for number in numbers:
                self.engine.once("X = f(A, B, _)", A=f"name {number}", B=[number, 0.5])
                next(self.engine.query(f"count({number}, X)"))
                with contextlib.suppress(PrologError):
                    self.engine.once("throw(B)", B=Term("ball", number))
            return resident_kilobytes()

        before = ask(range(100_000))
        self.assertLess(ask(range(100_000, 200_000)) - before, 1024)


class Threads(EngineTest):
    def test_a_query_does_not_wait_for_ever_for_an_idle_thread(self) -> None:
        older, newer = self.engine.query("between(1, 5, X)"), self.engine.query("between(1, 5, X)")
        next(older)
        with ThreadPoolExecutor(1) as pool:
            pool.submit(next, newer).result()
            self.assertRaisesRegex(Error, "an Engine of its own", next, older)
        self.assertEqual(next(newer), {"X": 2})


class Errors(EngineTest):
    def test_they_have_the_term_and_its_wording(self) -> None:
        with self.assertRaisesRegex(PrologError, "unknown procedure missing/1") as raised:
            self.engine.once("missing(1)")
        self.assertEqual(raised.exception.term.args[0], Term("existence_error", "procedure", Term("/", "missing", 1)))
        self.assertRaisesRegex(PrologError, "syntax error.*character 2", self.engine.once, "f(")
        answers = self.engine.query("X = 1 ; throw(late)")
        self.assertEqual(next(answers), {"X": 1})
        self.assertRaisesRegex(PrologError, "late", next, answers)

    def test_halt_and_the_memory_limit_end_only_the_query(self) -> None:
        with self.assertRaises(Halted) as halted:
            self.engine.once("main")
        self.assertEqual(halted.exception.status, 9)
        with Engine(memory_limit=8 << 20) as small:
            self.assertRaises(MemoryLimitError, small.once, "grow([])")
            self.assertRaises(MemoryError, small.once, "X = L", L=range(10**6))
            self.assertEqual(small.once("X = 1"), {"X": 1})
        self.assertRaisesRegex(Error, "closed", small.once, "true")
        self.assertRaises(ValueError, Engine, memory_limit=5)


class Output(EngineTest):
    def test_it_goes_where_print_does(self) -> None:
        with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as errors:
            print("a", end="")
            self.holds("forall(between(1, 50000, _), write('ż')), write(user_error, e)")
            print("b", end="")
        self.assertEqual((out.getvalue(), errors.getvalue()), (f"a{'ż' * 50000}b", "e"))

    def test_a_failure_to_write_stops_the_query(self) -> None:
        closed = io.StringIO()
        closed.close()
        with contextlib.redirect_stdout(closed):
            self.assertRaisesRegex(ValueError, "closed", self.engine.once, "repeat, write(a), fail")
        self.holds("true")


class Engines(EngineTest):
    def test_each_has_its_own_database(self) -> None:
        self.holds("assertz(note(own))")
        self.assertEqual([subject.once("note(own)"), subject.once("note(N)")], [None, {"N": "from_directive"}])
        both = zip(self.engine.query("between(1, 2, X)"), subject.query("count(7, Y)"), strict=False)
        self.assertEqual([a | b for a, b in both], [{"X": 1, "Y": 7}, {"X": 2, "Y": 8}])

    def test_one_that_is_garbage_gives_back_its_memory(self) -> None:
        def use() -> int:
            for _ in range(20):
                engine = Engine()
                engine.function(lambda own=engine: 1, "keeps_its_engine")
                engine.once("numlist(1, 100000, _L), assertz(note(_L))")
                gc.collect()
            return resident_kilobytes()

        before = use()
        self.assertLess(use() - before, 8192)

    def test_threads_take_turns_at_one(self) -> None:
        def total(last: int) -> int:
            return sum(it["X"] + self.value("X = 0") for it in self.engine.query("between(1, N, X)", N=last))

        with ThreadPoolExecutor(4) as pool:
            self.assertEqual(list(pool.map(total, range(200))), [last * (last + 1) // 2 for last in range(200)])

    def test_a_generator_may_move_to_another_thread(self) -> None:
        answers, seen = self.engine.query("count(0, X)"), []
        for _ in range(2):
            thread = threading.Thread(target=lambda: seen.append(next(answers)))
            thread.start()
            thread.join()
        self.assertEqual([*seen, next(answers)], [{"X": 0}, {"X": 1}, {"X": 2}])
