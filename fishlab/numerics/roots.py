"""Finding the peaks, jumps and zeros of a function of one number."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, minimize_scalar

Array = NDArray[np.float64]
Function = Callable[[float], float]

ROUNDING = 1e-15  # the relative error that a few operations on floats leave
NO_XTOL = 1e-300  # only a relative error counts, since a root may be as small as 1e-200
MOST_TRIES = 2000  # enough for halving alone to get from 1 down to such a root
PEAK_PRECISION = 1e-7  # of the interval: a top is flat, so rounding hides any more
HALVINGS = 70  # enough to close an interval down to two neighbouring floats
SHRUNK = 100  # a step that halving has cut by this factor was a slope, and no jump
DEEPEST = 4  # a dip cannot fall further between points than this times its last fall
FLAT = 4  # so many zero values in a row are an interval of zeros, and no accident
FADING = 0.05  # of a typical x: the most that a function may fade out over, near 0
WIDEST_FIT = 1e-3  # of x: any turn is close to a parabola within this distance


class Zero(NamedTuple):
    """A zero, with the sign of the function just below and just above it."""

    x: float
    below: int
    above: int


class FlatError(ValueError):
    """The function is zero all the way between the two arguments."""


def peak(f: Function, lo: float, hi: float) -> float:
    """Return where f is highest between lo and hi, by Brent's bounded search."""
    found = minimize_scalar(
        lambda s: -f(lo + float(s) * (hi - lo)),
        bounds=(0, 1),
        method="bounded",
        options={"xatol": PEAK_PRECISION},
    )
    return lo + float(found.x) * (hi - lo)


def root(f: Function, lo: float, hi: float, rtol: float = ROUNDING) -> float:
    """Return where f changes sign between lo and hi, even if by a jump."""
    return float(brentq(f, lo, hi, xtol=NO_XTOL, rtol=rtol, maxiter=MOST_TRIES))


def jump(f: Function, lo: float, hi: float, trend: float = 0) -> list[float]:
    """Return the floats either side of a jump in f, or [] if f is continuous there.

    Halve the interval again and again, keeping the half in which f strays further
    from a slope of `trend`. A jump keeps its size, and anything smooth shrinks away.
    """
    left, right = f(lo), f(hi)
    size = abs(right - left - trend * (hi - lo))
    for _ in range(HALVINGS):
        middle = (lo + hi) / 2
        if not lo < middle < hi:
            break
        value, expected = f(middle), trend * (middle - lo)
        if abs(value - left - expected) > abs(right - value - expected):
            hi, right = middle, value
        else:
            lo, left = middle, value
        if abs(right - left - trend * (hi - lo)) <= size / SHRUNK:
            return []
    return [lo, hi]


def zeros(
    f: Function, xs: Array, ys: Array, noise: Array, rtol: float = ROUNDING
) -> tuple[int, list[Zero]]:
    """Return the first sign of f, and its zeros, given its values on a positive grid.

    A value within `noise` of zero has no sign, and is set aside. Among the rest,
    each change of sign brackets a zero. That is not enough: between two grid points
    f may touch zero, or cross it and come back. So every dip is searched as well.
    """
    clear = np.abs(ys) > noise
    _refuse_flat(xs, clear)
    exact, end = xs[~clear], float(xs[-1])
    xs, ys, noise = xs[clear], ys[clear], noise[clear]
    signs = np.sign(ys).astype(int).tolist()
    crosses = (ys[:-1] > 0) != (ys[1:] > 0)

    found = [
        Zero(root(f, xs[i], xs[i + 1], rtol), signs[i], signs[i + 1])
        for i in np.flatnonzero(crosses)
    ]
    for i in _dips(np.abs(ys), crosses):
        lo, hi, sign = float(xs[i - 1]), float(xs[i + 1]), signs[i]
        within = _search_dip(f, lo, hi, sign, float(noise[i]), rtol)
        # A corner is too sharp for that search, but the grid may hold it exactly.
        corners = [Zero(float(x), sign, sign) for x in exact if lo < x < hi]
        found += within or corners[:1]
    if not clear[-1]:  # a zero at the very end can be judged only from below
        found.append(Zero(end, signs[-1], -signs[-1]))
    return signs[0], sorted(found)


def _refuse_flat(xs: Array, clear: NDArray[np.bool_]) -> None:
    """Raise FlatError if a run of grid points has no clear sign."""
    places = np.flatnonzero(clear)
    unclear_between = np.diff(places, prepend=-1, append=len(xs)) - 1
    edges = xs[np.concatenate([[0], places, [-1]])]
    for i in np.flatnonzero(unclear_between >= FLAT):
        # Rounding hides the sign of a function that fades away towards x = 0.
        fades = i == 0 and places.size and edges[1] <= FADING * np.median(xs)
        if not fades:
            raise FlatError(float(edges[i]), float(edges[i + 1]))


def _dips(sizes: Array, crosses: NDArray[np.bool_]) -> NDArray[np.intp]:
    """Return where |f| is lower than on either side, and f might reach zero."""
    before, here, after = sizes[:-2], sizes[1:-1], sizes[2:]
    lowest = (here <= before) & (here < after) & ~crosses[:-1] & ~crosses[1:]
    deep = here < DEEPEST * (np.maximum(before, after) - here)
    return np.flatnonzero(lowest & deep) + 1


def _search_dip(
    f: Function, lo: float, hi: float, sign: int, noise: float, rtol: float
) -> list[Zero]:
    """Return the zeros of f, which has this sign at lo and hi and one turn between."""
    x = peak(lambda x: -sign * f(x), lo, hi)
    gap = sign * f(x)
    if gap < -noise:
        return [
            Zero(root(f, lo, x, rtol), sign, -sign),
            Zero(root(f, x, hi, rtol), -sign, sign),
        ]
    if gap > noise:
        return []
    # A turn is too flat to place by height alone, so fit a parabola across it.
    step = x * min(noise ** (1 / 3), WIDEST_FIT)
    left, right = sign * f(x - step), sign * f(x + step)
    if (bend := left - 2 * gap + right) > 0:
        vertex = x + step * (left - right) / (2 * bend)
        x = vertex if lo < vertex < hi and abs(f(vertex)) <= noise else x
    return [Zero(x, sign, sign)]
