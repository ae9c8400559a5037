"""Equilibria: the stocks at which a steady fishery's catch equals its growth."""

import math
from dataclasses import dataclass

import numpy as np

from .display.typeset import Record, Table
from .inputs.validate import Array
from .numerics import black_box, roots
from .numerics.model import TRACE, Model
from .numerics.roots import ROUNDING

# Stocks, as shares of K.
TINY = np.logspace(-200, -20, 19)  # searched too, since a small quota holds one there
LOWEST_ROUGH = 0.99e-10  # a formula such as 1 - exp(-n) is all rounding below this
SMALL = (1e-6, 1e-8, 1e-10)  # where the behaviour towards zero is judged
CLOSE_BY = 0.03 / 1.5 ** np.arange(20)  # distances at which a zero may have neighbours

BALANCED = 1e-9  # growth and catch agree this well at an equilibrium, bar a switch
FADES = 1e70  # a change per fish that is less than this in the last fish is no quota
ALIKE = 0.01  # two rates per fish in small stocks count as equal within this share
CLIMBS = 1e-3  # a rate per fish that gains less than this share has levelled off
RUN = 1e-3  # of the stock: a slope spans this at least, so that a jump is not steep
STEEPEST = 100  # three close zeros make a cubic, taken to be no steeper than this


@dataclass(frozen=True, repr=False)
class Equilibrium(Record):
    """A stock that does not change.

    Attributes
    ----------
    stock : float
        Its size.
    catch : float
        The catch per year there, which equals the growth.
    stability : {"stable", "unstable", "semistable"}
        Whether nearby stocks approach it from both sides, neither or one.
    """

    stock: float
    catch: float
    stability: str


def equilibria(model: Model) -> Table[Equilibrium]:
    """Find the zeros of the change per fish, which has no zero forced on it at 0."""
    (year,), growth = model.lap, model.growth
    stocks = search_grid(model, tiny=True)
    if breaks := [n for n in model.breaks if stocks[0] < n < stocks[-1]]:
        stocks = np.union1d(stocks, breaks)

    def change_per_fish(n: float) -> float:
        return model.change(year, 0, float(n)) / n

    def equilibrium(n: float, stability: str) -> Equilibrium:
        if not n:
            return Equilibrium(0.0, 0.0, stability)
        # Trust the rule's catch, which is free of rounding, except where it jumps.
        g = growth(n)
        Y = year.catch(0, n, g)
        if abs(Y - g) > BALANCED * max(Y, n):
            low, high = sorted(year.catch(0, side, g) for side in black_box.sides([n]))
            Y = min(max(g, low), high)
        return Equilibrium(n, Y, stability)

    G = growth(stocks)
    Y = year.catches(0, stocks, G)
    # Rounding in G itself, and in the N/K that it is computed from.
    share = np.minimum(stocks / model.scale, 1)
    i = np.count_nonzero(share < 1) - 1
    slope = abs(G[i] - G[i - 1]) / max(stocks[i] - stocks[i - 1], RUN * stocks[i])
    noise = ROUNDING * ((np.abs(G) + Y) / stocks + share * slope)
    listed = states(model, change_per_fish, stocks, (G - Y) / stocks, noise)
    return Table(
        (equilibrium(n, stability) for n, stability in listed),
        "No equilibrium: there is no stock at which the catch equals the growth.",
    )


def search_grid(model: Model, *, tiny: bool) -> Array:
    """Return the stocks at which to look, with the tiny ones if they can be trusted."""
    stocks = model.grid()
    if tiny and (not model.black_box or _holds_when_tiny(model)):
        return np.append(model.scale * TINY, stocks)
    return stocks[stocks > LOWEST_ROUGH * model.scale] if model.black_box else stocks


def _holds_when_tiny(model: Model) -> bool:
    def rate(x: float) -> float:
        n = model.scale * math.exp(x)
        return model.change(model.lap[0], 0, n) / n

    try:
        with np.errstate(all="ignore"):
            finite = math.isfinite(rate(math.log(TINY[0])))
    except (TypeError, ValueError):
        return False
    return finite and black_box.rounding_floor(rate) == -math.inf


