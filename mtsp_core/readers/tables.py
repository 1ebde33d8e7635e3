"""Tables that list stops, with or without a header."""

import re

import numpy as np

from ..instance import Instance
from . import matrices
from .grids import Cells, Grid, Line
from .numerals import counts_up, is_number
from .source import Source

HEADINGS = {
    "xy": (
        r"(coord\w*|pos\w*)?x(coord\w*|pos\w*)?|easting",
        r"(coord\w*|pos\w*)?y(coord\w*|pos\w*)?|northing",
    ),
    "latlon": (r"(stop)?(lon|lng|long|longitude)(deg\w*)?", r"(stop)?(lat|latitude)(deg\w*)?"),
}
NAME_HEADINGS = (
    r"name",
    r"\w+name",
    r"label|stop|customer|location|place|site|city|town",
    r"\w*id|node",
)
ADD_A_HEADER = "add a header with x and y, or latitude and longitude"


def read(source: Source, grid: Grid, kind: str | None, decimal: str | None) -> Instance:
    if not grid.lines:
        raise source.error(1, "the file is empty")
    table = _Table(source, grid, decimal)
    for at, line in enumerate(grid.lines[:100] if kind != "matrix" else []):
        if header := table.header(line, kind):
            return table.headed(at, *header)
    return table.unheaded(kind)


def _matching(line: Line, pattern: str) -> list[int]:
    """The columns with such a heading, whatever its case, spacing or unit in brackets."""
    plain = [re.sub(r"\(.*\)|\[.*\]|[\W_]", "", cell[:100].casefold()) for cell in line.cells]
    return [column for column, heading in enumerate(plain) if re.fullmatch(pattern, heading)]


