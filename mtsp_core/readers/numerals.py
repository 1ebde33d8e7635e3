"""Numbers as people type them, with either decimal mark and with or without grouping."""

import re
from collections.abc import Iterable

_TIDY = str.maketrans({"−": "-", "–": "-", "°": None, "\xa0": " ", "\u202f": " ", "’": "'"})
_PLAIN = re.compile(r"-?\d+(\.(\d{1,2}|\d{4,}))?")  # most cells, and quick to read
_FORMS = {
    mark: re.compile(
        rf"[+-]?((\d+|[1-9]\d{{0,2}}([{group} ']\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)"
        r"([eE][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that makes it a number."""
    text = cell.translate(_TIDY).strip().removeprefix("'")
    if _PLAIN.fullmatch(text):
        return {".": float(text)} if "." in text else dict.fromkeys(".,", float(text))
    return {
        mark: float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(text)
    }


def is_number(cell: str) -> bool:
    return bool(readings(cell))


def decimal_mark(cells: Iterable[str], comma_is_usual: bool) -> str | None:
    """The mark under which to read 1,234 or 1.234, going by the other cells; None if unclear."""
    written: set[str] = set()
    shown: set[str] = set()  # by a cell that has only one reading
    for cell in cells:
        for mark in ".,":
            if mark in cell and mark not in shown:
                written.add(mark)
                shown.update(found if len(found := readings(cell)) == 1 else ())
    if "," not in written:
        return "." if "," not in shown else None
    if "." not in written:
        return "," if "." not in shown and (shown or comma_is_usual) else None
    return None


def counts_up(cells: list[str]) -> bool:
    """Whether the cells are a running number, from 0 or from 1."""
    return any(cells == [str(k) for k in range(first, first + len(cells))] for first in (0, 1))
