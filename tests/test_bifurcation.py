import math

import numpy as np
import pytest
from scipy.optimize import brentq

import fishlab as fl
from fishlab.bifurcation import diagram

from .reference import close, reservoir

pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")
FOLD, CROSS, FORK = "saddle-node", "transcritical", "pitchfork"


def branches(make, lo, hi):
    return diagram(make, lo, hi)[0]


def logistic(rule):
    return fl.Fishery(fl.Logistic(), rule)


def quota(h):
    return reservoir(fl.Quota(h))


def effort(f):
    return logistic(fl.Effort(f))


def capped(f):
    return logistic(fl.Effort(f, cap=0.2))


def crossing(p):
    growth = fl.CustomGrowth(lambda n: -n * (n - 0.5) * (n - p), 1)
    return fl.Fishery(growth, fl.Effort(0))


CORNER = (1 - math.sqrt(0.2)) / 2
OWN_GOMPERTZ = fl.CustomGrowth(lambda n: 0.1 * n * math.log(1 / n), 1)
OWN_SKEWED = fl.CustomGrowth(lambda n: n * n * (1 - n), 1)
CASES = [
    (quota, 0, 2000, [(1600, FOLD, 4000)]),
    (quota, 0, 1777, [(1600, FOLD, 4000)]),
    (quota, 0, 1600, [(1600, FOLD, 4000)]),
    (quota, 1600, 2000, [(1600, FOLD, 4000)]),
    (quota, 0, 1e7, [(1600, FOLD, 4000)]),
    (quota, 1599.99, 1600.02, [(1600, FOLD, 4000)]),
    (quota, 0, 1500, []),
    (effort, 0, 2, [(1, CROSS, 0)]),
    (effort, 0.1, 1.37, [(1, CROSS, 0)]),
    (effort, 0, 1, [(1, CROSS, 0)]),
    (effort, 0, 1e8, [(1, CROSS, 0)]),
    (capped, 0, 2, [(1 - CORNER, FOLD, CORNER), (1, CROSS, 0)]),
    (crossing, 0.13, 0.9, [(0.5, CROSS, 0.5)]),
    (lambda f: fl.Fishery(fl.Gompertz(), fl.Effort(f)), 0, 50, []),
    (lambda f: fl.Fishery(fl.Gompertz(0.1), fl.Effort(f)), 0, 100, []),
    (lambda f: fl.Fishery(OWN_GOMPERTZ, fl.Effort(f)), 0, 100, []),
    (lambda f: fl.Fishery(OWN_SKEWED, fl.Effort(f)), 0, 0.01, []),
    (lambda f: fl.Fishery(fl.SkewedLogistic(), fl.Effort(f)), 0, 0.01, []),
    (
        lambda K: fl.Fishery(fl.Logistic(1, K), fl.Quota(1e8)),
        1e6,
        2e9,
        [(4e8, FOLD, 2e8)],
    ),
    (
        lambda a: fl.Fishery(fl.Allee(a=a), fl.Effort(0.09)),
        0,
        0.9,
        [(0.4, FOLD, 0.7)],
    ),
    (
        lambda h: logistic(fl.CustomHarvest(lambda n: h if n > 0.3 else 0)),
        0,
        0.4,
        [(0.21, FOLD, 0.3), (0.25, FOLD, 0.5)],
    ),
    (
        lambda f: logistic(fl.Effort(fl.Season(f, 0.9, 0.3))),
        0,
        5,
        [(1 / 0.3, CROSS, 0)],
    ),
]


@pytest.mark.parametrize(("make", "lo", "hi", "expected"), CASES)
def test_bifurcations(make, lo, hi, expected):
    def within_range(parameter):
        assert lo <= parameter <= hi
        return make(parameter)

    found = [
        (b.parameter, b.kind, b.stock) for b in fl.bifurcations(within_range, lo, hi)
    ]
    assert found == [(close(p), kind, close(n)) for p, kind, n in expected]


