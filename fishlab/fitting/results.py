"""A fit, and what it gives in turn: a profile, a bootstrap and a projection."""

from __future__ import annotations

import html
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..catches import Catches
from ..display.typeset import Cells, Record, Tabular
from ..inputs import validate
from ..inputs.validate import Array
from . import doubt
from .likelihood import Likelihood
from .model import PEAK, depletion, msy

if TYPE_CHECKING:
    from matplotlib.axes import Axes

RUNAWAY = 1000  # A K this many times the largest catch has no limit in the data.
ESTIMATES = ["r", "K", "start", "msy", "depletion"]


class _Cautioned(Tabular):
    """Shows a result as a table, above its ``caution``."""

    caution: str

    def __repr__(self) -> str:
        return f"{super().__repr__()}\n{self.caution}".rstrip()

    def _repr_html_(self) -> str:
        caution = f"<p>{html.escape(self.caution)}</p>" if self.caution else ""
        return super()._repr_html_() + caution


@dataclass(frozen=True, eq=False, repr=False)
class Fit(_Cautioned):
    """A fitted model, as :func:`fit_surplus` returns it.

    Attributes
    ----------
    r, K, start
        Growth rate, carrying capacity, and biomass in the first year.
    q, sigma
        Catchability, and the standard deviation of ln I about the model.
    msy, msy_biomass
        The maximum sustainable yield, and the biomass that gives it.
    nll
        The negative log-likelihood of ln I.
    determined
        False if the data do not determine K. Then ``K``, ``msy`` and ``msy_biomass``
        are NaN, and the rest describes just one of many equally good fits.
    caution
        What to bear in mind about this fit, in words. Empty if nothing.
    biomass
        At the start of each year, and of the year after the last.
    residuals
        ln(I/qB) for each year, NaN where there is no index.
    data, model
        What was fitted.
    """

    data: Catches
    model: str
    r: float
    K: float
    start: float
    q: float
    sigma: float
    msy: float
    msy_biomass: float
    nll: float
    determined: bool
    caution: str
    biomass: Array
    residuals: Array
    surface: Likelihood  # what a profile and a bootstrap search again,
    history: Array  # and the best point on it

    def profile(self, parameter: str = "msy") -> Profile:
        """Hold "msy", "K" or "r" at each of many values, and refit the rest."""
        validate.one_of("parameter", parameter, ["msy", "K", "r"])
        values, rise = doubt.trace(self.surface, self.history, parameter)
        values *= 1 if parameter == "r" else self.data.catch.max()
        return Profile(parameter, *doubt.interval(values, rise), values, rise)

    def bootstrap(
        self, samples: int = 500, *, seed: int = 0, progress: bool = True
    ) -> Bootstrap:
        """Refit to many new series, each the fitted index plus reshuffled residuals.

        The result gives intervals, and projects a quota. It takes from 20 to 10,000
        samples, and the same seed gives the same ones.
        """
        self._require("a bootstrap or a projection")
        samples = validate.whole_number("samples", samples, at_least=20, at_most=10_000)
        seed = validate.whole_number("seed", seed, at_least=0)
        z = doubt.resample(self.surface, self.history, samples, seed, progress)
        r, K, first = self.surface.parameters(z)
        K *= self.data.catch.max()
        estimates = r, K, first * K, msy(self.model, r, K), np.exp(z[-1])
        return Bootstrap(self, *estimates, self.caution)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the index and the model's line through it."""
        from . import pictures

        name = f"{self.model.title()} fit" if self.determined else None
        line = self.q * self.biomass[:-1]
        return pictures.index(ax, self.data.year, self.data.index, line, name)

    def plot_residuals(self, ax: Axes | None = None) -> Axes:
        """Draw the residuals by year. Long runs on one side are a bad sign."""
        from . import pictures

        return pictures.residuals(ax, self.data.year, self.residuals)

    def plot_kobe(self, ax: Axes | None = None) -> Axes:
        """Draw each year's fishing rate against its biomass, relative to MSY."""
        from . import pictures

        self._require("a Kobe plot")
        B = self.biomass[:-1] / self.msy_biomass
        return pictures.kobe(ax, self.data.year, B, self.data.catch / self.msy / B)

    def _require(self, what: str) -> None:
        if not self.determined:
            raise ValueError(
                f"These data do not determine K, so there is no MSY on which to base "
                f'{what}. fit.profile("K").plot() shows what they do allow.'
            )

    def cells(self) -> Cells:
        cells: dict[str, object] = {"model": self.model.title()}
        figures = {"r": self.r, "K": self.K, "start": self.start, "q": self.q}
        figures |= {"sigma": self.sigma, "MSY": self.msy, "NLL": self.nll}
        for name, value in figures.items():
            if self.determined:
                cells[name] = float(f"{value:.4g}")
            elif name in ("r", "K", "MSY"):
                cells[name] = "unknown"
        return list(cells), [list(cells.values())]


