"""How well a history of the stock fits the index, and which histories lie near it.

A *history* z is a column of logarithms: of r, of K, and of B/K in every year. Its first
three rows are the parameters, and the model sets the rest. Arrays hold many histories
side by side. Catches are in units of the largest one, so no units matter here.

With lognormal error the best q and sigma have closed forms, which leaves a sum of
squared log residuals to minimise.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..inputs.validate import Array
from .model import GROWTH, SLOPE, depletion, msy

R, SIZE, START = 0, 1, 2  # the rows of the parameters
STRETCH = 16  # Years over which a growing change cannot yet swamp the others.
OBEYS = 1e-11  # A history obeys the model if no year is out by more than this share.
EXACT = 1e-18  # Added to sums of squares, it keeps an exact fit from giving 0/0.
MENDINGS = 7  # Newton's method needs about four, so more mean that it is lost.

# Rises in the negative log-likelihood: half of chi-squared at that probability.
ONE_STANDARD_ERROR = 0.5
NINETY_FIVE_PERCENT = {1: 1.920729, 2: 2.995732, 3: 3.907364}  # by parameters freed


@dataclass(frozen=True)
class Likelihood:
    """A model and a series. With ``by_msy``, a history has MSY in place of K."""

    model: str
    free_start: bool
    catch: Array
    log_index: Array  # NaN where missing
    by_msy: bool = False

    @property
    def seen(self) -> NDArray[np.intp]:
        """The years, counted from 0, that have an index."""
        return np.flatnonzero(np.isfinite(self.log_index))

    def parameters(self, z: Array) -> tuple[Array, Array, Array]:
        """Return r, K and the first year's B/K."""
        r, size, first = np.exp(z[:3])
        return r, size / msy(self.model, r, 1.0) if self.by_msy else size, first

    def run(self, z: Array) -> Array:
        """Return the histories that follow from the parameters in z."""
        x = depletion(self.model, *self.parameters(z), self.catch)
        return np.concatenate([z[:3], np.log(x[1:])])

    def residuals(self, z: Array, noise: Array | float = 0.0) -> Array:
        """Return ln(I/qB) at the best q, with ``noise`` added to ln I."""
        log_q = (self.log_index[self.seen] - z[START + self.seen].T).T + noise
        return np.asarray(log_q - log_q.mean(axis=0))

    @np.errstate(invalid="ignore")
    def squares(self, z: Array, noise: Array | float = 0.0) -> Array:
        """Return the sum of squared residuals: infinite if the stock runs out."""
        squares = (self.residuals(z, noise) ** 2).sum(axis=0)
        return np.where(np.isfinite(squares + z[-1]), squares, np.inf)

    def rise(self, squares: Array, least: Array) -> Array:
        """Return the rise in NLL."""
        ratio = (squares + EXACT) / (least + EXACT)
        return np.asarray(self.seen.size / 2 * np.log(ratio))

    def directions(self, z: Array, free: NDArray[np.bool]) -> Array:
        """Return four changes to each history, found by linearising the model there.

        The first three, of unit length and at right angles, span the changes that keep
        to the model when the ``free`` parameters move. The fourth is the least change
        that mends a history which breaks the model.
        """
        r, K, _ = self.parameters(z)
        x, taken = np.exp(z[START:]), self.catch[:, None] / K
        growth = r * GROWTH[self.model](x[:-1])
        # A year's equation is ln(x + growth) = ln(next x + taken). Find the change in
        # ln(next x) for a change in ln x, in ln r and in ln K.
        share = (x[1:] + taken) / (x[:-1] + growth) / x[1:]
        by_x = share * x[:-1] * (1 + r * SLOPE[self.model](x[:-1]))
        by_K = taken / x[1:]
        by_r = share * growth - self.by_msy * by_K
        fault = self._faults(z) * (1 + by_K)

        change = np.zeros((len(z), 4, z.shape[1]))
        change[[R, SIZE, START], [0, 1, 2]] = free
        later = change[START + 1 :]
        for begin in range(0, len(later), STRETCH):
            span = slice(begin, begin + STRETCH)
            later[span] = by_r[span, None] * change[R] + by_K[span, None] * change[SIZE]
            later[span, 3] += fault[span]
            for t in range(len(later))[span]:
                later[t] += by_x[t] * change[START + t]
            _set_at_right_angles(change[: START + 1 + span.stop])
        return change

    def mend(self, z: Array, lo: Array, hi: Array) -> Array:
        """Return nearby histories that obey the model, or NaN, by Newton's method."""
        z, todo = z.copy(), np.arange(z.shape[1])
        for _ in range(MENDINGS):
            z[:3] = z[:3].clip(lo, hi)
            fault = abs(self._faults(z[:, todo])).max(axis=0)
            z[-1, todo[np.isnan(fault)]] = np.nan
            if not (todo := todo[fault > OBEYS]).size:
                break
            free = ((lo < z[:3]) & (z[:3] < hi))[:, todo]
            z[:, todo] += self.directions(z[:, todo], free)[:, 3]
        z[-1, todo] = np.nan
        return z

    def _faults(self, z: Array) -> Array:
        r, K, _ = self.parameters(z)
        x = np.exp(z[START:])
        grown = x[:-1] + r * GROWTH[self.model](x[:-1])
        return np.asarray(np.log(grown / (x[1:] + self.catch[:, None] / K)))


def _set_at_right_angles(change: Array) -> None:
    """Apply the Gram-Schmidt process in place. A change of zero stays zero."""
    for k in range(3):
        this, rest = change[:, k], change[:, k + 1 :]
        this /= np.sqrt(np.einsum("tn,tn->n", this, this)) + 1e-300
        rest -= this[:, None] * np.einsum("tn,tkn->kn", this, rest)
