"""The period map: where one lap of a periodic catch takes a stock."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .model import Catch, Model, Stretch
from .roots import Array
from .solver.ode import integrate
from .solver.path import HIGHEST, LOWEST, Path

TOLERANCE = 1e-12  # fine enough to tell apart two cycles that are about to meet
NUDGE = 1e-6  # the relative step by which the slope of dN/dt is measured

# Many starts are solved as one system, to errors that leave each good to 1e-7.
SEVERAL = 6  # fewer starts than this are quicker one at a time
STOCK_RTOL, STOCK_ATOL = 1e-10, 1e-11  # the second as a share of the start's size
LOG_RTOL, LOG_ATOL = 1e-13, 5e-9
UNSURE = 1e-3  # an end below this share of that size has too few good figures
STEPS_PER_WAVE = 3000  # a system that needs more is quicker one start at a time


def lap(
    model: Model,
    start: float,
    tolerance: float = TOLERANCE,
    *,
    backwards: bool = False,
    slope: bool = False,
) -> Path:
    """Follow one period. With `slope`, total up d(dN/dt)/dN in place of the catch."""
    parts, growth = model.lap, model.growth
    if backwards:
        model = replace(model, growth=lambda n: -growth(n), inflow=0.0)
        parts = [_reversed(part) for part in parts[::-1]]
    path = Path(model, start, tolerance)
    for part in parts:
        if backwards:  # the catch is now put back into the sea
            n = model.scale * math.exp(max(path.x, LOWEST))
            flow = max(-part.catch(share * part.length, n, 0) for share in (0.3, 0.8))
            path.lift(flow, part.length)
        tally = _slope(model, part.catch) if slope else None
        path.cross(part, np.array([0, part.length]), tally)
    return path


def _reversed(part: Stretch) -> Stretch:
    """Return the stretch played backwards, so that its catch goes into the sea."""
    end = part.phase + part.length
    return part._replace(
        phase=0.0, catch=lambda s, n, g: -part.catch(end - s, n, -g), quota=None
    )


def _slope(model: Model, catch: Catch) -> Catch:
    """Return d(dN/dt)/dN by a central difference. Over a lap it totals ln M'(N)."""

    def slope(t: float, n: float, g: float) -> Any:
        low, high = n * (1 - NUDGE), n * (1 + NUDGE)
        g_low, g_high = model.growth(low), model.growth(high)
        rise = g_high - g_low - (catch(t, high, g_high) - catch(t, low, g_low))
        return rise / (high - low)

    return slope


def log_ends(model: Model, starts: Array) -> Array:
    """Return ln(N/K) one period after each start.

    Most of a solver's time goes on calling Python, so the starts are solved as one
    system where that is safe. Any that it leaves as NaN are then followed alone.
    """
    ends, alive = np.full(len(starts), math.nan), starts > 0
    rough = model.black_box_catch or (model.black_box and model.breaks)
    if len(starts) >= SEVERAL and not rough and model.growth(0.0) == 0:
        quotas = all(part.quota for part in model.lap)
        # A black box may fail at a trial step, far from where any path goes.
        with contextlib.suppress(ValueError):
            ends[alive] = (_by_stock if quotas else _by_logarithm)(model, starts[alive])
    for i in np.flatnonzero(np.isnan(ends)):
        ends[i] = lap(model, float(starts[i])).x
    return ends


def _by_logarithm(model: Model, starts: Array) -> Array:
    """Follow x = ln(N/K) for every start at once."""

    def change(x: Array, s: float, part: Stretch) -> Any:
        # A law may hold powers of n, so keep even a trial step far from overflow.
        n = model.scale * np.exp(np.minimum(np.maximum(x, LOWEST), HIGHEST / 4))
        g = model.growth(n)
        return (g - part.catches(part.phase + s, n, g)) / n

    return _together(model, change, np.log(starts / model.scale), LOG_RTOL, LOG_ATOL)


def _by_stock(model: Model, starts: Array) -> Array:
    """Follow N itself, as a quota takes some stocks through zero and ln N cannot."""
    K = model.scale
    most = max(
        part.catch(part.phase + share * min(part.length, part.wave), K, 0)
        for part in model.lap
        for share in (0.25, 0.5, 0.75)
    )
    if not most:
        return _by_logarithm(model, starts)
    sizes = np.maximum(starts, min(most * (model.period or 1), K))
    floor = 0.0 if model.black_box else -K  # a black box need not hold below zero

    def change(n: Array, s: float, part: Stretch) -> Any:
        return model.growth(np.maximum(n, floor)) - part.catch(part.phase + s, K, 0)

    ends = _together(model, change, starts, STOCK_RTOL, STOCK_ATOL * sizes)
    least = UNSURE * sizes
    xs = np.log(np.where(ends >= least, ends, math.nan) / K)
    return np.where(ends <= -least, -math.inf, xs)


def _together(
    model: Model, change: Callable[..., Any], y: Array, rtol: float, atol: Any
) -> Array:
    """Take separate equations through one period, or return NaN if that fails."""
    for part in model.lap:
        found = integrate(
            change,
            y,
            np.array([0, part.length]),
            args=(part,),
            rtol=rtol,
            atol=atol,
            hmax=part.longest_step,
            mxstep=int(STEPS_PER_WAVE * (1 + part.length / part.wave)),
            ml=0,  # each depends only on itself, so the Jacobian is a diagonal
            mu=0,
        )
        if found is None:
            return np.full(len(y), math.nan)
        y = found[-1]
    return y
