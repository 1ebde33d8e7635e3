"""How the hot loops are compiled, and how their cache is kept honest."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba

_SHARED_SOURCES = [Path(__file__), Path(__file__).with_name("metrics.py")]


def _cached(function: Callable[..., Any], **options: Any) -> Any:
    options |= {"cache": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = numba.njit(**options)(function)
    if hasattr(dispatcher, "stats"):  # absent under NUMBA_DISABLE_JIT
        # Numba watches only a function's own file, but the metrics are compiled into its callers.
        changed = max(source.stat().st_mtime for source in _SHARED_SOURCES)
        for index in Path(dispatcher.stats.cache_path).glob(f"*.{function.__name__}-*.nbi"):
            with suppress(OSError):
                if index.stat().st_mtime < changed:
                    index.unlink()
    return dispatcher


def compiled(function: Callable[..., Any]) -> Any:
    """Compile ``function`` at its first call, and keep the result on disk."""
    return _cached(function)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that allocates nothing, sparing it the counting of array references."""
    return _cached(function, _nrt=False)


# These two are called only by compiled code. Having no Python entry halves their compile time.
_PRIVATE: dict[str, Any] = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
helper: Any = numba.njit(**_PRIVATE)
inlined: Any = numba.njit(forceinline=True, **_PRIVATE)
