"""The processes that engines run in. They can all be ended at once, from any thread."""

import os
import subprocess
import sys
import threading
from typing import Any


class EngineDown(Exception):
    """An engine could not start, or ended without an answer."""


class Children:
    def __init__(self) -> None:
        self._processes: list[subprocess.Popen[bytes]] = []
        self._lock = threading.Lock()
        self.closed = False

    def start(self, command: list[str], *, ends_itself: bool = False, **options: Any) -> "subprocess.Popen[bytes]":
        """A process that `ends_itself` has to clear up first, so `close` leaves it to its owner."""
        # Ctrl-C is for us alone to act on, and on Windows no console may flash up.
        if sys.platform == "win32":
            options["creationflags"] = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
        else:
            options["process_group"] = 0
        # No child multiplies matrices, and NumPy's idle threads would spin on the other core while it starts.
        options["env"] = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        with self._lock:
            if self.closed:
                raise EngineDown("the search is over")
            try:
                process = subprocess.Popen(command, **options)
            except OSError as failure:
                raise EngineDown(str(failure)) from failure
            if not ends_itself:
                self._processes = [*(each for each in self._processes if each.poll() is None), process]
        return process

    def close(self) -> None:
        with self._lock:
            self.closed = True
            for process in self._processes:
                process.kill()
                process.wait()
