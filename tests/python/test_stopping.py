"""Ctrl-C and `Engine.interrupt`."""

import itertools
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable

import strings
from subject import Interrupted
from support import EngineTest

ENDLESS = ["spin", "spin_counting(0)", "spin_failing", "spin_catching", "sleep(1000)", "between(1, inf, _), fail"]


def press_ctrl_c() -> None:
    os.kill(os.getpid(), signal.SIGINT)


class Stopping(EngineTest):
    def setUp(self) -> None:
        super().setUp()
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))

    def soon(self, action: Callable[[], None]) -> None:
        """Defines `started`, a little after which another thread acts."""

        @self.engine.predicate
        def started() -> bool:
            threading.Timer(0.02, action).start()
            return True

    def test_ctrl_c_stops_any_loop_and_leaves_the_engine_usable(self) -> None:
        self.soon(press_ctrl_c)
        for goal in ENDLESS:
            self.assertRaises(KeyboardInterrupt, self.engine.once, f"started, {goal}")
        self.assertRaises(KeyboardInterrupt, list, self.engine.query("guarded(X), X > 0, started, spin"))
        self.assertEqual(self.notes(), ["from_directive", "cleaned"])

    def test_a_clean_up_handler_may_ask_a_query_meanwhile(self) -> None:
        self.soon(press_ctrl_c)
        self.engine.predicate(lambda: self.engine.once("assertz(note(asked))"), "ask")
        self.assertRaises(
            KeyboardInterrupt, self.engine.once, "setup_call_cleanup(started, spin, (ask ; assertz(note(on))))"
        )
        self.assertEqual(self.notes(), ["from_directive", "asked", "on"])

    def test_it_reaches_a_query_of_another_module_inside_a_callback(self) -> None:
        self.soon(press_ctrl_c)
        self.engine.predicate(lambda: strings.once("repeat, fail"), "elsewhere")
        self.assertRaises(KeyboardInterrupt, self.engine.once, "started, catch(elsewhere, _, true)")

    def test_a_handler_of_the_programs_own_decides(self) -> None:
        presses = []

        def handle(*_: object) -> None:
            presses.append(1)
            if len(presses) == 3:
                raise TimeoutError
            threading.Timer(0.02, press_ctrl_c).start()

        signal.signal(signal.SIGINT, handle)
        self.soon(press_ctrl_c)
        self.assertRaises(TimeoutError, self.engine.once, "started, spin")
        self.assertEqual(len(presses), 3)

    def test_another_thread_interrupts(self) -> None:
        self.engine.interrupt()
        self.holds("numlist(1, 1000, _)")
        self.soon(self.engine.interrupt)
        for goal in ENDLESS:
            self.assertRaises(Interrupted, self.engine.once, f"started, {goal}")
        for goal in ["count(0, X)", "between(0, inf, X)"]:
            answers = self.engine.query(goal)
            next(answers)
            self.engine.interrupt()
            self.assertRaises(Interrupted, list, itertools.islice(answers, 1000))

    def test_the_process_ends_in_order_with_queries_still_open(self) -> None:
        script = """if True:
            import subject, threading
            print("python", end=" ")
            kept = subject.query("setup_call_cleanup(true, count(0, X), write(cleaned))")
            next(kept)
            subject.once("write('prolog '), shell('printf shell_')")
            other, running = subject.Engine(), threading.Event()
            other.predicate(lambda: running.set(), "tick")
            threading.Thread(target=other.once, args=["repeat, tick"], daemon=True).start()
            running.wait()
        """
        ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
        self.assertEqual((ran.returncode, ran.stdout, ran.stderr), (0, "python prolog shell_cleaned", ""))
