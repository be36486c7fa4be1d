"""The folder of what Fractile keeps between runs."""

import os
from pathlib import Path

MAX_CACHE_BYTES = 256 * 2**20


def home() -> Path:
    return Path(os.environ.get("FRACTILE_HOME") or "~/.fractile").expanduser()


def keep_compiled_programs() -> None:
    """Turn on JAX's cache on disk. The setting is process-wide, so only the command line calls this."""
    import jax

    if os.environ.get("JAX_COMPILATION_CACHE_DIR"):
        return
    try:
        folder = home() / "cache"
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)  # it holds code that will be run
    except (OSError, RuntimeError):
        return  # without it, runs only start more slowly
    if os.access(folder, os.W_OK):
        jax.config.update("jax_compilation_cache_dir", str(folder))
        jax.config.update("jax_compilation_cache_max_size", MAX_CACHE_BYTES)
        jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)
