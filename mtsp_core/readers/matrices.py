"""Tables that hold a matrix of distances, with names above it, beside it, both or neither."""

from typing import NamedTuple

import numpy as np

from ..instance import Instance
from .grids import Cells, Line
from .numerals import counts_up, is_number
from .source import MAX_MATRIX_STOPS, Source


class Layout(NamedTuple):
    rows: list[Line]
    columns: list[int]  # in the order of the rows
    names: list[str] | None


def read(cells: Cells, lines: list[Line], certain: bool) -> Instance | None:
    """The matrix, or None if the lines are not one and the caller is not ``certain``."""
    source = cells.source
    layout = _named_twice(source, lines) or _by_position(source, lines, certain)
    if layout is None:
        return None
    rows, columns, names = layout
    source.check_size(len(rows), MAX_MATRIX_STOPS, "stops in a matrix", lines[0].number)
    mark = cells.mark([row.cell(column) for row in rows for column in columns])
    matrix = np.zeros((len(rows), len(rows)))
    for i, row in enumerate(rows):
        for j, column in enumerate(columns):
            what = f"distance in column {column + 1}"
            if i != j:
                matrix[i, j] = cells.number(row, column, what, mark)
            if matrix[i, j] < 0:
                raise source.error(row.number, f"the {what} is negative")
    return Instance.from_matrix(matrix, labels=names)


def _named_twice(source: Source, lines: list[Line]) -> Layout | None:
    """A matrix whose rows and columns are matched by name, in any order."""
    top, rows = lines[0], lines[1:]
    if len(rows) < 2:
        return None
    corner = [""] * (top.width < rows[-1].width and len(top.cells) == len(rows[0].cells) - 1)
    headings = [cell.casefold() for cell in corner + top.cells]
    known = set(headings) - {""}
    for side, heading in enumerate(headings):
        first = [row.cell(side).casefold() for row in rows[:2]]
        if not is_number(heading) and set(first) <= known - {heading}:
            break
    else:
        return None
    source.check_size(len(rows), MAX_MATRIX_STOPS, "stops in a matrix", top.number)
    names, columns = [row.cell(side) for row in rows], []
    for row, name in zip(rows, names, strict=True):
        if headings.count(name.casefold()) != 1 or headings.index(name.casefold()) in columns:
            if is_number(name) and heading:
                return None  # a named stop whose coordinates recur, not a corner cell
            raise source.error(row.number, f"{name!r} must name one row and one column")
        columns.append(headings.index(name.casefold()))
    for column in sorted(set(range(max(row.width for row in rows))) - {side, *columns}):
        if any(is_number(row.cell(column)) for row in rows):
            cause = (
                f"column {column + 1} has numbers but no row; remove it, or is the file cut off?"
            )
            raise source.error(rows[-1].number, cause)
    return Layout(rows, columns, names)


def _by_position(source: Source, lines: list[Line], certain: bool) -> Layout | None:
    top = lines[0].cells[: lines[0].width]
    words = sum(any(map(str.isalpha, cell)) and not is_number(cell) for cell in top[1:])
    has_top = 2 * words > len(top) - 1 and len(lines) > 1
    rows = lines[has_top:]
    has_side = 2 * sum(not is_number(row.cell(0)) for row in rows[1:]) > len(rows[1:])
    n, width = len(rows), max(line.width for line in lines) - has_side
    if width != n or n < 2:
        if certain:
            cause = f"{n} rows of {width} distances are not square; is the file cut off?"
            raise source.error(lines[-1].number, cause)
        return None
    columns = list(range(has_side, has_side + n))
    beside = [row.cell(0) for row in rows]
    if has_top and has_side:
        raise source.error(
            lines[0].number, "the names above and beside the matrix must be the same"
        )
    if not certain:
        even_diagonal = len({row.cell(c) for row, c in zip(rows, columns, strict=True)}) == 1
        if n == 2 and not even_diagonal:
            return None
        if n == 2 or (n == 3 and not even_diagonal):
            cause = "this may be a matrix or a list of stops; add a header, or give kind="
            raise source.error(lines[0].number, cause)
        if n > 3 and top == beside and counts_up(top[1:]):
            cause = "the first row and column may be names; empty the corner cell, or give kind="
            raise source.error(lines[0].number, cause)
    return Layout(rows, columns, beside if has_side else top if has_top else None)
