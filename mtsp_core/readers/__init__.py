"""Instances from files."""

import os
import re
from dataclasses import replace
from pathlib import Path

from ..instance import Instance
from . import grids, tables, tsplib
from .source import InstanceFileError, Source

__all__ = ["InstanceFileError", "read_instance"]


def read_instance(
    path: str | os.PathLike[str],
    *,
    depot: int | str | None = None,
    rounded: bool = True,
    kind: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Instance:
    """Read a TSPLIB file, or a CSV, TSV or xlsx table of coordinates or of distances.

    Files may hold up to 200 MB, and 2,000,000 stops or a matrix of 5,000.

    Parameters
    ----------
    depot
        A 0-based data row, or a stop's name. By default the file's own depot, or its first row.
    rounded
        For TSPLIB: round distances as it prescribes. False gives the paper's convention.
    kind
        ``"xy"``, ``"latlon"`` or ``"matrix"``, where a table could be read in two ways.
    sheet
        The worksheet, where a workbook has several tables.
    encoding
        The code page of a file that is not Unicode. Without it cp1252 is taken, with a warning.
    decimal
        ``"."`` or ``","``, where a number such as 1,234 could mean two things.

    Raises
    ------
    InstanceFileError
        A ValueError that gives the file, the line and the cause.
    """
    if kind not in (None, "xy", "latlon", "matrix"):
        raise ValueError(f"kind must be 'xy', 'latlon' or 'matrix', not {kind!r}")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    source = Source(Path(path).expanduser())
    data, suffix = source.read_bytes(), source.path.suffix.lower()
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise source.error(None, "an old or password-protected workbook; save it as plain xlsx")
    if suffix in (".xlsx", ".xlsm") or data.startswith(b"PK\x03\x04"):
        instance = tables.read(source, grids.from_workbook(source, data, sheet), kind, decimal)
    else:
        text = source.decode(data, encoding)
        if suffix in (".tsp", ".atsp", ".vrp") or re.search(r"(?m)^EDGE_WEIGHT_TYPE", text[:2000]):
            instance = tsplib.read(source, text, rounded, needs_depot=depot is None)
        else:
            instance = tables.read(source, grids.from_text(source, text), kind, decimal)
    instance = replace(instance, name=instance.name or source.path.stem)
    return instance if depot is None else _move_depot(source, instance, depot)


def _move_depot(source: Source, instance: Instance, depot: int | str) -> Instance:
    if isinstance(depot, str):
        names = [str(label) for label in instance.labels]
        rows = [k for k, name in enumerate(names) if name == depot] or [
            k for k, name in enumerate(names) if name.casefold() == depot.strip().casefold()
        ]
        if len(rows) != 1:
            cause = f"{len(rows)} stops are named {depot!r}; give one name, or the depot's row"
            raise source.error(None, f"{cause} (the names begin {', '.join(names[:3])})")
        depot = rows[0]
    try:
        return instance.with_depot(depot)
    except ValueError as error:
        raise source.error(None, str(error)) from None
