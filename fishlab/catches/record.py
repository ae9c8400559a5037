"""A fishery's yearly record of catch and abundance, and how to read one."""

import contextlib
import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ..display.typeset import Cells, Tabular
from ..inputs import validate
from ..inputs.tables import Row, listed
from ..inputs.validate import Array
from .across import turn, years_across
from .joining import Series, join
from .layout import Layout, keep, lay_out, no_header, year_header
from .numerals import code
from .sources import load
from .yearly import Rules, by_year, choose_columns

Pair = tuple[Any, Any]  # an option for each of two sources
CHOICES = {
    "repeated": ["sum", "first", "last"],
    "missing_catch": ["zero", "interpolate"],
    "zero_index": ["missing"],
    "decimal": [".", ","],
}
ADVICE = re.compile(
    r'\b(year|columns|lines|decimal|separator)=(\(.*?\)|\[.*?]|".*?"|\'.*?\')'
)


@dataclass(frozen=True, eq=False, repr=False)
class Catches(Tabular):
    """One stock's record, as :func:`read_catches` returns it.

    Attributes
    ----------
    year
        Consecutive years.
    catch
        The catch of each year.
    index
        An index of abundance, such as catch per unit effort. NaN where missing.
    """

    year: NDArray[np.int64]
    catch: Array
    index: Array

    def cells(self) -> Cells:
        index = ["" if math.isnan(value) else value for value in self.index]
        rows = [list(row) for row in zip(self.year, self.catch, index, strict=True)]
        if len(rows) > 10:
            rows[4:-3] = [["..."] * 3]
        return ["year", "catch", "index"], rows


def read_catches(
    source: Any,
    index_source: Any = None,
    *,
    year: str | Pair | None = None,
    catch: str | None = None,
    index: str | Literal[False] | None = None,
    effort: str | None = None,
    columns: Sequence[str] | Pair | None = None,
    where: Mapping[str, object] | None = None,
    years: tuple[int, int] | None = None,
    lines: tuple[int, int] | Pair | None = None,
    repeated: Literal["sum", "first", "last"] | None = None,
    missing: float | str | Collection[float | str] = (),
    missing_catch: Literal["zero", "interpolate"] | None = None,
    zero_index: Literal["missing"] | None = None,
    decimal: Literal[".", ","] | Pair | None = None,
    encoding: str | Pair | None = None,
    separator: str | Pair | None = None,
    sheet: str | Pair | None = None,
) -> Catches:
    """Read yearly catches and an index of abundance.

    Most files need no option. Where a file can be read in two ways, the error names
    the place and the option that settles it.

    Parameters
    ----------
    source
        The path or web address of a text table or .xlsx file of up to 5 MB, a
        DataFrame, or a dictionary of columns.
    index_source
        A second source, if the index is kept apart from the catch.
    year, catch, index, effort
        The heading of that column. Without an index, catch divided by effort serves
        as one. ``index=False`` reads the catches alone.
    columns
        A name for every column, in order, for a file with no header.
    where
        The rows to keep, such as ``{"stock": "cod"}``.
    years, lines
        The first and last year, or line of the file, to keep.
    repeated
        For a year with several rows: "sum" adds catches and efforts and averages the
        index, and "first" or "last" keeps that row.
    missing
        Codes for a missing value, besides a blank, NA and -999.
    missing_catch
        Take a missing catch as "zero", or "interpolate" between its neighbours.
    zero_index
        Take an index of zero as "missing".
    decimal
        The decimal mark.
    encoding, separator, sheet
        How the file was saved. With two sources, these and ``year``, ``columns``,
        ``lines`` and ``decimal`` may be a pair: one for each, or None.

    Returns
    -------
    Catches
        With the arrays ``year``, ``catch`` and ``index``.

    Examples
    --------
    >>> import fishlab as fl
    >>> fl.read_catches({"Yr": [2001, 2002], "Landings": [60, 90], "Effort": [4, None]})
    year  catch  index
    2001  60     15
    2002  90
    """
    _check(repeated=repeated, missing_catch=missing_catch, zero_index=zero_index)
    _check(catch=catch, index=index or None, effort=effort)
    if index is not None and effort is not None:
        raise ValueError("Give index or effort, not both.")
    where = validate.instance("where", where or {}, dict, 'like {"stock": "cod"}')
    given = missing if isinstance(missing, list | tuple | set) else [missing]
    rules = Rules(_span("years", years), repeated, [code(str(one)) for one in given])
    files = _for_each(
        [source] if index_source is None else [source, index_source],
        year=year,
        columns=columns,
        lines=lines,
        decimal=decimal,
        encoding=encoding,
        separator=separator,
        sheet=sheet,
    )

    layouts = []
    for place, file in enumerate(files):
        with _advising_on(files, place):
            unnamed = "value" if place else "catch"
            layouts.append(
                _open(file, where, (catch, index, effort), unnamed, repeated)
            )
    for heading in where:
        if not any(heading in layout.where for layout in layouts):
            raise ValueError(
                f"where names the column {heading!r}, but the columns are "
                f"{listed(layouts[0].header.cells)}."
            )

    found: dict[str, Series] = {}
    for place, roles in enumerate(choose_columns(layouts, catch, index, effort)):
        with _advising_on(files, place):
            found |= by_year(layouts[place], roles, rules, files[place]["decimal"])
    return Catches(*join(found, layouts[0].table.name, missing_catch, zero_index))