@dataclass(frozen=True, eq=False, repr=False)
class Profile(Record):
    """The best fit that can be had at each value of one parameter.

    Attributes
    ----------
    parameter
        "msy", "K" or "r".
    low, high
        The 95% interval. An end that the data leave open is 0 or infinity.
    values, rise
        The values tried, and how far each lifts the NLL above its least.
    """

    parameter: str
    low: float
    high: float
    values: Array = field(repr=False)
    rise: Array = field(repr=False)

    def shown(self) -> dict[str, object]:
        low, high = _apart(self.low, self.high)
        return {"parameter": self.parameter, "low": low, "high": high}

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the profile, with the line that cuts off the 95% interval."""
        from . import pictures

        ends = self.low, self.high
        return pictures.profile(ax, self.parameter, self.values, self.rise, ends)


@dataclass(frozen=True, eq=False, repr=False)
class Bootstrap(_Cautioned):
    """The refits of :meth:`Fit.bootstrap`, shown as a table of 95% intervals.

    Attributes
    ----------
    r, K, start, msy
        An array of estimates, with one for each refit.
    depletion
        Likewise B/K, after the last recorded catch.
    fit, caution
        The fit to the data themselves, and its caution.
    """

    fit: Fit
    r: Array
    K: Array
    start: Array
    msy: Array
    depletion: Array
    caution: str

    def interval(self, name: str = "msy", level: float = 0.95) -> tuple[float, float]:
        """Return the ends of the central interval for one of the estimates.

        An end is infinite if it falls among refits that set no limit on K.
        """
        values = getattr(self, validate.one_of("name", name, ESTIMATES))
        level = validate.number("level", level, above=0, below=1)
        if name in ("K", "start", "msy"):
            size = self.start if name == "start" else self.K
            values = np.where(
                size > RUNAWAY * self.fit.data.catch.max(), np.inf, values
            )
        tails = [(1 - level) / 2, (1 + level) / 2]
        low, high = np.quantile(values, tails, method="nearest")
        return float(low), float(high)

    def project(
        self, quota: float, years: int = 10, *, limit: float = 0.2
    ) -> Projection:
        """Take a quota from every refitted stock, for up to 200 years.

        The risk is that of falling below ``limit`` times K. It covers doubt about
        the parameters only: the model is taken as true, and growth as free of noise.
        """
        quota = validate.number("quota", quota, at_least=0)
        years = validate.whole_number("years", years, at_least=1, at_most=200)
        limit = validate.number("limit", limit, above=0, below=1)
        model, catch = self.fit.model, np.full(years, quota)
        path = depletion(model, self.r, self.K, self.depletion, catch)
        return Projection(
            quota=quota,
            risk=float((path[1:].min(axis=0) < limit).mean()),
            above_msy_biomass=float((path[-1] >= PEAK[model]).mean()),
            year=self.fit.data.year[-1] + 1 + np.arange(years + 1),
            depletion=path,
            limit=limit,
        )

    def cells(self) -> Cells:
        rows: list[list[object]] = []
        for name in ESTIMATES:
            best = getattr(self.fit, name, self.fit.biomass[-1] / self.fit.K)
            rows.append([name, *_apart(best, *self.interval(name))])
        return ["estimate", "best fit", "95% from", "to"], rows


@dataclass(frozen=True, eq=False, repr=False)
class Projection(Record):
    """What a constant quota does to each stock of a bootstrap.

    Attributes
    ----------
    quota
        The catch of every year.
    risk
        The share of the stocks that end some year below the limit.
    above_msy_biomass
        The share that finish at or above the biomass that gives MSY.
    year, depletion
        Each year, and B/K at its start, with a column for each stock.
    limit
        The limit, as a share of K.
    """

    quota: float
    risk: float
    above_msy_biomass: float
    year: NDArray[np.int64] = field(repr=False)
    depletion: Array = field(repr=False)
    limit: float = field(repr=False)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the median path, in a band that holds 90% of the stocks."""
        from . import pictures

        return pictures.projection(ax, self.year, self.depletion, self.limit)


def _apart(*values: float) -> list[float]:
    """Round to three figures, or to six if three would give an interval no width."""
    figures = 6 if f"{values[-2]:.3g}" == f"{values[-1]:.3g}" else 3
    return [float(f"{value:.{figures}g}") for value in values]