def survives_any_effort(model: Model) -> bool:
    """Say whether growth per fish climbs like ln(K/N) as the stock vanishes.

    If so, no effort can empty the sea: it holds the stock near K exp(-f/r).
    """
    a, b, c = (model.growth(x * model.scale) / (x * model.scale) for x in SMALL)
    return bool(b - a > CLIMBS * abs(b) and math.isclose(c - b, b - a, rel_tol=ALIKE))


def _trace_catches(model: Model, share: float) -> list[float]:
    """Return the catch per fish from a small stock, at many times of the period."""
    n = share * model.scale
    g = model.growth(n)
    return [
        part.catch(part.phase + when * part.length, n, g) / n
        for part in model.lap
        for when in (0.1, 0.3, 0.5, 0.7, 0.9)
    ]


def _rests_at_zero(model: Model) -> bool:
    """Say whether the change fades to nothing as the stock does."""
    n, catches = TRACE * model.scale, _trace_catches(model, TRACE)
    if all(part.quota for part in model.lap) and any(catches):  # however small it is
        return False
    growth = model.growth(n) / n
    return all(abs(growth - catch) < FADES for catch in catches)


def states(
    model: Model,
    rise: roots.Function,
    stocks: Array,
    rises: Array,
    noise: Array,
    rtol: float = ROUNDING,
) -> list[tuple[float, str]]:
    """Return each stock that neither rises nor falls, with its stability.

    `rises` holds the values of `rise` at the stocks, each known to within its `noise`.
    """
    try:
        first_sign, zeros = roots.zeros(rise, stocks, rises, noise, rtol)
        if model.black_box:
            finer = _look_closer(model, rise, zeros, stocks, rises, noise)
            zeros = max(zeros, roots.zeros(rise, *finer, rtol)[1], key=len)
    except roots.FlatError as flat:
        lo, hi = (round(x / model.scale, 2) * model.scale for x in flat.args)
        what = "an equilibrium" if model.steady else "the start of a cycle"
        raise ValueError(
            f"Every stock from about {lo:g} to {hi:g} is {what}, so they cannot be "
            "listed. Change the model so that catch and growth differ there."
        ) from None
    names = {(1, -1): "stable", (-1, 1): "unstable"}
    found = [(z.x, names.get((z.below, z.above), "semistable")) for z in zeros]
    if not _rests_at_zero(model):
        return found
    if first_sign > 0:
        return [(0.0, "unstable"), *found]
    if survives_any_effort(model):
        higher, lower = (max(_trace_catches(model, share)) for share in SMALL[1:])
        if lower < (1 + ALIKE) * higher:  # effort, so a stable stock is below the grid
            return [(0.0, "unstable"), (0.0, "stable"), *found]
    return [(0.0, "stable"), *found]


def _look_closer(
    model: Model,
    rise: roots.Function,
    zeros: list[roots.Zero],
    stocks: Array,
    rises: Array,
    noise: Array,
) -> tuple[Array, Array, Array]:
    """Add points ever closer to each crossing, since three can share one grid step."""
    # The terms of a formula may cancel, so allow for rounding in the largest rise.
    low = stocks <= model.scale
    largest = np.abs(rises * stocks)[low].max()
    extra = []
    for zero in (z for z in zeros if z.below != z.above):
        blur = max(np.interp(zero.x, stocks, noise), 10 * ROUNDING * largest / zero.x)
        distances = max(zero.x, model.scale) * CLOSE_BY[blur / STEEPEST < CLOSE_BY**3]
        for n in np.append(zero.x - distances, zero.x + distances).tolist():
            if zero.x / 2 < n < stocks[-1] and abs(value := rise(n)) > blur:
                extra.append((n, value, blur))
    rows = np.vstack([np.column_stack([stocks, rises, noise]), *extra])
    stocks, rises, noise = rows[np.unique(rows[:, 0], return_index=True)[1]].T
    return stocks, rises, noise
