"""Compiling the solver's loops, and keeping the compiled code between runs."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

import numba
import platformdirs

F = TypeVar("F", bound=Callable)


def kernel(function: F) -> F:
    """A compiled loop that releases the GIL. Each call is short, so Cancel acts between calls."""
    folder = _cache_folder()
    others_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or others_folder
    try:
        return cast(F, numba.njit(function, nogil=True, cache=bool(folder), error_model="numpy"))
    finally:
        numba.config.CACHE_DIR = others_folder


def step(function: F) -> F:
    """A part of a kernel. It allocates nothing, so it can do without reference counting."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(function, forceinline=True, error_model="numpy", **options))


@cache
def _cache_folder() -> str:
    """Named after all kernel sources, because numba misses edits to a callee's file."""
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    digest = hashlib.sha256(b"".join(text for text in sources if b"@kernel" in text))
    root = os.environ.get("ARCGENX_CACHE") or platformdirs.user_cache_dir("ArcGenX", False)
    folder = Path(root, digest.hexdigest()[:16])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return ""
    return str(folder)
