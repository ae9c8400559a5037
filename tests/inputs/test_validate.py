"""Input with no meaning gets an error that says what to change."""

import math

import numpy as np
import pytest

import fishlab as fl

from ..reference import WRASSE, reservoir

STEADY, SEASONAL = reservoir(fl.Quota(1)), reservoir(fl.Quota(fl.Season(1, 0, 0.5)))
STEPPED = reservoir(fl.Quota(fl.Steps([1, 2], [1])))
SUMMER, WINTER = fl.Season(2, 0.25, 0.5), fl.Season(2, 0.75, 0.5)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: fl.Logistic(1, -5), "K must be greater than 0, but it is -5"),
        (lambda: fl.Logistic(math.nan), "r is NaN"),
        (lambda: fl.Gompertz(1, math.inf), "K must be a finite number"),
        (lambda: fl.Logistic(10**400), "too large"),
        (lambda: fl.Logistic(1e300), r"r must be at most 1e\+15"),
        (lambda: fl.CustomGrowth(lambda n: 1e300 * n * (1 - n), 1), "growth per fish"),
        (lambda: reservoir(fl.Effort(1e70, threshold=9)).simulate(99, 1), "its rates"),
        (lambda: fl.CustomHarvest(abs, breakpoints=[-1]), "at least 0"),
        (lambda: fl.CustomHarvest(abs, break_times=[0.5]), "period="),
        (lambda: fl.CustomHarvest(lambda t, n: 0, 1, break_times=[3]), "at most 1"),
        (lambda: fl.Allee(1, 8000, 800), "a share of K"),
        (lambda: WRASSE([1, math.nan]), "NaN"),
        (lambda: WRASSE(np.array([1, math.nan])), "NaN"),
        (lambda: fl.CustomGrowth(lambda n: -n, 1).msy(), "never positive"),
        (lambda: fl.CustomGrowth(lambda n: n, 1).msy(), "no peak"),
        (lambda: fl.Quota(-1), "h must be at least 0"),
        (lambda: fl.Sine(1, 2), "negative"),
        (lambda: fl.Season(1, 3, 0.5), "three months is 3/12"),
        (lambda: fl.Season(1, 0, 1e-12), "lost in rounding"),
        (lambda: fl.Season(1, 0, 0.5, shape="sine"), '"flat" or "half-sine"'),
        (lambda: fl.Steps([1, 2, 3], [1]), "3 levels and 1 durations"),
        (lambda: fl.Steps([], []), "at least one level"),
        (lambda: fl.Rotation(1, 0, 1), "open_years"),
        (lambda: fl.FeedbackEffort(1, 2.5, q=0.8, share=0.5), "Lower beta"),
        (lambda: fl.FeedbackEffort(1, 2, share=fl.Sine(0.25)), "reaches 1"),
        (
            lambda: fl.FeedbackEffort(1, fl.Steps([0, 1], [900]), share=SUMMER),
            "reaches 2",
        ),
        (
            lambda: fl.FeedbackEffort(
                1, fl.Sine(0.6), share=fl.Sine(0.5, period=math.pi)
            ),
            "reaches 1.2",
        ),
        (
            lambda: reservoir(fl.CustomHarvest(lambda n: 97 - n)).catch(range(1, 99)),
            "negative catch, -1, at n = 98",
        ),
        (lambda: STEADY.simulate(-1, 5), "n0"),
        (lambda: STEADY.simulate(1, 0), "years must be greater than 0"),
        (lambda: STEADY.simulate(1, 1e9), "at most 100000"),
        (lambda: SEASONAL.simulate(1, 1e5), "limit is 50,000"),
        (lambda: reservoir(fl.Quota(fl.Sine(1, period=1e-9))).simulate(1, 1), "limit"),
        (lambda: STEADY.simulate(1, 5, times=[1, 6]), "at most 5"),
        (lambda: STEADY.change([1, 2], [1, 2, 3]), "one time for each stock"),
        (SEASONAL.equilibria, r"Use cycles\(\)"),
        (STEPPED.equilibria, r"Use simulate\(\)"),
        (STEADY.cycles, r"Use equilibria\(\)"),
        (STEPPED.cycles, "never repeats"),
        (lambda: SEASONAL.period_map([1, -1]), "at least 0"),
        (lambda: fl.bifurcations(lambda h: STEADY, 2, 1), "greater than 2"),
        (lambda: fl.bifurcations(lambda h: STEPPED, 0, 1), "never repeats"),
        (
            lambda: fl.compare(WRASSE, {"a": fl.Quota(1)}, shock=50),
            "share of the stock",
        ),
        (lambda: fl.compare(WRASSE, {"a": fl.Quota(1)})["b"], 'must be "a"'),
        (
            lambda: fl.compare(
                fl.CustomGrowth(lambda n: n / 10, 1), {"a": fl.Quota(0)}
            ),
            "no long run",
        ),
        (
            lambda: fl.compare(fl.Logistic(1e-6), {"a": fl.Effort(1e-7)}),
            "Recovery takes more than 100,000 years",
        ),
    ],
)
def test_wrong_values(attempt, words):
    with pytest.raises(ValueError, match=words):
        attempt()


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: fl.Logistic("0.8"), "without quotes"),
        (lambda: fl.Logistic(True), "must be a number"),
        (lambda: fl.Logistic(...), "placeholder"),
        (lambda: WRASSE("5"), "without quotes"),
        (lambda: fl.Quota([1, 2]), "must be a number"),
        (lambda: fl.Quota(lambda t: t), "CustomHarvest"),
        (lambda: fl.Steps(1, 2), "list of numbers"),
        (lambda: fl.CustomGrowth(3, 1), "must be a function"),
        (lambda: fl.CustomGrowth(lambda n: None, 1), "return"),
        (lambda: fl.CustomHarvest(lambda t, n: 1), "period="),
        (lambda: fl.CustomHarvest(lambda n: 1, period=1), r"func\(t, n\)"),
        (lambda: fl.Fishery(fl.Logistic, fl.Quota(1)), "add brackets"),
        (lambda: fl.Fishery(fl.Quota(1), WRASSE), "first argument"),
        (lambda: fl.Fishery(WRASSE, fl.Sine(1)), "harvest rule"),
        (lambda: STEADY.simulate([1, 2], 5), "must be a number"),
        (lambda: STEADY.effort(1), "has no effort"),
        (lambda: fl.bifurcations(STEADY, 0, 1), "must be a function"),
        (lambda: fl.bifurcations(fl.Quota, 0, 1), "must be a function"),
        (lambda: fl.bifurcations(lambda h: fl.Quota(h), 0, 1), "fl.Fishery"),
        (lambda: fl.compare(WRASSE, [fl.Quota(1)]), "give each rule a name"),
        (lambda: fl.compare(WRASSE, {"a": 1400}), "named 'a'"),
    ],
)
def test_wrong_kinds(attempt, words):
    with pytest.raises(TypeError, match=words):
        attempt()


