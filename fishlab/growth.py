"""Growth laws: how fast a stock grows when nobody fishes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .display.typeset import Equation, Record, latex
from .inputs import own_functions, validate
from .inputs.validate import Array
from .numerics import black_box, roots
from .numerics.model import TRACE

# Where searches look, as shares of the scale: evenly, and ever closer to zero.
SHARES = np.concatenate([np.logspace(-15, -2.5, 51), np.arange(1, 251) / 250])
JUST_ABOVE = np.array([1.004, 1.1])
# A law of one's own may not end at K. It is searched this far above it, and further
# still if it goes on growing.
ABOVE = np.append(1 + np.arange(1, 101) / 100, np.geomspace(2.1, 1000, 60))
FAR_ABOVE = np.logspace(3.1, 12, 90)
GUESSES = np.logspace(-12, 20, 641)  # where its true scale is sought, as shares of K
SPENT = 0.01  # growth has ended once it is down to this share of its peak

LARGEST_K = 1e30  # and its inverse the least, so that 1e-200 K does not underflow
FASTEST = 1e15  # growth per fish per year; beyond it, rounding outweighs any catch
NOTHING = 1e-20  # of the scale, a year: growth at zero that is only rounding
STEP = 1e-5  # relative, for a numerical slope: it balances rounding against curvature
SMALL = 1e-3  # of the scale: a smaller stock takes the step of this one, clear of zero

# A law may also be written with these names for its methods.
SYNONYMS = {
    "formula": "_growth",
    "derivative": "_slope",
    "msy_stock": "_msy_stock",
    "typeset": "_formula",
}


@dataclass(frozen=True, repr=False)
class MSY(Record):
    """The maximum sustainable yield, and how to take it.

    Attributes
    ----------
    stock : float
        The stock at which growth is fastest.
    rate : float
        The catch per fish per year that holds the stock there.
    catch : float
        The catch per year.
    """

    stock: float
    rate: float
    catch: float


class Growth(Equation):
    """What every growth law can do. Call one to get its growth G(N) per year.

    Examples
    --------
    >>> import fishlab as fl
    >>> growth = fl.Logistic(r=0.8, K=8000)
    >>> growth(4000)
    1600.0
    >>> growth([0, 4000, 8000])
    array([   0., 1600.,    0.])
    """

    K: float
    black_box: ClassVar[bool] = False  # whether it may jump, or fail, anywhere

    def __init_subclass__(cls) -> None:
        for pair in SYNONYMS.items():
            for name, other in (pair, pair[::-1]):
                if name in vars(cls) and other not in vars(cls):
                    setattr(cls, other, vars(cls)[name])

    def __call__(self, n: ArrayLike) -> Any:
        """Return dN/dt without fishing, for a stock or an array of stocks."""
        return validate.result(self.formula(_stocks(n)))

    def slope(self, n: ArrayLike) -> Any:
        """Return dG/dN, for a stock or an array of stocks."""
        return validate.result(self.derivative(_stocks(n)))

    def msy(self) -> MSY:
        """Return the maximum sustainable yield: the top of the growth curve.

        Examples
        --------
        >>> import fishlab as fl
        >>> fl.Logistic(r=0.8, K=8000).msy()
        MSY(stock=4000, rate=0.4, catch=1600)
        """
        stock = self.msy_stock()
        catch = self(stock)
        return MSY(stock, catch / stock, catch)

    # A law must supply the first of these four, and may supply the others.

    def formula(self, n: Any) -> Any:
        """Return G for a float or an array, unchecked."""
        raise NotImplementedError

    def derivative(self, n: Any) -> Any:
        """Return dG/dN, unchecked. By default it is that of a fitted parabola."""
        # Three points a step apart, moved up where the lowest would be negative.
        step = STEP * np.maximum(n, SMALL * self.stock_scale)
        middle = np.maximum(n, step)
        low, mid, high = (self(middle + i * step) for i in (-1, 0, 1))
        bend = (high - 2 * mid + low) / step
        return (high - low) / (2 * step) + bend * (n - middle) / step

    def msy_stock(self) -> float:
        """Return the stock at which G is highest. By default it is searched for."""
        stocks = self.search_grid()
        growth = self.formula(stocks)
        best = int(np.argmax(growth))
        if growth[best] <= 0:
            raise ValueError(
                "Your growth function is never positive, so no catch is sustainable. "
                "Check its signs, and that K is near the size of the unfished stock."
            )
        if best in (0, len(stocks) - 1):
            raise ValueError(
                "Your growth curve has no peak: it is highest at the very edge, "
                f"n = {stocks[best]:.3g}. Growth should rise with the stock, then "
                "fall as it nears K."
            )
        return roots.peak(
            self.formula, float(stocks[best - 1]), float(stocks[best + 1])
        )

    def typeset(self) -> str:
        """Return the formula in LaTeX."""
        return r"\text{your function of } N"

    @property
    def stock_scale(self) -> float:
        """About the size of the unfished stock."""
        return self.K

    def search_grid(self) -> Array:
        """Return positive stocks that span every level fishing could hold."""
        return self.K * np.append(SHARES, JUST_ABOVE)

    def breaks(self) -> list[float]:
        """Return the stocks either side of each jump or spike in G."""
        return []

    def empty_growth(self) -> float:
        """Return G(0), which is not zero in a lake that is stocked or that leaks."""
        try:
            with np.errstate(all="ignore"):
                growth = float(self.formula(0.0))
        except (ArithmeticError, TypeError, ValueError):
            return 0.0
        return growth if abs(growth) > NOTHING * self.stock_scale else 0.0

    def equation(self) -> str:
        return f"G(N) = {self.typeset()}"


def _stocks(n: ArrayLike) -> float | Array:
    if isinstance(n, np.ndarray) and n.dtype == float and np.isfinite(n).all():
        return n  # quickly: solvers call this thousands of times
    if isinstance(n, float | int):
        return validate.number("The stock n", n)
    return validate.array("the stock n", n)


def _check_capacity(growth: Growth) -> None:
    validate.field(growth, "K", above=0)
    validate.field(growth, "K", at_least=1 / LARGEST_K, at_most=LARGEST_K)


@dataclass(frozen=True, repr=False)
class Law(Growth):
    """A growth law with a rate r, at most 1e15 a year, and a carrying capacity K."""

    r: float = 1
    K: float = 1

    def __post_init__(self) -> None:
        validate.field(self, "r", above=0, at_most=FASTEST)
        _check_capacity(self)

    def _crowding(self) -> str:
        return rf"\left(1 - \frac{{N}}{{{latex(self.K)}}}\right)"


_BuiltIn = Law  # laws written for the first release name their base class so


@dataclass(frozen=True, repr=False)
class Logistic(Law):
    """Logistic growth, :math:`G(N) = rN(1 - N/K)`.

    Parameters
    ----------
    r : float
        Growth per fish per year when the stock is small.
    K : float
        The carrying capacity.

    Examples
    --------
    >>> import fishlab as fl
    >>> fl.Logistic(r=2, K=100)(50)
    50.0
    """

    def formula(self, n: Any) -> Any:
        return self.r * n * (1 - n / self.K)

    def derivative(self, n: Any) -> Any:
        return self.r * (1 - 2 * n / self.K)

    def msy_stock(self) -> float:
        return self.K / 2

    def typeset(self) -> str:
        return rf"{latex(self.r)}\,N{self._crowding()}"


@dataclass(frozen=True, repr=False)
class SkewedLogistic(Law):
    """Growth that is slow in a small stock, :math:`G(N) = rN(N/K)(1 - N/K)`.

    Parameters
    ----------
    r : float
        The scale of growth, per year.
    K : float
        The carrying capacity.

    Examples
    --------
    >>> import fishlab as fl
    >>> fl.SkewedLogistic().msy()
    MSY(stock=0.666667, rate=0.222222, catch=0.148148)
    """

    def formula(self, n: Any) -> Any:
        return self.r * n * (n / self.K) * (1 - n / self.K)

    def derivative(self, n: Any) -> Any:
        return self.r * (n / self.K) * (2 - 3 * n / self.K)

    def msy_stock(self) -> float:
        return 2 * self.K / 3

    def typeset(self) -> str:
        return rf"{latex(self.r)}\,N\,\frac{{N}}{{{latex(self.K)}}}{self._crowding()}"


@dataclass(frozen=True, repr=False)
class Allee(Law):
    """Growth that fails in a small stock, :math:`G(N) = rN(N/K - a)(1 - N/K)`.

    Parameters
    ----------
    r : float
        The scale of growth, per year.
    K : float
        The carrying capacity.
    a : float
        The Allee threshold as a share of K, from 0 up to but not including 1.
        A stock below aK shrinks even when nobody fishes.

    Examples
    --------
    >>> import fishlab as fl
    >>> fl.Allee(a=0.1)(0.05) < 0
    True
    """

    a: float = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        a = validate.number("a, a share of K,", self.a, at_least=0, below=1)
        object.__setattr__(self, "a", a)

    def formula(self, n: Any) -> Any:
        return self.r * n * (n / self.K - self.a) * (1 - n / self.K)

    def derivative(self, n: Any) -> Any:
        x = n / self.K
        return self.r * (2 * (1 + self.a) * x - 3 * x * x - self.a)

    def msy_stock(self) -> float:
        return self.K * (1 + self.a + math.sqrt(1 - self.a + self.a**2)) / 3

    def typeset(self) -> str:
        scarcity = rf"\left(\frac{{N}}{{{latex(self.K)}}} - {latex(self.a)}\right)"
        return rf"{latex(self.r)}\,N{scarcity}{self._crowding()}"


@dataclass(frozen=True, repr=False)
class Gompertz(Law):
    r"""Gompertz growth, :math:`G(N) = rN\ln(K/N)`, with :math:`G(0) = 0`.

    Parameters
    ----------
    r : float
        The scale of growth, per year.
    K : float
        The carrying capacity.

    Examples
    --------
    >>> import fishlab as fl
    >>> fl.Gompertz().msy()
    MSY(stock=0.367879, rate=1, catch=0.367879)
    """

    def formula(self, n: Any) -> Any:
        if type(n) is float:
            share = n / self.K
            return -self.r * n * math.log(share) + 0.0 if share > 0 else 0.0
        return -self.r * n * np.log(np.where(n > 0, n / self.K, 1)) + 0.0

    def derivative(self, n: Any) -> Any:
        with np.errstate(divide="ignore"):  # the slope at zero really is infinite
            return -self.r * (np.log(np.maximum(n / self.K, 0)) + 1)

    def msy_stock(self) -> float:
        return self.K / math.e

    def typeset(self) -> str:
        return rf"{latex(self.r)}\,N\ln\frac{{{latex(self.K)}}}{{N}}"


@dataclass(frozen=True, repr=False)
class CustomGrowth(Growth):
    """A growth law of your own.

    Parameters
    ----------
    func : function
        ``func(n)`` returns the growth per year of a stock of size n. It need only
        work for one number at a time.
    K : float
        Roughly the size of the unfished stock. If growth in fact ends far from K
        (from 1e-12 K to 1e20 K), that stock takes its place in every search.
    breakpoints : list of float, optional
        Stocks at which the law jumps or turns sharply: at most 1,000. It is searched
        for them in steps of K/2000 up to 2K, and of 2% up to 1000K. Name the edges of
        any narrower band.

    Examples
    --------
    >>> import fishlab as fl
    >>> def cubic(n):
    ...     return n * (1 - (n / 100) ** 2)
    >>> fl.CustomGrowth(cubic, K=100).msy()
    MSY(stock=57.735, rate=0.666667, catch=38.49)
    """

    func: Callable[[float], float]
    K: float
    breakpoints: Sequence[float] = field(default=(), repr=False)
    black_box: ClassVar[bool] = True

    def __post_init__(self) -> None:
        advice = "Give it one argument, the stock."
        own_functions.check_arguments(self.func, ("n",), advice)
        _check_capacity(self)
        most = own_functions.MAX_BREAKPOINTS
        validate.list_field(self, "breakpoints", at_least=0, most=most)
        n = self.stock_scale / 2  # a broken function should fail here, not later
        name = f"The growth per fish per year at {own_functions.place(n)}"
        validate.number(name, self.formula(n) / n, at_least=-FASTEST, at_most=FASTEST)

    def formula(self, n: Any) -> Any:
        if type(n) is not float:
            return own_functions.values(self.func, self.formula, n)
        if n > 0:
            return own_functions.value(self.func, "growth", n)
        try:
            with np.errstate(all="ignore"):
                return own_functions.value(self.func, "growth", n)
        except ValueError:
            # A law such as N ln(K/N) has no value at zero, only a limit.
            limit = self.formula(TRACE * self.K)
            return 0.0 if abs(limit) < NOTHING * self.K else limit

    @cached_property
    def stock_scale(self) -> float:
        """K, unless growth ends far from it: then a stock where it does."""
        stocks, law = self.K * GUESSES, own_functions.forgiving(self.func)
        with np.errstate(all="ignore"):
            growth = law(stocks)
            least = SPENT * np.fmax.accumulate(np.maximum(growth, 0))
            ends = np.flatnonzero(
                (growth[:-1] > least[:-1]) & ~(growth[1:] > least[1:])
            )
            # Prefer the first end that is not far below K.
            i = min(ends[GUESSES[ends] > 1 / 3], default=max(ends, default=None))
            if i is None or 1 / 3 < GUESSES[i] < 2:
                return self.K
            if growth[i + 1] < 0:
                return roots.root(law, stocks[i], stocks[i + 1])
        return float(stocks[i + 1])

    def search_grid(self) -> Array:
        above = self.stock_scale * np.append(ABOVE, FAR_ABOVE)
        with np.errstate(all="ignore"):
            growth = own_functions.forgiving(self.func)(above)
        useful = np.isfinite(growth)  # a law need not hold far above K
        useful[len(ABOVE) :] &= growth[len(ABOVE) - 1 : -1] > 0
        above = above[np.logical_and.accumulate(useful)]
        return np.append(self.stock_scale * SHARES, above)

    def breaks(self) -> list[float]:
        law = own_functions.forgiving(self.func)
        found = black_box.stock_breaks(lambda t, n: law(n), self.stock_scale)
        return found + black_box.sides(self.breakpoints)
