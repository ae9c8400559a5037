"""How models and results show themselves: as equations, tables and plain text."""

import dataclasses
import html
import math
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np

Item = TypeVar("Item")
Cells = tuple[list[str], list[list[object]]]


def plain(value: object) -> str:
    """Write a value as text, with numbers rounded to six significant figures.

    Later digits differ between computers, and would only distract.
    """
    if isinstance(value, float):
        rounded = float(f"{value:.6g}") + 0.0  # adding zero turns -0 into 0
        return f"{rounded:.0f}" if 1e6 <= abs(rounded) < 1e10 else f"{rounded:.6g}"
    if isinstance(value, np.ndarray):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        if len(value) > 12:
            value = [*value[:3], "...", *value[-3:]]
        return "[" + ", ".join(plain(item) for item in value) + "]"
    if callable(value) and hasattr(value, "__name__"):
        return str(value.__name__)
    return str(value)


def latex(value: float) -> str:
    """Write a number for use inside an equation."""
    if math.isinf(value):
        return r"\infty"
    digits, _, power = plain(float(value)).partition("e")
    return rf"{digits} \times 10^{{{int(power)}}}" if power else digits


class Tabular:
    """Shows itself as the table of its `cells`, in text or HTML. Cells stay text."""

    def cells(self) -> Cells:
        """Return the headings and the rows."""
        raise NotImplementedError

    def __repr__(self) -> str:
        headings, rows = self.cells()
        lines = [headings, *([plain(cell) for cell in row] for row in rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.ljust, x, widths)).rstrip() for x in lines)

    def _repr_html_(self) -> str:
        headings, rows = self.cells()
        head = "".join(f'<th scope="col">{html.escape(h)}</th>' for h in headings)
        body = "".join(
            "<tr>" + "".join(f"<td>{html.escape(plain(c))}</td>" for c in row) + "</tr>"
            for row in rows
        )
        # Jupyter and the book both style "dataframe"; the other classes keep MathJax
        # from reading a pair of dollar signs as a formula.
        return (
            '<table class="dataframe fishlab-table tex2jax_ignore mathjax_ignore">'
            f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
        )


class Rounded:
    """Gives a dataclass, declared with ``repr=False``, a rounded ``repr``."""

    def shown(self: Any) -> dict[str, object]:
        """Return what is shown, by name."""
        fields = dataclasses.fields(self)
        return {f.name: getattr(self, f.name) for f in fields if f.repr}

    def __repr__(self) -> str:
        parts = (
            f"{name}={repr(value) if isinstance(value, str) else plain(value)}"
            for name, value in self.shown().items()
        )
        return f"{type(self).__name__}({', '.join(parts)})"


class Record(Rounded, Tabular):
    """A result that a notebook shows as a table of one row."""

    def cells(self) -> Cells:
        shown = self.shown()
        return list(shown), [list(shown.values())]


class Equation(Rounded):
    """A model that a notebook shows as its equation."""

    def equation(self) -> str:
        """Return the equation in LaTeX."""
        raise NotImplementedError

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.equation()}$"


class Table(Tabular, list[Item]):
    """A list of records that shows as a table, or as a sentence when it is empty."""

    def __init__(self, records: Iterable[Item] = (), empty: str = "None.") -> None:
        super().__init__(records)
        self._empty = empty

    def cells(self: Any) -> Cells:
        return list(self[0].shown()), [list(row.shown().values()) for row in self]

    def __repr__(self) -> str:
        return super().__repr__() if self else self._empty

    def _repr_html_(self) -> str:
        return super()._repr_html_() if self else f"<p>{html.escape(self._empty)}</p>"
