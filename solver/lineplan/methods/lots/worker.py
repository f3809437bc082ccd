"""Anneals in a process of its own, so that the search for a bound has the other core."""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path

from lineplan.engines.children import EngineDown
from lineplan.evaluation.figures import Decisions
from lineplan.methods.lots.annealing import Annealer
from lineplan.methods.lots.lot_data import LotData
from lineplan.methods.search import Search

_CODE = "import sys; sys.path.append(sys.argv[1]); from lineplan.methods.lots.worker import main; main()"
COMMAND = [sys.executable, "-P", "-c", _CODE, str(Path(__file__).parents[3])]
SHARE = 0.85
"""Of the time. The rest is for refining its last plan."""
DELAY = 0.3
"""Seconds before it starts. Small problems are proved by then."""


class Beside(threading.Timer):
    """Once it is cancelled it offers no more plans, so none can take the place of a proved one."""

    def __init__(self, listen: Callable[[], None]) -> None:
        super().__init__(DELAY, listen)
        self.daemon = True
        self.offering = threading.Lock()

    def cancel(self) -> None:
        with self.offering:
            super().cancel()


def anneal_beside(search: Search, data: LotData) -> Beside:
    """The timer ends when the process has. The search does without it if it cannot start, or is killed."""

    def listen() -> None:
        pipe = subprocess.PIPE
        with (
            contextlib.suppress(EngineDown, OSError, EOFError, pickle.UnpicklingError),
            search.engines.children.start(COMMAND, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as process,
        ):
            assert process.stdin is not None and process.stdout is not None
            pickle.dump((data, time.time() + SHARE * search.remaining()), process.stdin)
            process.stdin.flush()
            while True:
                decisions = pickle.load(process.stdout)
                with timer.offering:
                    if timer.finished.is_set():
                        process.kill()
                        return
                    search.offer(decisions)

    timer = Beside(listen)
    timer.start()
    return timer


def main() -> None:
    def leave_with_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    def send(decisions: Decisions) -> None:
        pickle.dump(decisions, sys.stdout.buffer)
        sys.stdout.buffer.flush()

    data, end = pickle.load(sys.stdin.buffer)
    deadline = time.monotonic() + end - time.time()
    threading.Thread(target=leave_with_parent, daemon=True).start()
    Annealer(data, 1, send).cool_repeatedly(lambda: max(0.0, deadline - time.monotonic()))
