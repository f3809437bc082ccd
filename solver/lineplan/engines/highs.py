"""HiGHS, in a worker process that stays for the whole search and can be ended at any moment."""

import pickle
import subprocess
import sys
import threading
from pathlib import Path

from lineplan.engines.children import Children, EngineDown
from lineplan.engines.programme import Answer, Listener, Request

OVERRUN = 3.0
"""Seconds past its limit after which HiGHS is taken to hang."""

# -P keeps the current folder, which may be a workbook's, out of the search for modules.
WORKER = [sys.executable, "-P", str(Path(__file__).with_name("highs_worker.py"))]


class Highs:
    name = "HiGHS"

    def __init__(self, children: Children) -> None:
        self._children = children
        self._worker: subprocess.Popen[bytes] | None = None

    def solve(self, request: Request, listener: Listener | None) -> Answer:
        if self._worker is None:
            pipe = subprocess.PIPE
            self._worker = self._children.start(WORKER, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        worker = self._worker
        assert worker.stdin is not None and worker.stdout is not None
        hang = threading.Timer(min(request.seconds, 1e6) + OVERRUN, worker.kill)
        hang.daemon = True
        hang.start()
        latest = Answer()
        try:
            pickle.dump({**vars(request), "programme": vars(request.programme)}, worker.stdin)
            worker.stdin.flush()
            while True:
                final, complete, values, bound = pickle.load(worker.stdout)
                latest = Answer(complete, latest.values if values is None else values, bound)
                if final:
                    return latest
                if listener:
                    listener(Answer(False, values, bound))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError) as failure:
            hung = not hang.is_alive() or hang.finished.wait(0.05)
            self.close()
            if hung:
                return latest
            raise EngineDown(f"exit status {worker.returncode}") from failure
        finally:
            hang.cancel()

    def close(self) -> None:
        worker, self._worker = self._worker, None
        if worker is not None:
            worker.kill()
            worker.wait()
            for pipe in (worker.stdin, worker.stdout):
                try:
                    if pipe:
                        pipe.close()
                except OSError:
                    continue  # what was still to be written has no reader
