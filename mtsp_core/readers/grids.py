"""The cells of a CSV, TSV or xlsx file, before any meaning is put on them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from ..instance import LARGEST_VALUE
from .numerals import decimal_mark, is_number, readings
from .source import MAX_BYTES, MAX_MATRIX_STOPS, MAX_STOPS, InstanceFileError, Source

MAX_CELLS = 2 * MAX_MATRIX_STOPS**2


class Line(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last that is filled."""
        return next(k for k in range(len(self.cells), 0, -1) if self.cells[k - 1])


class Grid(NamedTuple):
    lines: list[Line]  # blank ones are left out
    delimiter: str  # empty for a workbook


class Cells(NamedTuple):
    """Reads one file's cells as numbers."""

    source: Source
    delimiter: str
    decimal: str | None

    def mark(self, cells: list[str], small: bool = False) -> str | None:
        """The decimal mark. Numbers known to be ``small`` have no thousands to group."""
        return self.decimal or decimal_mark(cells, small or self.delimiter == ";")

    def number(self, line: Line, column: int, what: str, mark: str | None) -> float:
        cell = line.cell(column)
        if not cell:
            raise self.source.error(line.number, f"the {what} is missing")
        found = readings(cell)
        values = {found[mark]} if mark in found else set(() if self.decimal else found.values())
        if len(values) > 1:
            cause = f"the {what} {cell!r} has two readings; give decimal='.' or decimal=','"
            raise self.source.error(line.number, cause)
        if not values or not abs(value := values.pop()) < LARGEST_VALUE:
            raise self.source.error(line.number, f"the {what} {cell[:40]!r} is not a finite number")
        return value


def from_text(source: Source, text: str) -> Grid:
    source.check_size(text.count("\n") - 1, MAX_STOPS, "lines")
    if stated := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text = stated[1], text[stated.end() - 1 :]
    else:
        # Of equally good delimiters the first wins: a comma may well be a decimal mark.
        sample = [line[:2000] for line in islice(filter(str.strip, io.StringIO(text)), 100)]
        delimiter = max("\t;|, ", key=lambda d: _plausibility(sample, d))
    source.check_size(text.count(delimiter), MAX_CELLS, "cells")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    lines, number = [], 1
    try:
        for cells in reader:
            if any(stripped := [cell.strip() for cell in cells]):
                lines.append(Line(number, stripped))
            number = reader.line_num + 1
    except csv.Error as error:
        cause = f"a quotation mark is unmatched, or the file is cut off ({error})"
        raise source.error(number, cause) from None
    if len(lines) > 2 and not text.endswith("\n"):
        fewest = min(len(line.cells) for line in lines[-3:-1])
        if len(lines[-1].cells) < fewest and fewest > 3:
            raise source.error(lines[-1].number, "the last line is short; is the file cut off?")
    return Grid(lines, delimiter)


def _plausibility(sample: list[str], delimiter: str) -> float:
    """Lines that split into two numbers count most, and lines that split at all a little."""
    rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in sample]
    splits = sum(len(row) > 1 for row in rows)
    if delimiter == " ":
        return _numeric_rows(rows) * all(d not in sample[-1] for d in "\t;|,") if sample else 0
    return _numeric_rows(rows) + (1 if delimiter == "," else 2.5) * splits


def _numeric_rows(rows: list[list[str]]) -> int:
    return sum(sum(map(is_number, row)) >= 2 for row in rows)


def from_workbook(source: Source, data: bytes, sheet: str | None) -> Grid:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        source.check_size(unpacked, MAX_BYTES, "bytes, once unpacked,")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which are not read
            sheets = dict(_sheets(source, data))
    except InstanceFileError:
        raise
    except Exception as error:  # openpyxl has no one error for a damaged file
        raise source.error(None, f"not an xlsx workbook, or a cut-off one ({error})") from error
    if sheet is None:
        tables = [
            name
            for name, lines in sheets.items()
            if _numeric_rows([x.cells for x in lines[:100]]) > 1
        ]
        if len(tables) > 1:
            raise source.error(None, f"the sheets {tables} all hold numbers; choose with sheet=")
        sheet = tables[0] if tables else max(sheets, key=lambda name: len(sheets[name]), default="")
    if sheet not in sheets:
        raise source.error(None, f"there is no sheet {sheet!r}; choose from {list(sheets)}")
    source.unit = f"sheet {sheet!r}, row"
    return Grid(sheets[sheet], "")


def _sheets(source: Source, data: bytes) -> Iterator[tuple[str, list[Line]]]:
    import openpyxl

    # A formula that was never calculated has no value; its text then stands in.
    books = [openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=d) for d in (1, 0)]
    size = 0
    for values, formulas in zip(*(book.worksheets for book in books), strict=True):
        values.reset_dimensions()  # the size that a sheet claims may be wrong
        formulas.reset_dimensions()
        lines = []
        for number, pair in enumerate(zip(values.values, formulas.values, strict=True), 1):
            size += len(pair[0])
            source.check_size(size, MAX_CELLS, "cells")
            source.check_size(number, MAX_STOPS, "rows")
            if any(cells := [_text(f if v is None else v) for v, f in zip(*pair, strict=True)]):
                lines.append(Line(number, cells))
        yield values.title, lines


def _text(value: Any) -> str:
    return "" if value is None else str(value).strip()
