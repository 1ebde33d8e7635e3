"""Tables, source code and numbers for the page of a notebook."""

import html
import inspect
from collections.abc import Callable
from typing import Any

import pandas as pd
from IPython.display import HTML, Markdown, Pretty, display


def show(table: Any, formats: dict[str, str] | None = None, default: str = ",.2f") -> HTML:
    """A table, or what makes one, in which all text stays text. ``formats`` go by column."""
    frame = pd.DataFrame(table)
    if any(frame.index.names):
        frame = frame.reset_index()

    def cell(column: Any, value: Any) -> str:
        if pd.api.types.is_bool(value):
            return f"<td>{'yes' if value else 'no'}</td>"
        if isinstance(value, str):
            return f"<td>{html.escape(value)}</td>"
        if pd.isna(value):
            return f'<td class="{"number" * (column in numeric)}">–</td>'
        spec = (formats or {}).get(column, "," if pd.api.types.is_integer(value) else default)
        return f'<td class="number">{value:{spec}}</td>'

    numeric = frame.select_dtypes("number").columns
    head = "".join(
        f'<th class="{"number" * (c in numeric)}">{html.escape(str(c).replace("_", " "))}</th>'
        for c in frame.columns
    )
    rows = "".join(
        f"<tr>{''.join(map(cell, frame.columns, row))}</tr>"
        for row in frame.itertuples(index=False)
    )
    return HTML(
        '<div class="mtsp-table tex2jax_ignore mathjax_ignore" tabindex="0">'
        f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table></div>"
    )


def show_source(function: Callable) -> Markdown:
    """A function's source, read from the library as it is now."""
    return Markdown(f"```python\n{inspect.getsource(function)}```")


def quote(**values: Any) -> None:
    """Name values for the prose to quote with ``{glue:text}``, and list them for a live reader."""
    try:
        from myst_nb import glue
    except ImportError:  # outside the book's environment there is no prose to fill in
        pass
    else:
        for name, value in values.items():
            glue(name, Pretty(str(value)), display=False)  # as text, or %precision would round it
    texts = (f"{v:.6g}" if isinstance(v, float) else str(v) for v in values.values())
    listing = "; ".join(f"{name} = {text}" for name, text in zip(values, texts, strict=True))
    display(HTML(f"<small>Quoted in the text: {html.escape(listing)}</small>"))
