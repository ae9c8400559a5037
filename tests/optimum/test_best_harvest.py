"""best_harvest: the global optimum, its bounds, and the plan that it returns."""

import itertools
import math
import re

import numpy as np
import pytest
from pytest import approx

import fishlab as fl

# Growth is fast in a small stock and again in a large one, with a lean patch between.
TWO_HUMPS = fl.CustomGrowth(lambda n: n * (1 - n) * (0.2 + 12 * (n - 0.4) ** 2), K=1)


@pytest.mark.parametrize(
    "growth, n0, years, stages, max_rate",
    [
        (TWO_HUMPS, 1, 4, 1, 3),
        (TWO_HUMPS, 1, 30, 1, 3),
        (TWO_HUMPS, 0.15, 10, 2, 3),
        (TWO_HUMPS, 0.15, 40, 2, 3),
        (fl.Allee(a=0.4), 0.45, 20, 2, 1),
        (fl.Allee(a=0.4), 0.45, 30, 3, 1),
        (fl.SkewedLogistic(), 1, 6, 1, 50),
        (fl.CustomGrowth(lambda n: (n - 0.2) * (1 - n), K=1), 1, 10, 1, 1),
    ],
)
def test_no_plan_on_a_fine_grid_does_better(growth, n0, years, stages, max_rate):
    rates = max_rate * np.linspace(0, 1, [300, 40, 12][stages - 1]) ** 2
    plans = list(itertools.product(rates, repeat=stages))
    rival = fl.total_catch(growth, plans, n0, years, staged=True).max()
    plan = fl.best_harvest(growth, n0, years, stages, max_rate)
    assert plan.total_catch >= rival * (1 - 1e-8)
    assert 0 <= plan.rates.min() <= plan.rates.max() <= max_rate


def test_a_narrow_peak_beside_a_collapse():
    # Any rate above (n0 - a)(1 - n0) = 0.14 loses the stock.
    plan = fl.best_harvest(fl.Allee(), 0.3, 1000)
    near = fl.total_catch(fl.Allee(), 0.14 - np.geomspace(1e-5, 0.02, 200), 0.3, 1000)
    assert plan.rates[0] < 0.14
    assert plan.total_catch >= near.max() * (1 - 1e-8)


def test_refining_never_catches_less():
    totals = [
        fl.best_harvest(TWO_HUMPS, 0.15, 12, stages, 2, 0.3).total_catch
        for stages in (1, 3, 6)
    ]
    assert totals == sorted(totals)


@pytest.mark.parametrize("r, K", [(0.002, 2e9), (500, 1e-6)])
def test_units_do_not_matter(r, K):
    plan = fl.best_harvest(fl.Allee(r, K), 0.3 * K, 20 / r, 2, r, 0.6846 * K)
    assert plan.total_catch / K == approx(1.7511174, rel=1e-6)
    assert plan.final_stock >= 0.6846 * K


def test_a_bound_far_above_the_best_rate():
    plan = fl.best_harvest(fl.SkewedLogistic(r=0.002), 1, 10_000)
    assert plan.rates / 0.002 == approx([0.2475], abs=1e-3)
    assert plan.total_catch == approx(3.2206722, rel=1e-6)


def test_a_bound_below_the_best_rate():
    plan = fl.best_harvest(fl.Logistic(), 1, 10, stages=2, max_rate=0.3)
    assert plan.rates.tolist() == [0.3, 0.3]


def test_a_floor_under_a_dying_stock():
    # The stock is below its threshold, and would end at 5.1e-7 with no fishing.
    plan = fl.best_harvest(fl.Allee(), 0.01, 100, 2, min_final_stock=5e-7)
    assert plan.total_catch > 0
    assert 5e-7 <= plan.final_stock < 5.0001e-7


def test_an_unreachable_floor_names_a_stock_that_can_be_reached():
    with pytest.raises(ValueError, match="cannot be reached") as refusal:
        fl.best_harvest(fl.Logistic(), 0.1, 2, min_final_stock=0.9)
    highest = float(re.search(r"only (\S+)\.", str(refusal.value))[1])
    assert highest == approx(1 / (1 + 9 * math.exp(-2)))
    plan = fl.best_harvest(fl.Logistic(), 0.1, 2, min_final_stock=highest)
    assert plan.final_stock == approx(highest)
    assert plan.total_catch == approx(0, abs=1e-6)


@pytest.mark.parametrize("change", [{"n0": 0}, {"max_rate": 0}, {"min_final_stock": 1}])
def test_nothing_to_catch(change):
    plan = fl.best_harvest(fl.Logistic(), **{"n0": 1, "years": 50} | change, stages=2)
    assert plan.rates.tolist() == [0, 0]
    assert plan.total_catch == 0


def test_the_schedule_replays_the_plan():
    growth = fl.Gompertz(0.3, 8000)
    plan = fl.best_harvest(growth, 1000, 12, stages=3)
    run = fl.Fishery(growth, fl.Effort(plan.schedule)).simulate(1000, 12)
    assert run.total_catch == approx(plan.total_catch)
    assert run.stock[-1] == approx(plan.final_stock)


def test_a_plan_shows_only_solid_digits():
    plan = fl.best_harvest(fl.Logistic(), 1, 5, stages=2)
    assert repr(plan).startswith("Plan(rates=[0.726, 1], total_catch=1.839, final_")
    assert "<td>1.839</td>" in plan._repr_html_()


@pytest.mark.parametrize(
    "change, error, message",
    [
        ({"stages": 0}, ValueError, "stages must be at least 1"),
        ({"stages": 2.5}, ValueError, "whole number"),
        ({"stages": 1000}, ValueError, "at most 100"),
        ({"max_rate": -1}, ValueError, "max_rate must be at least 0"),
        ({"max_rate": math.inf}, ValueError, "max_rate must be a finite"),
        ({"min_final_stock": "1"}, TypeError, "min_final_stock must be a number"),
        ({"years": math.nan}, ValueError, "years is NaN"),
    ],
)
def test_bad_input(change, error, message):
    with pytest.raises(error, match=message):
        fl.best_harvest(fl.Logistic(), **{"n0": 1, "years": 10} | change)


def barren_band(n):
    return np.where((n > 0.5) & (n < 0.500001), 0, n * (1 - n))


@pytest.mark.parametrize(
    "options", [{"max_rate": 0}, {"max_rate": 0.1}, {"min_final_stock": 0.9}]
)
def test_a_plan_that_strides_over_a_band_is_refused(options):
    growth = fl.CustomGrowth(barren_band, 1, breakpoints=[0.5, 0.500001])
    with pytest.raises(ValueError, match="too narrow a band"):
        fl.best_harvest(growth, 0.2, 10, **options)


def test_a_band_that_the_best_plan_never_reaches_is_harmless():
    growth = fl.CustomGrowth(barren_band, 1, breakpoints=[0.5, 0.500001])
    plan, smooth = (fl.best_harvest(law, 0.2, 10) for law in (growth, fl.Logistic()))
    assert plan.final_stock < 0.5
    assert plan.total_catch == approx(smooth.total_catch)
