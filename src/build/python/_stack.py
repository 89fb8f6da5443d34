"""An engine's open queries. They share one stack, so only the newest can go on."""

from __future__ import annotations

import itertools
import threading
import time

from . import _native
from ._errors import Error

_NUMBERS = itertools.count(1)
_PAUSE_SECONDS = 0.0005
# A thread that leaves its query alone for this long may be waiting for the one that waits for it.
_PATIENCE_SECONDS = 5


class Query:
    __slots__ = ("is_abandoned", "number", "thread")

    def __init__(self) -> None:
        self.number = next(_NUMBERS)
        self.is_abandoned = False
        # The one that has stepped it last.
        self.thread = threading.current_thread()


class Stack:
    """A query is listed before it is opened and until it has been closed, so Ctrl-C cannot make one get lost."""

    def __init__(self, handle: _native.Handle) -> None:
        self.handle = handle
        self.lock = threading.RLock()
        self.queries: list[Query] = []
        self.steps = 0

    def sweep(self) -> None:
        """Closes the abandoned queries that no other one stands on. The caller holds the lock."""
        queries = self.queries
        while queries and (newest := queries[-1]).is_abandoned and _native.close(self.handle, newest.number):
            # Closing it may have run a finaliser that swept too.
            if queries and queries[-1] is newest:
                queries.pop()

    def forget(self, query: Query) -> None:
        """For the newest query, once it has closed by itself. The caller holds the lock."""
        query.is_abandoned = True
        if self.queries and self.queries[-1] is query:
            self.queries.pop()
            self.sweep()

    def abandon(self, query: Query) -> None:
        """The garbage collector may call this in any thread, at any time, so it never waits."""
        query.is_abandoned = True
        if self.lock.acquire(blocking=False):
            try:
                self.sweep()
            finally:
                self.lock.release()

    def drop_newer(self, query: Query) -> bool:
        """Gives up the queries above this one, unless another thread is using one. The caller holds the lock."""
        if query not in self.queries:
            raise Error(
                "this query cannot go on: queries of one engine nest, so it ends when an older one goes on, and waits "
                "while the program calls Python; collect its answers with list(), or give it an Engine of its own"
            )
        above = self.queries.index(query) + 1
        own = threading.current_thread()
        if any(not it.is_abandoned and it.thread is not own and it.thread.is_alive() for it in self.queries[above:]):
            return False
        del self.queries[above:]
        return True

    def following(self, query: Query) -> tuple[dict[str, object] | None, int]:
        query.thread = threading.current_thread()
        steps, since = -1, 0.0
        while True:
            with self.lock:
                if (self.queries and self.queries[-1] is query) or self.drop_newer(query):
                    self.steps += 1
                    answer, is_open = _native.following(self.handle, query.number)
                    if not is_open:
                        self.forget(query)
                    return answer, is_open
                if steps != self.steps:
                    steps, since = self.steps, time.monotonic()
                elif time.monotonic() - since > _PATIENCE_SECONDS:
                    raise Error(
                        "this query cannot go on while another thread keeps a newer one open on the same engine; "
                        "give each thread an Engine of its own, or collect the answers with list()"
                    )
            time.sleep(_PAUSE_SECONDS)

    def stop(self) -> None:
        """Ends an engine that is garbage, or whose process ends. A daemon thread may still be running it."""
        if self.lock.acquire(blocking=False):
            try:
                _native.stop(self.handle)
            finally:
                self.lock.release()
