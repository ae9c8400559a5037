"""A stock on its way through time.

The solver follows x = ln(N/K), whose slope is the change per fish. A stock then stays
positive, and is as accurate at a trillionth of K as at K.

Most stretches take one call to the solver. Three things can interrupt it: the stock
runs out, a switch in the catch holds it, or it strides over a whole band between two
breaks of a black box. The stretch is then done again a step at a time, which is
slower but can stop on the spot.
"""

import bisect
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import roots
from ..black_box import HAIR, rounding_floor
from ..model import Catch, Model, Stretch
from ..roots import Array
from . import ode, quota, switches

# The error allowed in one step. A whole run is then good to better than 1e-6.
TOLERANCE = 1e-11  # in x, which is a relative error in the stock
TOTAL_TOLERANCE = 1e-10  # in the total, as a share of a typical catch
TALLY_SLACK = 10.0  # times that for a tally, whose terms are numerical slopes
LEAST_RTOL = 5e-14  # x needs no relative tolerance, but LSODA refuses under 2.3e-14

LOWEST, HIGHEST = -500.0, 230.0  # beyond these, x no longer changes the rate per fish
VAST = 20.0  # an x from which trouble is put down to growth without limit
TRIAL = 0.1  # a formula that fails this far in x above K and the start met a trial step
RETREAT = 1e9  # the fall per fish that turns such a step back
FASTEST = 1e60  # the cap on the rate per fish, which keeps LSODA from overflowing
NUDGE = 1e-7  # the step in x by which a slope is measured, or a switch felt
ONE_BREAK = HAIR * 10  # breaks nearer than this in x are the two sides of one jump
PAST = 1e-9  # how far in x beyond a break the solver stops, to be sure of its side
SEED = 1e-9  # an empty sea restarts with this share of a year's inflow
SURPLUS = 1e-7  # once the inflow exceeds the catch by this share, clear of rounding
MOMENT = 1e-7  # a share of the time so far that is too short to matter
RUNAWAY = 100  # a rise in x of this much within a moment is growth without limit
UNBOUNDED = 100  # a fall per fish that grows by this factor towards zero has no bound
UNFISHED = 1e-3  # of K: stands in for a typical catch while nothing is caught

# The solver looks up from its work at intervals, to see whether it is getting on.
CALLS_PER_LOOK, STEPS_PER_LOOK = 40, 20
CRAWL = 1e-6  # it is slow if the time has grown by less than this share
STILL = 1e-8  # and the stock is still if x has moved by less than this

# The calls allowed, so that no function can keep the solver for ever.
CALLS_PER_RUN, CALLS_PER_STRETCH, CALLS_PER_STEP = 400_000, 2000, 300

NOTHING = np.empty(0)


class _Interrupted(Exception):
    """Raised through the solver, to abandon a call."""


