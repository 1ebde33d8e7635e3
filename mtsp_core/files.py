"""Writing a file so that an interruption leaves either the old one or the new one."""

import os
from pathlib import Path


def write_atomically(path: str | os.PathLike[str], text: str, encoding: str = "utf-8") -> Path:
    """Write beside ``path``, then rename."""
    target = Path(path)
    if target.is_dir() or not target.parent.is_dir():
        raise ValueError(f"cannot write {target}: name a file in a folder that exists")
    partial = target.with_name(f"{target.name}.{os.getpid()}.partial")
    try:
        with partial.open("w", encoding=encoding, newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
    return target