def _check(**options: object) -> None:
    """Check options that are one of a few words, or else a heading."""
    for name, value in options.items():
        if value is not None and name in CHOICES:
            validate.one_of(name, value, CHOICES[name])
        elif value is not None:
            validate.instance(name, value, str, "a column's heading, in quotes")


def _span(name: str, ends: object) -> tuple[float, float]:
    if ends is None:
        return -math.inf, math.inf
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        fault = ValueError if isinstance(ends, list | tuple) else TypeError
        raise fault(f"{name} must be a pair, (first, last), not {ends!r}.")
    first, last = (validate.whole_number(f"Each of {name}", end) for end in ends)
    return first, last


def _for_each(sources: list[Any], **options: Any) -> list[dict[str, Any]]:
    """Return the options of each source: those given once, and its half of a pair."""
    files = [{"source": source, **options} for source in sources]
    for name, value in options.items():
        if not isinstance(value, list | tuple):
            continue
        if name in ("lines", "columns") and all(map(np.isscalar, value)):
            continue
        if len(value) != len(sources):
            kind = "name" if name in ("sheet", "year") else "value"
            raise ValueError(f"{name} must be one {kind}, or a {kind} for each source.")
        for file, own in zip(files, value, strict=True):
            file[name] = own
    return files


@contextlib.contextmanager
def _advising_on(files: list[dict[str, Any]], place: int) -> Iterator[None]:
    """Reword advice about one of two files, so that it leaves the other alone."""

    def paired(option: re.Match[str]) -> str:
        values = [repr(file[option[1]]) for file in files]
        values[place] = option[2]
        return f"{option[1]}=({', '.join(values)})"

    try:
        yield
    except ValueError as error:
        if len(files) > 1:
            error.args = (ADVICE.sub(paired, str(error)),)
        raise


def _open(
    file: dict[str, Any],
    where: Mapping[str, object],
    headings: Collection[object],
    unnamed: str,
    repeated: str | None,
) -> Layout:
    """Return one source's header and the rows that were asked for."""
    source, year, columns = file["source"], file["year"], file["columns"]
    _check(year=year, decimal=file["decimal"])
    source = vars(source) if isinstance(source, Catches) else source
    saved = {name: file[name] for name in ("encoding", "separator", "sheet")}
    table = load(source, year, **saved)
    first, last = _span("lines", file["lines"])
    table = table._replace(rows=[r for r in table.rows if first <= r.line <= last])
    if not table.rows:
        raise ValueError(f"{table.name} has nothing within lines={file['lines']}.")
    if not isinstance(columns, list | tuple | None):
        raise TypeError('columns must be a list, such as ["year", "catch", "index"].')

    header = Row(0, list(map(str, columns))) if columns else year_header(table, year)
    if header:
        layout = lay_out(table, header, year)
        keep(layout, where)
        return layout
    if header := next(filter(years_across, table.rows[:300]), None):
        return turn(table, header, where, headings, unnamed, repeated)
    raise ValueError(no_header(table, year))
