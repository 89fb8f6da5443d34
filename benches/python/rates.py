"""Prints a line for each way to use the package of asked.pl: its name, microseconds each, rate, and KB of growth."""

import pathlib
import statistics
import time
from collections.abc import Callable

import asked

COUNT = 100_000
ROUNDS = 5

engine = asked.Engine()
engine.function(lambda number: 2 * number, "double")
numbers = list(range(COUNT))


def once() -> None:
    for number in numbers:
        engine.once("add(X, 1, Sum)", X=number)


def query() -> None:
    for number in numbers:
        for _ in engine.query("add(X, 1, Sum)", X=number):
            pass


def new_text() -> None:
    for number in numbers:
        engine.once(f"add({number}, 1, Sum)")


def answers() -> None:
    for _ in engine.query("between(1, Last, X)", Last=COUNT):
        pass


def resident_kilobytes() -> int:
    return int(pathlib.Path("/proc/self/status").read_text().split("VmRSS:")[1].split()[0])


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


WAYS: dict[str, Callable[[], object]] = {
    "once": once,
    "query, with one answer": query,
    "once, with a new text": new_text,
    "a further answer": answers,
    "a call of Python": lambda: engine.once("doubles(N)", N=COUNT),
    "an item, in and out": lambda: engine.once("X = Y", X=numbers),
}

for name, work in WAYS.items():
    work()
    before = resident_kilobytes()
    middle = statistics.median(seconds(work) for _ in range(ROUNDS))
    print(name, f"{middle / COUNT * 1e6:.2f}", int(round(COUNT / middle, -4)), resident_kilobytes() - before, sep="\t")
