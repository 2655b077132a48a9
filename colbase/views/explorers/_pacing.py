"""One redraw for any number of changes that arrive together."""

import asyncio
import time
from collections.abc import Callable

# Messages that queued up during a redraw follow each other more closely than this.
_QUIET = 0.004
_LONGEST_WAIT = 0.25


class Pacer:
    """Runs `work` once the changes pause. Without an event loop, as in a script, it runs at once.

    The timer goes on the loop that delivered the change: the kernel's own, or a subshell's in another thread.
    """

    def __init__(self, work: Callable[[], None]) -> None:
        self._work = work
        self._timer: asyncio.TimerHandle | None = None
        self._waiting_since = 0.0

    def request(self) -> None:
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:
            self._work()
            return
        if not self.cancel():
            self._waiting_since = time.monotonic()
        if time.monotonic() - self._waiting_since > _LONGEST_WAIT:
            self._work()
        else:
            self._timer = loop.call_later(_QUIET, self.flush)

    def flush(self) -> None:
        """Do now what is waiting."""
        if self.cancel():
            self._work()

    def cancel(self) -> bool:
        timer, self._timer = self._timer, None
        if timer is not None:
            timer.cancel()
        return timer is not None