class _Table:
    def __init__(self, source: Source, grid: Grid, decimal: str | None) -> None:
        self.source, self.grid, self.error = source, grid, source.error
        self.cells = Cells(source, grid.delimiter, decimal)

    def header(self, line: Line, kind: str | None) -> tuple[str, list[int]] | None:
        """The kind of coordinates that this line heads, and their columns, if it does."""
        pairs = {
            k: [_matching(line, p) for p in HEADINGS[k]] for k in ([kind] if kind else HEADINGS)
        }
        found = {k: pair for k, pair in pairs.items() if all(pair)}
        below = [other.cell(0) for other in self.grid.lines[-(line.width - 1) :]] if found else []
        if not found or (below == line.cells[1 : line.width] and not kind):  # stops named X and Y
            return None
        if len(found) > 1:
            cause = "there are both x/y and latitude/longitude; choose kind='xy' or kind='latlon'"
            raise self.error(line.number, cause)
        [(kind, (x, y))] = found.items()
        if len(x + y) > 2:
            raise self.error(line.number, "two columns give the same coordinate; rename one")
        return kind, x + y

    def headed(self, at: int, kind: str, columns: list[int]) -> Instance:
        header, lines = self.grid.lines[at], self.grid.lines[at + 1 :]
        for line in self.grid.lines[:at]:
            if all(is_number(line.cell(column)) for column in columns):
                raise self.error(line.number, "this stop is above the header; move it below")
        self._check_widths(lines, len(header.cells))
        names = [column for pattern in NAME_HEADINGS for column in _matching(header, pattern)]
        return self._stops(lines, kind, columns, names[0] if names else None)

    def _check_widths(self, lines: list[Line], width: int) -> None:
        for line in lines if self.grid.delimiter else []:
            if len(line.cells) > width and line.width > width:
                raise self.error(
                    line.number,
                    f"{line.width} cells, where {width} are expected; put quotation marks round "
                    f"a name or number that contains {self.grid.delimiter!r}",
                )

    def unheaded(self, kind: str | None) -> Instance:
        lines = self.grid.lines
        first = next((k for k, line in enumerate(lines) if sum(map(bool, line.cells)) > 1), 0)
        titles, lines = lines[:first], lines[first:]
        for title in titles:
            if is_number(title.cells[title.width - 1]):
                raise self.error(title.number, "a number stands alone; is a coordinate missing?")
        if titles and self._like_a_stop(titles[-1], lines[0]):
            cause = f"the coordinates are missing; or, if this is a title, {ADD_A_HEADER}"
            raise self.error(titles[-1].number, cause)
        margin = min(next(k for k, cell in enumerate(line.cells) if cell) for line in lines)
        lines = [Line(line.number, line.cells[margin:]) for line in lines]
        matrix = (
            None if kind in HEADINGS else matrices.read(self.cells, lines, certain=kind == "matrix")
        )
        instance = matrix or self._unheaded_stops(lines, kind or "xy")
        for title in titles:
            self.source.warn(title.number, f"{title.cells[title.width - 1]!r} is taken as a title")
        return instance

    def _like_a_stop(self, title: Line, below: Line) -> bool:
        """Whether a lone text stands right above a named stop, with as many cells."""
        alike = title.number + 1 == below.number and len(title.cells) == len(below.cells)
        named = not is_number(below.cell(title.width - 1))
        return alike and named and sum(map(is_number, below.cells)) == 2

    def _unheaded_stops(self, lines: list[Line], kind: str) -> Instance:
        sample, width = lines[:100], max(line.width for line in lines[:100])
        numeric = [
            c for c in range(width) if 2 * sum(is_number(x.cell(c)) for x in sample) >= len(sample)
        ]
        names = [c for c in range(width) if c not in numeric and any(x.cell(c) for x in sample)]
        if len(numeric) == 3 and counts_up([line.cell(numeric[0]) for line in lines]):
            names.append(numeric.pop(0))
        if len(numeric) != 2:
            raise self.error(
                lines[0].number,
                f"{len(lines)} rows with {len(numeric)} columns of numbers are neither pairs of "
                f"coordinates nor a square matrix; {ADD_A_HEADER}, or complete a cut-off matrix",
            )
        if not any(is_number(lines[0].cell(column)) for column in numeric):
            raise self.error(lines[0].number, f"no coordinates in {lines[0].cells}; {ADD_A_HEADER}")
        self._check_widths(lines, int(np.median([len(line.cells) for line in sample])))
        columns = numeric[::-1] if kind == "latlon" else numeric
        return self._stops(lines, kind, columns, names[0] if names else None)

    def _stops(
        self, lines: list[Line], kind: str, columns: list[int], name: int | None
    ) -> Instance:
        if len(lines) < 2:
            raise self.error(self.grid.lines[-1].number, "a depot and at least one stop are needed")
        on_earth = kind == "latlon"
        axes = ["longitude", "latitude"] if on_earth else ["x coordinate", "y coordinate"]
        mark = self.cells.mark([line.cell(c) for line in lines for c in columns], small=on_earth)
        xy = np.empty((len(lines), 2))
        for row, line in enumerate(lines):
            for k, largest in enumerate((180, 90)):
                xy[row, k] = value = self.cells.number(line, columns[k], axes[k], mark)
                if on_earth and abs(value) > largest:
                    cause = f"{axes[k]} {value:g} is outside -{largest} to {largest}"
                    raise self.error(line.number, cause)
        last = " ".join(lines[-1].cells).strip()
        if re.match(r"(?i)(grand |sub)?(total|sum|average)s?\b", last) and _sums_up(xy):
            raise self.error(lines[-1].number, "this is a row of totals, not a stop; remove it")
        labels = None if name is None else [x.cell(name) or str(k) for k, x in enumerate(lines)]
        metric = "great_circle" if on_earth else "euclidean"
        return Instance.from_coordinates(xy, metric=metric, labels=labels)


def _sums_up(xy: np.ndarray) -> bool:
    return any(np.allclose(xy[-1], f(xy[:-1], axis=0), rtol=0.01) for f in (np.sum, np.mean))