@pytest.mark.parametrize(
    ("form", "lo", "hi", "expected"),
    [
        (lambda r, x: r * (x - 1) - (x - 1) ** 3, -1, 1, [(0, FORK, 1)]),
        (
            lambda r, x: r * (x - 1) - x**3 + 3 * x * x - 3 * x + 1,
            -0.7,
            0.9,
            [(0, FORK, 1)],
        ),
        (
            lambda r, x: (r - 0.3) * (x - 0.77) + (x - 0.77) ** 3,
            0,
            0.7,
            [(0.3, FORK, 0.77)],
        ),
        (lambda r, x: r * x - x**3, -1, 0.9, [(0, FORK, 0)]),
        (lambda r, x: r * x - x**2, -1, 0.9, [(0, CROSS, 0)]),
        (lambda r, x: r - x**2, -1, 1, [(0, FOLD, 0)]),
        (lambda r, x: r - x**2, -1, 0.9, [(0, FOLD, 0)]),
        (
            lambda r, x: r * (x - 1) - (x - 1) ** 3 + 0.002,  # an imperfect pitchfork
            -0.5,
            0.9,
            [(0.03, FOLD, 0.9)],
        ),
    ],
)
def test_normal_forms_get_their_names(form, lo, hi, expected):
    def make(r):
        return fl.Fishery(fl.CustomGrowth(lambda x: form(r, x), 1), fl.Effort(0))

    found = [(b.parameter, b.kind, b.stock) for b in fl.bifurcations(make, lo, hi)]
    assert found == [(close(p), kind, close(n, 1e-4)) for p, kind, n in expected]


def test_the_floor_of_the_search_makes_no_bifurcation():
    def make(h):
        return fl.Fishery(fl.Gompertz(), fl.CustomHarvest(lambda n: h * n / (0.02 + n)))

    # The folds are the turns of h = (0.02 + n) ln(1/n).
    def slope(n):
        return -math.log(n) - (0.02 + n) / n

    stocks = brentq(slope, 1e-4, 0.02), brentq(slope, 0.02, 1)
    found = [(b.parameter, b.kind, b.stock) for b in fl.bifurcations(make, 0, 1)]
    assert found == [
        (close(-(0.02 + n) * math.log(n)), FOLD, close(n, 1e-5)) for n in stocks
    ]


def test_branches_meet_at_a_fold():
    curves = {b.stability: b for b in branches(quota, 0, 2000)}
    for stability, sign in (("unstable", -1), ("stable", 1)):
        h, stock, _ = curves.pop(stability)
        assert (h[0], h[-1]) == (0, close(1600))
        expected = 4000 + sign * 100 * np.sqrt(np.maximum(1600 - h, 0))
        assert stock == pytest.approx(expected, abs=0.01)
        assert (np.diff(h) >= 0).all() and np.abs(np.diff(stock)).max() < 250
    assert not curves


def test_branches_meet_at_a_crossing():
    ends = {
        (b.stability, b.parameter[0], b.stock[0], b.parameter[-1], b.stock[-1])
        for b in branches(effort, 0, 2)
    }
    assert ends == {
        ("unstable", 0, 0, 1, 0),
        ("stable", 0, 1, 1, 0),
        ("stable", 1, 0, 2, 0),
    }


def test_a_fishery_that_jumps_with_the_parameter_has_broken_branches():
    def make(p):
        return effort(0.2 if p < 0.5 else 0.7)

    assert fl.bifurcations(make, 0, 1) == []
    assert all(np.ptp(b.stock) == 0 for b in branches(make, 0, 1))


def test_a_random_fishery_is_refused():
    rng = np.random.default_rng(0)
    with pytest.raises(ValueError, match="nothing random"):
        fl.bifurcations(lambda p: reservoir(fl.Quota(rng.uniform(0, 3200))), 0, 1)
