"""The search for the plan that catches most.

The total catch can have several peaks, and a search that only climbs stops on the
nearest. So dynamic programming on a coarse grid first finds the highest hills, and
a gradient method then climbs each to its top.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import Bounds, minimize

from .many_rates import fish, follow
from .model import Model
from .roots import Array

ROUGH = 1e-5  # solver error that is good enough to tell one hill from another
HILLS = 3  # how many of them are climbed
NUDGE = 1e-5  # relative step for measuring slopes
FLAT = 1e-11  # a climb ends when a step gains less than this share of the catch
MARGIN = 1e-9  # the share by which a plan clears the floor, to allow for solver error
ON_BOUND = 1e-10  # a rate this near 0 or the maximum, relatively, is put on it
SMALL = 1e-3  # a stock, or a gap between rates, below this share needs no grid point
GENTLE = 0.02  # the share of the stock that the lowest rate tried takes in a whole run
PENALTY = 100  # missing the floor by 1% then costs more than any plan could catch
MOST_STEPS = 150  # of one climb; a plan that is cut short still competes

# A climb may end a hair under the floor, so its rates are also tried eased by these.
EASINGS = 1 - np.append(0, np.logspace(-10, 0, 11))


@dataclass(frozen=True)
class Search:
    """One harvest problem. A plan is an array of rates, one for each stage."""

    model: Model
    n0: float
    years: float
    max_rate: float
    floor: float

    def best(self, stages: int) -> Array:
        """Return the best plan with this many stages."""
        found: dict[int, Array] = {}
        for count in (d for d in range(1, stages + 1) if stages % d == 0):
            # Every coarser plan competes, so refining a plan never catches less.
            coarser = [np.repeat(found[d], count // d) for d in found if count % d == 0]
            starts = self.sketch(count)
            if coarser:
                starts.append(self.winner(coarser))
            tops = [self.climb(plan) for plan in starts]
            found[count] = self.winner(tops + starts)
        return found[stages]

    def winner(self, plans: list[Array]) -> Array:
        """Return the plan that catches most while it keeps to the floor."""
        eased = np.concatenate([np.outer(EASINGS, plan) for plan in plans])
        stocks, total = follow(self.model, self.n0, eased, self.years)
        allowed = stocks[:, -1] >= self.floor * (1 + MARGIN)
        if not allowed.any():
            return np.zeros_like(plans[0])
        return np.array(eased[allowed][total[allowed].argmax()])

    @cached_property
    def highest(self) -> float:
        """The largest stock that any plan can meet."""
        return max(self.n0, float(fish(self.model, self.n0, 0, self.years)[0]))

    @cached_property
    def small(self) -> float:
        """A stock well under the start, the floor and the carrying capacity."""
        sizes = self.n0, self.floor, self.highest, self.model.scale
        return SMALL * min(n for n in sizes if n > 0)

    @cached_property
    def stock_grid(self) -> Array:
        """Stocks in even ratios, for the small ones, and in even steps."""
        return np.union1d(
            np.geomspace(self.small, self.highest, 50),
            np.linspace(0, min(self.highest, self.model.scale), 80),
        )

    @cached_property
    def rate_grid(self) -> Array:
        """Rates of every size, and those that hold a stock steady."""
        gentle = GENTLE * min(self.max_rate, 1 / self.years)
        n = np.linspace(0, self.model.scale, 31)[1:]
        rates = [
            np.linspace(0, self.max_rate, 21),
            np.geomspace(gentle, self.max_rate, 40),
            self.model.growth(n) / n,
        ]
        grid = np.unique(np.clip(np.concatenate(rates), 0, self.max_rate))
        # Between two rates that nearly coincide, solver error would pass for a peak.
        return np.asarray(grid[np.diff(grid, append=np.inf) > SMALL * grid])

    def sketch(self, stages: int) -> list[Array]:
        """Return a rough plan on each of the highest hills."""
        grid, rates, length = self.stock_grid, self.rate_grid, self.years / stages
        values: list[Array] = []
        most = self.n0 + self.years * max(self.model.growth(grid).max(), 0)
        fine = PENALTY * most / self.floor if self.floor else 0

        def value(n: Array, left: int) -> Array:
            """The most that can be caught from stock n with `left` stages to go."""
            if left == 0:
                return -fine * np.maximum(self.floor - n, 0)
            return np.asarray(np.interp(n, grid, values[left - 1]))

        # Work backwards from the last stage. All stages have the same length, so
        # one table of what each rate does to each stock serves for them all.
        if stages > 1:
            end, catch = fish(self.model, grid[:, None], rates, length, ROUGH)
            for left in range(stages - 1):
                values.append((catch + value(end, left)).max(axis=1))

        # Then go forwards, with one plan for each peak in the choice of first rate.
        end, catch = fish(self.model, self.n0, rates, length, ROUGH)
        choices = [_peaks(catch + value(end, stages - 1))[:HILLS]]
        n = end[choices[0]]
        for left in reversed(range(stages - 1)):
            end, catch = fish(self.model, n[:, None], rates, length, ROUGH)
            choices.append((catch + value(end, left)).argmax(axis=1))
            n = end[np.arange(n.size), choices[-1]]
        return list(rates[np.transpose(choices)])

    def climb(self, plan: Array) -> Array:
        """Return the plan at the top of the hill on which this one stands.

        The stock at the end of each stage is an unknown too, tied to the rates by
        constraints ("multiple shooting"). One solve then covers all the stages.
        """
        stages, length = plan.size, self.years / plan.size
        stocks, total = follow(self.model, self.n0, plan, self.years)

        # The optimiser works best when all its numbers are near 1.
        n_unit = np.maximum(stocks, self.small)
        f_unit = min(self.max_rate, max(float(np.median(plan)), 1 / length))
        at_hand = min(self.n0 or self.highest, self.model.scale)
        c_unit = max(float(total), at_hand * min(1, f_unit * length)) / stages
        unit = np.append(np.full(stages, f_unit), n_unit)

        @lru_cache(maxsize=1)
        def outcome(*x: float) -> tuple[Array, Array]:
            """The stages' misses, then minus the total; and their slopes in x."""
            f, target = np.split(x * unit, 2)
            n = np.append(self.n0, target[:-1])
            # Rows: the stages as they are, then with f nudged, then with n nudged.
            # The rows share the solver's steps, so its error cancels in the slopes.
            dn = NUDGE * np.outer([0, 0, 0, 1, 2], np.append(0, n_unit[:-1]))
            df = NUDGE * np.outer([0, 1, 2, 0, 0], f_unit)
            end, catch = fish(self.model, n + dn, f + df, length)
            miss, loss = (end - target) / n_unit, -catch / c_unit
            (miss_f, miss_n), (loss_f, loss_n) = _slopes(miss), _slopes(loss)
            slopes = np.block(
                [
                    [np.diag(miss_f), np.diag(miss_n[1:], -1) - np.eye(stages)],
                    [loss_f, loss_n[1:], 0],
                ]
            )
            return np.append(miss[0], loss[0].sum()), slopes

        lower = np.append(np.zeros(2 * stages - 1), self.floor * (1 + 2 * MARGIN))
        upper = np.repeat([self.max_rate, 2 * self.highest], stages)
        top = minimize(
            lambda x: outcome(*x)[0][-1],
            np.clip(np.append(plan, stocks), lower, upper) / unit,
            jac=lambda x: outcome(*x)[1][-1].copy(),
            method="SLSQP",
            bounds=Bounds(lower / unit, upper / unit),
            constraints={
                "type": "eq",
                "fun": lambda x: outcome(*x)[0][:-1],
                "jac": lambda x: outcome(*x)[1][:-1],
            },
            options={"ftol": FLAT * stages, "maxiter": MOST_STEPS},
        )
        f = top.x[:stages] * f_unit
        f[f < ON_BOUND * f_unit] = 0
        f[f > (1 - ON_BOUND) * self.max_rate] = self.max_rate
        return np.asarray(f)


def _slopes(rows: Array) -> Array:
    """Return two slopes, from a row and two pairs of rows nudged once and twice.

    The formula is one-sided, so that no rate or stock is ever nudged below zero.
    """
    return np.asarray((4 * rows[1::2] - rows[2::2] - 3 * rows[0]) / (2 * NUDGE))


def _peaks(heights: Array) -> list[int]:
    """Return the places of the local maxima, highest first."""
    padded = np.pad(heights, 1, constant_values=-np.inf)
    places = np.flatnonzero((heights > padded[:-2]) & (heights >= padded[2:]))
    return sorted(places, key=lambda i: -heights[i])
