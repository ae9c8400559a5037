"""Harvest rules: how much is caught, given the stock and the time."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from .display.typeset import Equation, latex, plain
from .inputs import own_functions, validate
from .inputs.validate import Array
from .numerics import black_box, roots
from .numerics.model import Catch, Stretch
from .numerics.periods import INSIDE, common_period, repeat
from .numerics.roots import Function
from .schedules import Level, Schedule, as_schedule, level_field

# The fewest steps that a solver takes through one wave of a schedule. Under a cap, or
# a rule of one's own, it could otherwise stride over a short dip in the catch.
STEPS_PER_WAVE, CAREFUL_STEPS_PER_WAVE = 20, 100
VAST = 1e99  # a stock, and a fall in it, beyond any threshold or feedback
LARGEST_GAIN = 1 - 1e-12  # feedback any nearer to 1 is 1 but for rounding


class Harvest(Equation):
    """What every harvest rule shares. Put one in a `Fishery` to use it."""

    # The fields that may hold a schedule, and their symbols.
    _symbols: ClassVar[dict[str, str]] = {}
    black_box: ClassVar[bool] = False  # whether it may jump, or fail, anywhere

    # A rule gives its catch twice: for arrays, and for the solver's single floats,
    # on which NumPy would be ten times slower than plain Python.

    def catch(self, n: Array, g: Any, *levels: Any) -> Any:
        """Return the catch from stocks n > 0 that grow by g a year, at these levels."""
        raise NotImplementedError

    def catch_function(self, *levels: Function) -> Catch:
        """Return the catch from one stock, given each level as a function of time."""
        raise NotImplementedError

    def typeset(self) -> str:
        """Return the formula of the catch in LaTeX."""
        raise NotImplementedError

    @cached_property
    def _schedules(self) -> list[Schedule]:
        return [as_schedule(getattr(self, name)) for name in self._symbols]

    @cached_property
    def periods(self) -> list[float | None]:
        """The period of each part that changes with time."""
        levels = (getattr(self, name) for name in self._symbols)
        return [level.period for level in levels if isinstance(level, Schedule)]

    def levels(self, t: Array) -> list[Any]:
        """Return the level of each schedule at an array of times."""
        return [schedule.at(t) for schedule in self._schedules]

    def _curves(self, start: float, end: float) -> list[Function]:
        """Return each level as a smooth function of time between two jumps."""
        return [schedule.around((start + end) / 2) for schedule in self._schedules]

    def jumps(self, end: float) -> list[float]:
        """Return the times from 0 to end at which a schedule jumps."""
        return [t for schedule in self._schedules for t in schedule.jumps(end)]

    def _waves(self) -> list[float]:
        return [schedule.wave() for schedule in self._schedules]

    def breaks(self, scale: float) -> tuple[list[float], list[float]]:
        """Return the times in a period, and the stocks, at which the catch breaks.

        The times are those that `jumps` does not know.
        """
        return [], []

    def between(self, start: float, end: float) -> Stretch:
        """Return the catch from one jump to the next, as a solver needs it."""
        curves, wave = self._curves(start, end), math.inf
        for length, curve in zip(self._waves(), curves, strict=True):
            span = min(end - start, length)
            if (
                length < wave
                and len({curve(start + s * span) for s in (0.1, 0.3, 0.8)}) > 1
            ):
                wave = length
        careful = self.black_box or getattr(self, "cap", math.inf) < math.inf
        steps = CAREFUL_STEPS_PER_WAVE if careful else STEPS_PER_WAVE
        step = 0.0 if wave == math.inf else wave / steps

        def catches(t: float, n: Array, g: Array) -> Any:
            return self.catch(n, g, *[curve(t) for curve in curves])

        catch = self.catch_function(*curves)
        return Stretch(start, end - start, start, catch, catches, None, wave, step)

    def settled(self) -> "tuple[float, Harvest]":
        """Return when any one-off steps are over, and the rule from then on."""
        settled = [schedule.settled() for schedule in self._schedules]
        time = max((t for t, _ in settled), default=0.0)
        return time, self._with([level for _, level in settled])

    def frozen(self, t: float) -> "Harvest":
        """Return the steady rule that always fishes as this one does at time t."""
        return self._with([max(schedule(t), 0.0) for schedule in self._schedules])

    def _with(self: Any, levels: list[Level]) -> "Harvest":
        rule: Harvest = replace(self, **dict(zip(self._symbols, levels, strict=True)))
        return rule

    def _term(self, name: str) -> str:
        level = getattr(self, name)
        varies = isinstance(level, Schedule)
        return f"{self._symbols[name]}(t)" if varies else latex(level)

    def lines(self) -> list[str]:
        """Return the equations of the catch and of its schedules."""
        levels = {symbol: getattr(self, name) for name, symbol in self._symbols.items()}
        return [f"Y &= {self.typeset()}"] + [
            f"{symbol}(t) &= {level.typeset()}"
            for symbol, level in levels.items()
            if isinstance(level, Schedule)
        ]

    def equation(self) -> str:
        return aligned(self.lines())


def aligned(lines: list[str]) -> str:
    """Stack equations, lined up at their equals signs."""
    return r"\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}"


@dataclass(frozen=True, repr=False)
class Quota(Harvest):
    """Catch h a year, whatever the stock, until the stock is gone.

    Parameters
    ----------
    h : float or schedule
        The catch per year.

    Examples
    --------
    >>> import fishlab as fl
    >>> fishery = fl.Fishery(fl.Logistic(0.8, 8000), fl.Quota(1400))
    >>> fishery.catch([0, 10, 8000])
    array([   0., 1400., 1400.])
    """

    h: Level
    _symbols: ClassVar[dict[str, str]] = {"h": "h"}

    def __post_init__(self) -> None:
        level_field(self, "h")

    def catch(self, n: Array, g: Any, *levels: Any) -> Any:
        return levels[0]

    def catch_function(self, *levels: Function) -> Catch:
        (h,) = levels
        return lambda t, n, g: h(t)

    def between(self, start: float, end: float) -> Stretch:
        (h,) = self._curves(start, end)
        return super().between(start, end)._replace(quota=h)

    def typeset(self) -> str:
        return self._term("h")


class ByEffort(Harvest):
    """What the two effort rules share: a catchability, a threshold and a cap."""

    q: float
    threshold: float
    cap: float

    def __post_init__(self) -> None:
        for name in self._symbols:
            level_field(self, name)
        validate.field(self, "q", at_least=0)
        validate.field(self, "threshold", at_least=0)
        validate.field(self, "cap", at_least=0, infinite=True)

    def effort(self, change_per_fish: Any, *levels: Any) -> Any:
        """Return the effort, given the trend of the stock and these levels."""
        raise NotImplementedError

    def _steady_rate(self) -> float:
        """Return the fishing rate on a stock that is not changing."""
        raise NotImplementedError

    def breaks(self, scale: float) -> tuple[list[float], list[float]]:
        f = 0 if self.periods else self._steady_rate()
        corners = [self.threshold, self.threshold + self.cap / f] if f else []
        return [], [n for n in corners if 0 < n < math.inf]

    def between(self, start: float, end: float) -> Stretch:
        stretch = super().between(start, end)
        # If it takes nothing even from a vast and falling stock, the season is closed.
        closed = stretch.wave == math.inf and not stretch.catch(start, VAST, -VAST)
        return stretch._replace(quota=lambda t: 0.0) if closed else stretch

    def _limited(self, rate: str) -> str:
        stock = f"(N - {latex(self.threshold)})_+" if self.threshold else "N"
        catch = rf"{rate}\,{stock}"
        return catch if math.isinf(self.cap) else rf"\min({latex(self.cap)},\ {catch})"


@dataclass(frozen=True, repr=False)
class Effort(ByEffort):
    r"""Catch in proportion to the stock: :math:`Y = \min(Y_{\max}, qE(N - L)_+)`.

    Parameters
    ----------
    E : float or schedule
        The fishing effort.
    q : float
        The catchability. With the default, 1, E is the fishing rate f.
    threshold : float
        The stock L that is left alone: only fish above it are caught.
    cap : float
        The most that may be caught per year.

    Examples
    --------
    >>> import fishlab as fl
    >>> rule = fl.Effort(0.5, threshold=2000, cap=1500)
    >>> fl.Fishery(fl.Logistic(0.8, 8000), rule).catch([1000, 4000, 8000])
    array([   0., 1000., 1500.])
    """

    E: Level
    q: float = 1
    threshold: float = 0
    cap: float = math.inf
    _symbols: ClassVar[dict[str, str]] = {"E": "E"}

    def catch(self, n: Array, g: Any, *levels: Any) -> Any:
        (E,) = levels
        return np.minimum(self.cap, self.q * E * np.maximum(n - self.threshold, 0))

    def catch_function(self, *levels: Function) -> Catch:
        (E,), q, L, cap = levels, self.q, self.threshold, self.cap

        def catch(t: float, n: float, g: float) -> float:
            Y = q * E(t) * (n - L) if n > L else 0.0
            return Y if cap > Y else cap

        return catch

    def effort(self, change_per_fish: Any, *levels: Any) -> Any:
        return levels[0]

    def _steady_rate(self) -> float:
        return self.q * self._schedules[0].peak()

    def typeset(self) -> str:
        q = "" if self.q == 1 else rf"{latex(self.q)} \times "
        return self._limited(q + self._term("E"))


@dataclass(frozen=True, repr=False)
class FeedbackEffort(ByEffort):
    r"""Effort that answers the stock's trend: :math:`E = (\alpha - \beta N'/N)_+`.

    The catch is :math:`Y = \min(Y_{\max}, \lambda q E (N - L)_+)`. Effort rises
    when the stock falls, and is never negative.

    Parameters
    ----------
    alpha : float or schedule
        The effort when the stock is not changing.
    beta : float or schedule
        How strongly effort answers a change. :math:`\lambda q \beta` must stay
        below 1.
    q : float
        The catchability.
    share : float or schedule
        :math:`\lambda`, the share of the stock that is open to fishing.
    threshold, cap : float
        As for `Effort`.

    Examples
    --------
    >>> import fishlab as fl
    >>> rule = fl.FeedbackEffort(alpha=1, beta=1, q=0.8, share=0.5)
    >>> fl.Fishery(fl.Logistic(0.5, 1), rule).equilibria()[-1]
    Equilibrium(stock=0.2, catch=0.08, stability='stable')
    """

    alpha: Level
    beta: Level
    q: float = 1
    share: Level = 1
    threshold: float = 0
    cap: float = math.inf
    _symbols: ClassVar[dict[str, str]] = {
        "alpha": r"\alpha",
        "beta": r"\beta",
        "share": r"\lambda",
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        gain = self._largest_gain()
        if gain >= LARGEST_GAIN:
            raise ValueError(
                f"share * q * beta must stay below 1, but it reaches {plain(gain)}. "
                "From 1 on, effort feeds on the decline it causes and the model "
                "breaks down. Lower beta, q or share."
            )

    def _largest_gain(self) -> float:
        """Return the most that share * q * beta reaches, or a bound on it below 1."""
        _, beta, share = self._schedules
        bound = self.q * share.peak() * beta.peak()
        if bound < LARGEST_GAIN:
            return bound
        # The two may peak at different times, so look at every stretch of time.
        settled = [beta.settled(), share.settled()]
        periods = [x.period for _, x in settled if isinstance(x, Schedule)]
        period = common_period(periods or [1.0])
        if period is None:
            return bound
        end = max(time for time, _ in settled) + period
        waves = repeat([0], min(beta.wave(), share.wave(), end) / 8, end)
        edges = sorted({end, *waves, *beta.jumps(end), *share.jumps(end)})

        def largest(a: float, b: float) -> float:
            _, beta, share = self._curves(a, b)
            top = roots.peak(lambda t: share(t) * beta(t), a, b)
            return self.q * max(share(t) * beta(t) for t in (a, top, b))

        pairs = itertools.pairwise(edges)
        return max(largest(a, b) for a, b in pairs if b - a > INSIDE * end)

    # The catch is in N', which is in the effort, which is in the catch. Solving
    # Y = m (alpha - beta (G - Y)/N) for Y gives the formula below.

    def catch(self, n: Array, g: Any, *levels: Any) -> Any:
        alpha, beta, share = levels
        m = share * self.q * np.maximum(n - self.threshold, 0)
        Y = m * np.maximum(alpha - beta * g / n, 0) / (1 - m * beta / n)
        return np.minimum(self.cap, Y)

    def catch_function(self, *levels: Function) -> Catch:
        (alpha, beta, share), q, L, cap = levels, self.q, self.threshold, self.cap

        def catch(t: float, n: float, g: float) -> float:
            m, b = share(t) * q * (n - L), beta(t)
            urge = alpha(t) - b * g / n
            Y = m * urge / (1 - m * b / n) if n > L and urge > 0 else 0.0
            return Y if cap > Y else cap

        return catch

    def effort(self, change_per_fish: Any, *levels: Any) -> Any:
        alpha, beta, _ = levels
        return np.maximum(alpha - beta * change_per_fish, 0)

    def _steady_rate(self) -> float:
        alpha, _, share = self._schedules
        return share.peak() * self.q * alpha.peak()

    def typeset(self) -> str:
        return self._limited(rf"{self._term('share')} \times {latex(self.q)}\,E")

    def lines(self) -> list[str]:
        catch, *schedules = super().lines()
        trend = rf"{self._term('beta')} \times \frac{{dN/dt}}{{N}}"
        effort = rf"E &= \left({self._term('alpha')} - {trend}\right)_+"
        return [catch, effort, *schedules]


@dataclass(frozen=True, repr=False)
class CustomHarvest(Harvest):
    """A harvest rule of your own.

    The rule may jump. If it switches at a stock level and pushes the stock back
    from both sides, the stock holds there and the catch equals the growth.

    The rule is searched for its jumps. Without a period, the search takes steps of
    K/2000 up to 2K. With one, it finds any season of 1/365 of the period that acts on
    a fixed band of stock K/100 wide, from 0 to 1.5K. At K itself it looks hour by hour
    (in 100,000 steps if the period is over ten years). Name the edges of anything
    narrower in `breakpoints` and `break_times`.

    Parameters
    ----------
    func : function
        ``func(n)`` returns the catch per year from a stock of size n. It need only
        work for one number at a time.
    period : float, optional
        Give this for a rule that follows the calendar. The rule is then
        ``func(t, n)``, with the time first, which runs from 0 to `period` and starts
        again.
    breakpoints, break_times : list of float, optional
        Stocks, and times within the period, at which the rule jumps or turns sharply:
        at most 1,000 of each.

    Examples
    --------
    >>> import fishlab as fl
    >>> def stop_when_low(n):
    ...     return 2000 if n > 3000 else 0
    >>> fishery = fl.Fishery(fl.Logistic(0.8, 8000), fl.CustomHarvest(stop_when_low))
    >>> fishery.equilibria()[-1]
    Equilibrium(stock=3000, catch=1500, stability='stable')
    """

    func: Callable[..., float]
    period: float | None = None
    breakpoints: Sequence[float] = field(default=(), repr=False)
    break_times: Sequence[float] = field(default=(), repr=False)
    black_box: ClassVar[bool] = True

    def __post_init__(self) -> None:
        advice = "Write func(n), or write func(t, n) and also give period=."
        if self.period is not None:
            validate.field(self, "period", above=0)
        names = ("n",) if self.period is None else ("t", "n")
        own_functions.check_arguments(self.func, names, advice)
        own_functions.check_order(self.func, len(names))
        most = own_functions.MAX_BREAKPOINTS
        validate.list_field(self, "breakpoints", at_least=0, most=most)
        validate.list_field(
            self, "break_times", at_least=0, at_most=self.period, most=most
        )
        if self.break_times and self.period is None:
            raise ValueError(f"break_times needs a rule with a calendar. {advice}")

    def _one(self, *place: float) -> float:
        catch = own_functions.value(self.func, "harvest", *place)
        if catch < 0:
            raise ValueError(
                f"Your harvest function gives a negative catch, {plain(catch)}, at "
                f"{own_functions.place(*place)}. Use max(0, ...) to stop at zero."
            )
        return catch

    def catch(self, n: Array, g: Any, *levels: Any) -> Any:
        place = np.broadcast_arrays(*levels, n)
        catch = own_functions.values(self.func, self._one, *place)
        for i in np.flatnonzero(catch < 0):
            self._one(*(float(x.flat[i]) for x in place))  # raises, and says where
        return catch

    def catch_function(self, *levels: Function) -> Catch:
        if not levels:
            return lambda t, n, g: self._one(n)
        (clock,) = levels
        return lambda t, n, g: self._one(clock(t), n)

    @cached_property
    def periods(self) -> list[float | None]:
        return [self.period] if self.period else []

    def levels(self, t: Array) -> list[Any]:
        return [t % self.period] if self.period else []

    def _curves(self, start: float, end: float) -> list[Function]:
        if (period := self.period) is None:
            return []
        # Stay a hair inside the stretch, so as never to see across a jump.
        first, last = start + INSIDE * period, end - INSIDE * period
        return [lambda t: (first if t < first else last if t > last else t) % period]

    def _waves(self) -> list[float]:
        return [self.period] if self.period else []

    def breaks(self, scale: float) -> tuple[list[float], list[float]]:
        rule = own_functions.forgiving(self.func)
        named = black_box.sides(self.breakpoints)
        if self.period is None:
            return [], named + black_box.stock_breaks(lambda t, n: rule(n), scale)
        times, stocks = black_box.calendar_breaks(rule, scale, self.period, named)
        return [*times, *self.break_times], stocks

    def frozen(self, t: float) -> Harvest:
        if self.period is None:
            return self
        func, now = self.func, t % self.period
        return CustomHarvest(lambda n: func(now, n), breakpoints=self.breakpoints)

    def typeset(self) -> str:
        return r"\text{your function of } " + ("t, N" if self.period else "N")
