"""What the tests share. `subject` is built from subject.tllp, and `strings` from the same in the swi dialect."""

import unittest
from typing import Any

import subject


class EngineTest(unittest.TestCase):
    def setUp(self) -> None:
        self.engine = subject.Engine(memory_limit=256 << 20)
        self.addCleanup(self.engine.close)

    def value(self, goal: str, /, **values: subject.Value) -> Any:
        """What X is in the goal's first answer."""
        answer = self.engine.once(goal, **values)
        assert answer is not None, f"{goal} fails"
        return answer["X"]

    def holds(self, goal: str, /, **values: subject.Value) -> None:
        self.assertIsNotNone(self.engine.once(goal, **values), goal)

    def notes(self) -> list[str]:
        return [answer["N"] for answer in self.engine.query("note(N)")]
