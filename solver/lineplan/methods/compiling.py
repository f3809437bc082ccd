"""Compiles the inner loops with Numba. Only worker processes import this, since Numba is slow to load."""

import hashlib
import os
import random
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])


def _use_cache() -> bool:
    """Keep compiled code in the user's own folder, if that can be written.

    Numba notices a change only in the file of the function that is called, so each state of the sources has a folder.
    """
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    digest = hashlib.sha256(
        b"".join(source for source in sources if b"compiling import" in source or b"numba" in source)
    )
    base = os.environ.get("LINEPLAN_CACHE") or user_cache_path("lineplan", appauthor=False)
    folder = Path(base, digest.hexdigest()[:12])
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            os.environ["NUMBA_CACHE_DIR"] = str(folder)
            return True
    return False


os.environ.update(NUMBA_OPT="1", NUMBA_LOOP_VECTORIZE="0")  # more makes these loops no faster, only slower to compile
_IS_CACHED = _use_cache()
numba.config.reload_config()

# Nothing is allocated in compiled code, so it can do without the counting of references, which would dominate it.
_OPTIONS = {"cache": _IS_CACHED, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def _compile(function: Function, **options: bool) -> Function:
    """Numba would compile a function anew for each constant that it is called with, so it is not told of them."""
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda kinds, named: template_for(tuple(map(numba.types.unliteral, kinds)), named)
    return cast(Function, dispatcher)


def entry(function: Function) -> Function:
    """For a function that Python calls."""
    return _compile(function)


def compiled(function: Function) -> Function:
    """For a function that only compiled code calls. A call from Python would crash."""
    return _compile(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """Like `compiled`, for a function so small that passing its arrays would take longer than its work."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


@entry
def seed(number: int) -> None:
    random.seed(number)


@inlined
def below(count: int) -> int:
    return int(random.random() * count)


@inlined
def chance(probability: float) -> bool:
    return random.random() < probability
