"""The best harvest over a fixed time."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .display.typeset import Record
from .fishery import Fishery
from .growth import Growth
from .harvest import Effort, Quota
from .inputs import validate
from .inputs.validate import Array
from .numerics.many_rates import fish, follow
from .numerics.model import Model
from .numerics.plan_search import Search
from .schedules import Steps
from .simulation import MAX_YEARS, Run

MAX_STAGES = 100
MAX_RATE = 1e9
MAX_RATES, MAX_STAGES_TOTALLED = 1_000_000, 10_000
# A floor may be above the unfished stock by this share, as a printed figure is rounded,
ROUNDED = 1e-6
NO_SPARE = 1e-8  # and within this share below it, solver error hides any catch
AGREE = 1e-4  # two solvers that differ by more than this share have not both succeeded
GONE = 1e-8  # of the scale: final stocks closer than this agree, however small they are


@dataclass(frozen=True, repr=False, eq=False)
class Plan(Record):
    """A fishing rate for each stage of a run, and what comes of them.

    Attributes
    ----------
    rates : array
        The fishing rate in each stage, per year. The stages have equal length.
    total_catch : float
        The catch over the whole run.
    final_stock : float
        The stock that is left at the end.
    years : float
        The length of the run.
    """

    rates: Array
    total_catch: float
    final_stock: float
    years: float

    @property
    def schedule(self) -> Steps:
        """The rates as a schedule, to use in ``fl.Effort(plan.schedule)``."""
        return _steps(self.rates, self.years)

    def shown(self) -> dict[str, object]:
        # The top of a hill is flat, so its height is known better than its place.
        # Further digits would differ between computers.
        return {
            "rates": [float(f"{f:.3g}") for f in self.rates],
            "total_catch": float(f"{self.total_catch:.5g}"),
            "final_stock": float(f"{self.final_stock:.3g}"),
        }


def total_catch(
    growth: Growth, rates: ArrayLike, n0: float, years: float, *, staged: bool = False
) -> Any:
    """Return the total catch over a run, for each of many fishing rates.

    The stock follows :math:`dN/dt = G(N) - fN`, and the total is the integral of
    :math:`fN`. All the rates are solved together, far faster than one at a time
    (unless a law of your own has several jumps).

    Parameters
    ----------
    growth : growth law
        Such as ``fl.Logistic(r=1, K=1)``.
    rates : float or array
        Constant fishing rates :math:`f = qE`, per year, in an array of any shape:
        at most a million of them, each at most 1e9.
    n0 : float
        The starting stock.
    years : float
        The length of the run, at most 100,000.
    staged : bool
        If true, each row (the last axis) of `rates` is one plan: the rates of
        stages of equal length that follow one another, at most 10,000.

    Returns
    -------
    float or array
        One total for each rate, or with ``staged=True`` for each plan.

    Examples
    --------
    >>> import fishlab as fl
    >>> fl.total_catch(fl.Logistic(), [0.2, 0.6, 1], n0=1, years=10).round(3)
    array([1.645, 2.943, 2.398])

    Five closed years, and then five at the rate 0.5:

    >>> round(fl.total_catch(fl.Logistic(), [0, 0.5], 1, years=10, staged=True), 3)
    1.576
    """
    model, n0, years = _checked(growth, n0, years)
    plans = validate.array("rates", rates, at_least=0, at_most=MAX_RATE, most=MAX_RATES)
    if not validate.instance("staged", staged, bool, "True or False"):
        plans = plans[..., np.newaxis]
    elif plans.ndim == 0 or plans.shape[-1] == 0:
        raise ValueError(
            "With staged=True, rates must list a rate for each stage, like [0.2, 0.5]."
        )
    validate.size("one plan", plans.shape[-1], MAX_STAGES_TOTALLED)
    if _has_bands(model):
        rows = plans.reshape(-1, plans.shape[-1])
        totals = [_simulated(growth, plan, n0, years).total_catch for plan in rows]
        total = np.reshape(totals, plans.shape[:-1])
    else:
        total = follow(model, n0, plans, years)[1]
    return validate.result(total)


def best_harvest(
    growth: Growth,
    n0: float,
    years: float,
    stages: int = 1,
    max_rate: float = 1,
    min_final_stock: float = 0,
) -> Plan:
    """Find the fishing rates that catch most over a fixed time.

    The search covers every allowed plan on a grid before it refines the best, so it
    needs no first guess. Splitting each stage into equal parts never catches less.
    A growth law of your own is searched several times faster if it can take arrays:
    write it with ``np.log``, not ``math.log``.

    Parameters
    ----------
    growth : growth law
        Such as ``fl.Logistic(r=1, K=1)``.
    n0 : float
        The starting stock.
    years : float
        The length of the run, at most 100,000.
    stages : int
        How many stages of equal length the run has, from 1 to 100. Each has its own
        constant fishing rate.
    max_rate : float
        The highest fishing rate allowed, per year.
    min_final_stock : float
        The stock that must be left at the end.

    Returns
    -------
    Plan
        With ``rates``, ``total_catch`` and ``final_stock``, and the rates as a
        ``schedule`` for :class:`Effort`.

    Raises
    ------
    ValueError
        If the stock cannot reach `min_final_stock` even without fishing. The
        message gives the highest stock that it can reach. Also if a law of your own
        jumps in a way that the search cannot follow.

    Examples
    --------
    >>> import fishlab as fl
    >>> plan = fl.best_harvest(fl.Allee(a=0.1), n0=0.3, years=10, stages=2)
    >>> plan
    Plan(rates=[0, 0.463], total_catch=0.9199, final_stock=0.156)
    >>> fishery = fl.Fishery(fl.Allee(a=0.1), fl.Effort(plan.schedule))
    >>> round(fishery.simulate(0.3, years=10).total_catch, 4)
    0.9199
    """
    model, n0, years = _checked(growth, n0, years)
    stages = validate.whole_number("stages", stages, at_least=1, at_most=MAX_STAGES)
    max_rate = validate.number("max_rate", max_rate, at_least=0, at_most=MAX_RATE)
    floor = validate.number("min_final_stock", min_final_stock, at_least=0)

    unfished = float(fish(model, n0, 0, years)[0])
    if floor > unfished * (1 + ROUNDED):
        raise ValueError(
            f"min_final_stock = {floor:.7g} cannot be reached. Even with no fishing, "
            f"the stock after {years:g} years is only {unfished:.7g}. Ask for that "
            "or less."
        )
    nothing_to_spare = floor > 0 and floor >= unfished * (1 - NO_SPARE)
    if nothing_to_spare or max_rate == 0 or n0 == unfished == 0:
        rates = np.zeros(stages)
    else:
        rates = Search(model, n0, years, max_rate, floor).best(stages)
    rates.flags.writeable = False
    stocks, total = follow(model, n0, rates, years)
    if _has_bands(model):
        run = _simulated(growth, rates, n0, years)
        found, true = (total, stocks[-1]), (run.total_catch, run.final_stock)
        if not np.allclose(found, true, rtol=AGREE, atol=(0, GONE * model.scale)):
            raise ValueError(
                "Your growth law changes within too narrow a band of stock for this "
                "search. Smooth it, or compare plans of your own with fl.total_catch."
            )
    return Plan(rates, float(total), float(stocks[-1]), years)


def _has_bands(model: Model) -> bool:
    """Say whether the law breaks more than once, so that a step could miss a band."""
    return len(model.breaks) > 2  # each break is listed by its two sides


def _steps(rates: Array, years: float) -> Steps:
    return Steps(rates.tolist(), [years / len(rates)] * len(rates))


def _simulated(growth: Growth, rates: Array, n0: float, years: float) -> Run:
    """Return one plan's run from the careful solver, which misses no band."""
    fishery = Fishery(growth, Effort(_steps(rates, years)))
    return fishery.simulate(n0, years, times=[])


def _checked(growth: Growth, n0: float, years: float) -> tuple[Model, float, float]:
    validate.instance("growth", growth, Growth, "a growth law, like fl.Logistic(1, 1)")
    return (
        replace(Fishery(growth, Quota(0)).model(), growth=growth),  # checks its stocks
        validate.number("n0", n0, at_least=0),
        validate.number("years", years, above=0, at_most=MAX_YEARS),
    )