HUGE = np.broadcast_to(0.5, 10**7)  # which takes no memory until it is copied


@pytest.mark.parametrize(
    ("attempt", "limit"),
    [
        (lambda: STEADY.simulate(1, 1, times=HUGE), "1,000,000"),
        (lambda: STEADY.simulate(1, 1, times=range(10**10)), "1,000,000"),
        (lambda: SEASONAL.period_map(HUGE), "100,000"),
        (lambda: fl.total_catch(WRASSE, HUGE, 1, 1), "1,000,000"),
        (lambda: fl.total_catch(WRASSE, [HUGE[: 10**5]] * 10**5, 1, 1), "1,000,000"),
        (lambda: fl.total_catch(WRASSE, HUGE[:20_000], 1, 1, staged=True), "10,000"),
        (lambda: fl.Steps(HUGE, HUGE), "50,000"),
        (lambda: STEADY.change(HUGE[: 10**5, None], HUGE[: 10**5]), "20,000,000"),
        (lambda: WRASSE(range(10**10)), "20,000,000"),
    ],
)
def test_sizes_have_limits(attempt, limit):
    with pytest.raises(ValueError, match=f"the limit is {limit}\\."):
        attempt()


def test_feedback_may_be_strong_while_the_fishery_is_closed():
    strong = fl.FeedbackEffort(0.1, WINTER, share=SUMMER)
    plain = fl.Effort(SUMMER, q=0.1)
    totals = [reservoir(rule).simulate(8000, 3).total_catch for rule in (strong, plain)]
    assert totals[0] == pytest.approx(totals[1])