class Path:
    """A stock on its way through one stretch after another."""

    def __init__(self, model: Model, n0: float, tolerance: float) -> None:
        self.model, self.K, self.tolerance = model, model.scale, tolerance
        self.x = math.log(n0) - math.log(self.K) if n0 else -math.inf
        self.total = 0.0  # the catch so far
        self.extinction_time = None if n0 else 0.0  # since when the sea has been empty
        # The catch at those times of the last stretch when something held the stock.
        self.held: dict[int, float] = {}
        xs = sorted(math.log(n / self.K) for n in model.breaks if model.black_box)
        self._breaks = [  # the x of each
            b for a, b in itertools.pairwise([-math.inf, *xs]) if b - a > ONE_BREAK
        ]
        self._lowest = LOWEST  # below this x, the rate per fish is taken as fixed
        self._calls_left = float(CALLS_PER_RUN)

    def cross(
        self, stretch: Stretch, times: Array, tally: Catch | None = None
    ) -> Array:
        """Follow the stock through a stretch, and return x at the given times.

        The times are counted from its start, and the last is its length. The total
        grows by the catch, or by the integral of `tally`. In an empty sea x is -inf.
        """
        model, self._stretch, self._tally, self.held = self.model, stretch, tally, {}
        self._s, self._done = 0.0, 0  # the years into the stretch, and the times passed
        plain = not (tally or model.black_box or model.inflow) and self.x > LOWEST
        if plain and (xs := self._under_quota(times)) is not None:
            return xs
        if model.black_box and not model.inflow:  # which outweighs any rounding
            self._lowest, middle = LOWEST, stretch.length / 2
            floor = rounding_floor(lambda x: self._rate(middle, x))
            self._lowest = max(floor, LOWEST)
        steps = stretch.length / (stretch.longest_step or math.inf)
        self._calls_left += CALLS_PER_STRETCH + CALLS_PER_STEP * steps

        # Each of these goes as far as it can, and returns x at the times it passed.
        spells = itertools.cycle([self._hold, self._stay_empty, self._solve])
        found = []
        while self._done < len(times):
            found.append(next(spells)(times[self._done :]))
            self._done += len(found[-1])
        return np.concatenate(found)

    def lift(self, flow: float, years: float) -> None:
        """Raise a stock that is nothing beside the flow of fish about to enter it.

        Its logarithm would otherwise have to climb at an all but infinite rate.
        """
        if flow > 0:
            self.x = max(self.x, math.log(SEED * flow * min(years, 1) / self.K))

    def _under_quota(self, times: Array) -> Array | None:
        """Cross by the short cut for quotas, or return None if it does not apply."""
        stretch, n0 = self._stretch, self.K * math.exp(self.x)
        found = quota.follow(self.model, n0, stretch, times, self.tolerance)
        if found is None:
            return None
        stocks, gone = found
        xs, end = np.log(stocks / self.K), stretch.length if gone is None else gone
        self.total += quota.landed(stretch, end)
        if gone is not None:
            self.extinction_time = stretch.start + gone
            xs = np.append(xs, np.full(len(times) - len(xs), -math.inf))
        self.x = float(xs[-1])
        return xs

    def _hold(self, times: Array) -> Array:
        """Follow the stock for as long as a switch in the catch holds it."""
        if not self.model.black_box or self.x < LOWEST:
            return NOTHING

        def change(s: float, n: float) -> float:
            self._spend(0.1, s, self.x)  # a hold makes many cheap calls
            return self.model.change(self._stretch, s, n)

        n, step = self.K * math.exp(self.x), self._stretch.longest_step / 4 or math.inf
        hold = switches.hold(change, self.model.growth, self._s, n, times, step)
        if hold is None:
            return NOTHING
        self._s, self.x = hold.until, math.log(hold.stock / self.K)
        self.total += hold.total
        self.held.update(enumerate(hold.catches.tolist(), self._done))
        return np.log(hold.stocks / self.K)

    def _stay_empty(self, times: Array) -> Array:
        """If the stock is gone or going, keep it at zero until an inflow refills it.

        Until then, the fish that flow in are caught as they come.
        """
        stretch, inflow = self._stretch, self.model.inflow
        if self.x > -math.inf:
            if not (life := self._last_moment(self._s, self.x)):
                return NOTHING
            self._s += life
            self.extinction_time = stretch.start + self._s
            self.total += self.K * math.exp(self.x)
            self.x = -math.inf
        if not inflow:
            return np.full(len(times), -math.inf)
        seed = SEED * inflow * min(stretch.length, 1)
        until = switches.first_rise(
            lambda s: self.model.change(stretch, s, seed) - SURPLUS * inflow,
            self._s,
            stretch,
        )
        self._spend(CALLS_PER_LOOK, self._s, self.x)
        self.total += inflow * (min(until, stretch.length) - self._s)
        passed = int(np.searchsorted(times, until))
        self.held.update({self._done + i: inflow for i in range(passed)})
        if until < math.inf:
            self._s, self.extinction_time = until, None
            self.lift(inflow, stretch.length)
        return np.full(passed, -math.inf)

    def _solve(self, times: Array) -> Array:
        """Solve the equation until the stretch ends or something interrupts."""
        if times[-1] <= self._s:
            return np.full(len(times), self.x)
        ahead = np.maximum(times - self._s, 0) if self._s else times
        allowance = self._calls_left
        try:
            return self._in_one_call(ahead)
        except _Interrupted:
            self._calls_left = allowance
            return self._step_by_step(ahead)

    def _in_one_call(self, times: Array) -> Array:
        """Solve for all the times, counted from now, or raise and change nothing."""
        start, (band, low, high) = self._s, self._band(self.x)
        slopes, unit = self._equations()
        countdown, seen = CALLS_PER_LOOK, (start, self.x)

        def watched(y: Array, s: float) -> tuple[float, float]:
            nonlocal countdown, seen, band, low, high
            x = y.item(0)
            countdown -= 1
            if not countdown:
                before, seen, countdown = seen, (start + s, x), CALLS_PER_LOOK
                if self._is_stuck(before, seen):
                    raise _Interrupted
            if not low < x < high:
                last, (band, low, high) = band, self._band(x)
                if abs(band - last) > 1:  # it has stridden over a whole band
                    raise _Interrupted
            return slopes(s, x)

        found = ode.integrate(
            watched,
            (self.x, 0.0),
            np.append(0.0, times) if times[0] else times,
            Dfun=lambda y, s: self._jacobian(start + s, y.item(0)),
            hmax=self._stretch.longest_step,
            **self._tolerances(),
        )
        if found is None:
            raise _Interrupted
        x, total = found[-1].tolist()
        self._move(times[-1], x, total * unit)
        return np.asarray(found[-len(times) :, 0])

    def _step_by_step(self, times: Array) -> Array:
        """Solve until the last time, counted from now, a break, or a standstill.

        After each step the solver's own interpolation gives x at the times passed,
        and the moment at which any break was reached.
        """
        start, (_, low, high) = self._s, self._band(self.x)
        slopes, unit = self._equations()
        xs: list[float] = []
        seen = (start, self.x)
        with ode.stepper(
            lambda s, y: slopes(s, y.item(0)),
            (self.x, 0.0),
            float(times[-1]),
            jac=lambda s, y: self._jacobian(start + s, y.item(0)),
            max_step=self._stretch.longest_step or math.inf,
            **self._tolerances(),
        ) as solver:
            for step in itertools.count(1):
                solver.step()
                s, (x, total) = solver.t, solver.y.tolist()
                if solver.status == "failed":
                    raise self._failure(start + s, x)
                if fenced := not low < x < high:
                    x = low if x <= low else high
                    s, total = _reaching(x, solver.dense_output())
                if s >= times[len(xs)]:
                    due = times[len(xs) : np.searchsorted(times, s, "right")]
                    xs += solver.dense_output()(due)[0].tolist()
                if fenced or len(xs) == len(times):
                    break
                if step % STEPS_PER_LOOK == 0:
                    before, seen = seen, (start + s, x)
                    if self._is_stuck(before, seen):
                        break
        self._move(s, x, total * unit)
        return np.array(xs)

    def _equations(self) -> tuple[Callable[[float, float], tuple[float, float]], float]:
        """Return the slopes of x and the total, s years from now, and the total's unit.

        This is the solver's inner loop, so it repeats `_rate` with local names.
        """
        growth, catch, tally = self.model.growth, self._stretch.catch, self._tally
        K, lowest, exp = self.K, self._lowest, math.exp
        phase, near = self._stretch.phase + self._s, max(self.x, 0) + TRIAL
        unit = TALLY_SLACK if tally else self._typical_catch()

        def slopes(s: float, x: float) -> tuple[float, float]:
            n = K * exp(x if lowest < x < HIGHEST else HIGHEST if x > 0 else lowest)
            try:
                g = growth(n)
                Y = catch(phase + s, n, g)
            except ValueError:
                if x < near:
                    raise
                return -RETREAT, 0.0
            rate = (g - Y) / n
            if not -FASTEST < rate < FASTEST:
                rate = FASTEST if rate > 0 else -FASTEST
            if tally:
                return rate, tally(phase + s, n, g) / unit
            return rate, Y / unit if x > lowest else Y / unit * exp(x - lowest)

        return slopes, unit

    def _tolerances(self) -> dict[str, tuple[float, float]]:
        """Return the errors that the solver may make, in x and in the total."""
        total = TALLY_SLACK * TOTAL_TOLERANCE if self._tally else TOTAL_TOLERANCE
        return {"rtol": (LEAST_RTOL, total), "atol": (self.tolerance, TOTAL_TOLERANCE)}

    def _typical_catch(self) -> float:
        """Return an amount against which an error in the total catch is judged."""
        stretch, n = self._stretch, self.K * math.exp(max(self.x, self._lowest))
        g = self.model.growth(n)
        t, left = stretch.phase + self._s, stretch.length - self._s
        span = min(left, 4 * stretch.longest_step or 1)
        Y = max(abs(stretch.catch(t + d, n, g)) for d in (0, span, left))
        return float(max(min(Y * span, n), TOLERANCE * n)) if Y else UNFISHED * self.K

    def _band(self, x: float) -> tuple[int, float, float]:
        """Return how many breaks are below x, and the x just past those either side."""
        i = bisect.bisect(self._breaks, x)
        low = self._breaks[i - 1] - PAST if i else -math.inf
        return i, low, self._breaks[i] + PAST if i < len(self._breaks) else math.inf

    def _move(self, years: float, x: float, caught: float) -> None:
        """Take up what the solver found, unless the stock has run off the scale."""
        self._s, self.x, self.total = self._s + years, x, self.total + caught
        if not x <= HIGHEST:
            raise self._failure(self._s, x)

    def _rate(self, s: float, x: float) -> float:
        """Return dx/dt, the change per fish."""
        n = self.K * math.exp(min(max(x, self._lowest), HIGHEST))
        return self.model.change(self._stretch, s, n) / n

    def _jacobian(self, s: float, x: float) -> list[list[float]]:
        """Return the slope of the rate in x, which LSODA needs in a stiff spell."""
        try:
            a, b, c = (self._rate(s, x + d) for d in (-NUDGE, 0, NUDGE))
        except ValueError:
            a = b = c = 0.0
        # The gentler side, lest a jump in the catch pass for a steep slope.
        slope = min(b - a, c - b, key=abs) / NUDGE
        return [[max(-FASTEST, min(slope, FASTEST)), 0], [0, 0]]

    def _last_moment(self, s: float, x: float) -> float:
        """Return the years until the last fish is gone, if that is a moment, or 0."""
        moment = MOMENT * min(self._stretch.start + s, self._stretch.length)
        # A black box may begin to fish too suddenly for the solver to step past.
        for wait in (0, moment) if self.model.black_box else (0,):
            fall = -self._rate(s + wait, x)
            if fall >= FASTEST and x > -VAST:  # not the last fish, but an absurd rate
                raise self._failure(s, x)
            # Under effort the fall per fish stays bounded, and zero is never reached.
            if fall >= FASTEST or (
                fall * moment > 1 and -self._rate(s + wait, LOWEST) > UNBOUNDED * fall
            ):
                return wait + 1 / fall
        return 0.0

    def _is_stuck(self, before: tuple[float, float], now: tuple[float, float]) -> bool:
        """Say, from two looks at (s, x), whether the steps have shrunk to nothing."""
        s, x = now
        self._spend(CALLS_PER_LOOK, s, x)
        t, moved = self._stretch.start + s, abs(x - before[1])
        slow = abs(s - before[0]) < CRAWL * min(t, self._stretch.length)
        if slow and x > VAST and self._rate(s, x) * t * MOMENT > RUNAWAY:
            raise self._failure(s, x)
        if slow and moved < VAST and self._last_moment(s, x):  # not a wild trial
            return True
        if not self.model.black_box or moved > STILL:
            return False
        return switches.is_switch(lambda x: self._rate(s, x), x, NUDGE)

    def _spend(self, calls: float, s: float, x: float) -> None:
        """Count calls against the allowance, and give up when none is left."""
        self._calls_left -= calls
        if self._calls_left < 0:
            raise self._failure(s, x)

    def _failure(self, s: float, x: float) -> ValueError:
        """Return the error for giving up at (s, x), with its likeliest cause."""
        t = self._stretch.start + s
        if x > VAST:
            return ValueError(
                f"The stock grows without limit by year {t:.4g}. Use fewer years, or "
                "a growth law that turns negative in a large stock."
            )
        return ValueError(
            f"The stock could not be followed past year {t:.4g}, where it is "
            f"{self.K * math.exp(x):.4g}: the model changes too abruptly. Check the "
            "sizes of its rates, and that any function of your own always gives the "
            "same answer for the same input."
        )


def _reaching(x: float, step: Any) -> tuple[float, float]:
    """Return the time within a solver's step at which it reached x, and the total."""

    def gap(s: float) -> float:
        return float(step(s)[0]) - x

    a, b = step.t_min, step.t_max
    s = roots.root(gap, a, b) if gap(a) * gap(b) < 0 else a
    return s, float(step(s)[1])
