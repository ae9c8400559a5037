"""Comparing harvest rules on one stock."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import SupportsIndex, overload

import numpy as np

from .display.typeset import Cells, Record, Table
from .fishery import Fishery
from .growth import Growth
from .harvest import Harvest
from .inputs import validate
from .numerics import roots
from .simulation import MAX_YEARS, MIN_YEARS, Run, simulate

RECOVERED = 0.95  # of the stock that there would have been without the shock
SAME = 1e-9  # stocks, or times, that differ by less than this share are the same
EVEN = 1e-7  # a smaller variation in the catch is only the solver's error
LAP_POINTS = 20_000  # in one period, which leave the variation good to four figures


@dataclass(frozen=True, repr=False)
class Strategy(Record):
    """How one rule performs. `compare` defines each attribute."""

    name: str
    mean_catch: float
    variation: float
    lowest_stock: float
    persists: bool
    recovery_years: float | None
    fishery: Fishery = field(repr=False)
    run: Run = field(repr=False, compare=False)
    shock_run: Run = field(repr=False, compare=False)


class Comparison(Table[Strategy]):
    """What `compare` returns: a list of `Strategy`, which also looks up a name."""

    @overload
    def __getitem__(self, key: SupportsIndex | str) -> Strategy: ...

    @overload
    def __getitem__(self, key: slice) -> list[Strategy]: ...

    def __getitem__(
        self, key: SupportsIndex | str | slice
    ) -> Strategy | list[Strategy]:
        if not isinstance(key, str):
            return super().__getitem__(key)
        names = [strategy.name for strategy in self]
        return self[names.index(validate.one_of("The name", key, names))]

    def cells(self) -> Cells:
        headings, rows = super().cells()
        for row, strategy in zip(rows, self, strict=True):
            years = strategy.recovery_years
            row[1:] = [
                float(f"{strategy.mean_catch:.4g}"),
                round(strategy.variation, 2),
                float(f"{strategy.lowest_stock:.4g}"),
                "yes" if strategy.persists else "no",
                "never" if years is None else float(f"{years:.3g}"),
            ]
        return headings, rows


def compare(
    growth: Growth,
    rules: Mapping[str, Harvest],
    n0: float | None = None,
    years: float = 50,
    shock: float = 0.5,
) -> Comparison:
    """Try several harvest rules on one stock.

    Each is judged on its *long run*: the equilibrium or cycle that the stock
    approaches from n0, however long that takes.

    Parameters
    ----------
    growth : growth law
        The stock.
    rules : dict
        A name for each rule, such as ``{"quota": fl.Quota(1400)}``.
    n0 : float, optional
        The starting stock. The default is K, the unfished stock.
    years : float
        The length of the two runs kept for pictures. The table does not depend on it.
    shock : float
        The share of the stock lost in one blow, from 0 to 1.

    Returns
    -------
    list of Strategy
        It shows as a table, and ``result["quota"]`` picks a row. Each row has:

        ``name``, ``fishery``
            The rule's name, and the fishery that it makes.
        ``mean_catch``
            The catch per year in the long run, averaged over a period.
        ``variation``
            The standard deviation of the catch per year, moment by moment through a
            period, divided by its mean. It is 0 for an even catch, and 1 for fishing
            evenly half the time.
        ``lowest_stock``
            The least that the stock falls to in the long run.
        ``persists``
            Whether the long-run stock is above zero. If not, the three figures above
            are 0.
        ``recovery_years``
            The shock strikes the long-run stock at the start of a period, and fishing
            goes on. This is the time until the stock first reaches 95% of what it
            would have been. It is None if the stock instead dies out or settles
            somewhere lower.
        ``run``, ``shock_run``
            The run from n0, and the run from just after the shock.

    Examples
    --------
    >>> import fishlab as fl
    >>> rules = {"quota": fl.Quota(1500), "effort": fl.Effort(0.3)}
    >>> fl.compare(fl.Logistic(r=0.8, K=8000), rules)
    name    mean_catch  variation  lowest_stock  persists  recovery_years
    quota   1500        0          5000          yes       never
    effort  1500        0          5000          yes       5.89
    """
    if not isinstance(rules, Mapping) or not rules:
        raise TypeError(
            'rules must give each rule a name, as in {"quota": fl.Quota(1400)}, '
            f"not {validate.describe(rules)}."
        )
    shock = validate.number(
        "shock, the share of the stock that is lost,", shock, at_least=0, at_most=1
    )
    for name, rule in rules.items():
        example = "a harvest rule such as fl.Quota(1400)"
        validate.instance(f"The rule named {name!r}", rule, Harvest, example)
    fisheries = {str(name): Fishery(growth, rule) for name, rule in rules.items()}
    n0 = growth.stock_scale if n0 is None else n0
    return Comparison(_judge(*item, n0, years, shock) for item in fisheries.items())


def _judge(
    name: str, fishery: Fishery, n0: float, years: float, shock: float
) -> Strategy:
    run = fishery.simulate(n0, years)
    # One-off steps are soon over, and only the last of them shapes the long run.
    time, rule = fishery.rule.settled()
    lasting = Fishery(fishery.growth, rule) if fishery.period is None else fishery
    if not lasting.steady:
        lasting.need_period("long run to compare")
    period = lasting.period or 1
    n = float(run.stock[0])
    if time:
        n = fishery.simulate(n, math.ceil(time / period) * period).final_stock

    if lasting.steady:
        levels = [(e.stock, e.catch, e.stability) for e in lasting.equilibria()]
    else:
        levels = [(c.start, c.mean_catch, c.stability) for c in lasting.cycles()]
    stocks = [stock for stock, _, _ in levels]
    start = _destination(lasting, stocks, n)
    shock_run = lasting.simulate((1 - shock) * start, years)
    if start == 0:
        return Strategy(name, 0.0, 0.0, 0.0, False, None, fishery, run, shock_run)

    mean, variation, lowest = levels[stocks.index(start)][1], 0.0, start
    if not lasting.steady:
        lap = simulate(lasting.model(), start, period, None, LAP_POINTS)
        lowest = float(lap.stock.min())
        spread = math.sqrt(np.trapezoid((lap.catch - mean) ** 2, lap.time) / period)
        variation = spread / mean if spread > EVEN * mean > 0 else 0.0
    returns = _destination(lasting, stocks, (1 - shock) * start) == start
    recovery = _recovery(lasting, start, (1 - shock) * start) if returns else None
    return Strategy(
        name, mean, variation, lowest, True, recovery, fishery, run, shock_run
    )


def _destination(fishery: Fishery, levels: list[float], n: float) -> float:
    """Return the level that a stock approaches: the next in the way it is heading."""
    for level in levels:
        if math.isclose(n, level, rel_tol=SAME):
            return level
    rise = fishery.change(n) if fishery.steady else fishery.period_map(n) - n
    if rise <= 0:
        return max((level for level in levels if level < n), default=0.0)
    if not levels or n > levels[-1]:
        raise ValueError(
            "The stock grows without limit, so it has no long run. Use a growth law "
            "that turns negative in a large stock."
        )
    return min(level for level in levels if level > n)


def _recovery(fishery: Fishery, start: float, shocked: float) -> float:
    """Return when a shocked stock first nears the path from start, which it will."""
    if shocked >= RECOVERED * start:
        return 0.0

    def gap(t: float) -> float:
        hit, spared = (fishery.simulate(n, t, times=[]) for n in (shocked, start))
        return hit.final_stock - RECOVERED * spared.final_stock

    years = 10.0
    while gap(years) < 0 and years < MAX_YEARS:
        years = min(4 * years, MAX_YEARS)
    # The gap can close and open again with the seasons, so look for the first time.
    hit = simulate(fishery.model(), shocked, years, None, points=1000)
    spared = fishery.simulate(start, years, times=hit.time)
    closed = np.flatnonzero(hit.stock >= RECOVERED * spared.stock)
    if not closed.size:
        raise ValueError(
            f"Recovery takes more than {MAX_YEARS:,} years. Check the size of r."
        )
    lo, hi = max(hit.time[closed[0] - 1], MIN_YEARS), hit.time[closed[0]]
    return float(hi) if gap(lo) * gap(hi) > 0 else roots.root(gap, lo, hi, rtol=SAME)
