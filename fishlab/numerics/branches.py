"""Following resting stocks along a parameter, and finding where they meet.

`sweep` samples the range ever more closely wherever something changes. The samples
fall into spells, within which each branch is one smooth curve. `trace` joins the
spells up, and a `_Seam` works out what happened between one spell and the next.
"""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

MAX_SAMPLES = 3000

# Distances between stocks, as shares of the scale.
ROUGH = 0.025  # a curve that moves further between two samples would look angular
NEAR = 0.01  # branches closer than this across a seam are one branch, or are meeting
AT_ZERO = 1e-3  # a branch this low is meeting zero
SAME = 1e-6  # and a stock that has moved less than this has not moved

# Spans of the parameter, as shares of its range.
INSTANT = 1e-8  # a shorter spell is only the blur at a bifurcation
TOUCH = 1e-3  # two branches can seem to touch for as long as this

CROSSING = 1.01  # branches may cross if their gap is under this many times their move
LOPSIDED = 10  # a pitchfork's two gaps differ by a smaller factor than this
ROOT_LIKE = 0.1  # a power this near 1/2 is a square root, and a slant has the power 1
LOW = 5 * NEAR  # of the scale: below this, a branch's shape is set by its end at zero


class Sample(NamedTuple):
    """The stocks at rest, from the smallest up, at one value of the parameter."""

    parameter: float
    stocks: tuple[float, ...]
    stabilities: tuple[str, ...]
    scale: float


class Meeting(NamedTuple):
    """A bifurcation, with the places of the branches that end and start there."""

    parameter: float
    kind: str
    stock: float
    ending: list[int]
    starting: list[int]


Curve = list[tuple[float, float]]  # each a parameter and a stock


def sweep(
    sample: Callable[[float], Sample], lo: float, hi: float, steps: int, rtol: float
) -> list[Sample]:
    """Sample the range evenly, then halve each step in which much changes."""
    waiting = [sample(p) for p in np.linspace(hi, lo, steps + 1).tolist()]
    samples = [waiting.pop()]
    while waiting:
        a, b = samples[-1].parameter, waiting[-1].parameter
        finest = max(rtol * max(abs(a), abs(b)), (hi - lo) * INSTANT**2)
        if a * b <= 0:  # a relative precision would never be reached at zero
            finest = (hi - lo) * max(10 * rtol, INSTANT / 10)
        if b - a > finest and _differ(samples[-1], waiting[-1]):
            waiting.append(sample((a + b) / 2))
        else:
            samples.append(waiting.pop())
        if len(samples) > MAX_SAMPLES:
            raise ValueError(
                f"The fishery changes too often near {a:g} to follow. Try a narrower "
                "range, and check that make_fishery uses nothing random."
            )
    return samples


def _differ(a: Sample, b: Sample) -> bool:
    """Say whether something may happen between two samples, or a curve look rough."""
    if a.stabilities != b.stabilities:
        return True
    moves = [abs(x - y) for x, y in zip(a.stocks, b.stocks, strict=True)]
    if max(moves, default=0) > ROUGH * max(a.scale, b.scale, *a.stocks, *b.stocks):
        return True
    # Two branches that move about as far as the gap between them might cross.
    return any(
        min(s.stocks[i + 1] - s.stocks[i] for s in (a, b))
        < CROSSING * max(moves[i : i + 2])
        for i in range(len(moves) - 1)
        if a.stocks[i] and b.stocks[i]
    )


def _spells(samples: list[Sample]) -> list[list[Sample]]:
    """Group samples with the same branches, leaving out those at a bifurcation."""
    lo, hi = samples[0].parameter, samples[-1].parameter
    groups = [[samples[0]]]
    for a, b in itertools.pairwise(samples):
        if _differ(a, b):
            groups.append([])
        groups[-1].append(b)

    def lasts(spell: list[Sample]) -> bool:
        start, end = spell[0].parameter, spell[-1].parameter
        if "semistable" in spell[0].stabilities:
            return end - start > TOUCH * (hi - lo)
        # A range from zero may be vast beside the values at which things happen.
        size = hi - lo if lo < 0 < hi else min(abs(start), hi - lo)
        return end - start > INSTANT * size

    return [g for g in groups if g is groups[0] or g is groups[-1] or lasts(g)]


def trace(samples: list[Sample]) -> tuple[list[tuple[Curve, str]], list[Meeting]]:
    """Return each unbroken branch with its stability, and where branches meet."""
    finished: list[tuple[Curve, str]] = []
    meetings: list[Meeting] = []
    curves: list[Curve] = [[] for _ in samples[0].stocks]
    for spell, following in itertools.pairwise([*_spells(samples), []]):
        for sample in spell:
            for curve, n in zip(curves, sample.stocks, strict=True):
                curve.append((sample.parameter, n))
        if not following:
            finished += zip(curves, spell[-1].stabilities, strict=True)
            break
        seam = _Seam(samples, spell, following)
        onward: list[Curve] = [[] for _ in following[0].stocks]
        for meeting in seam.meetings:
            ending = [curves[i] for i in meeting.ending]
            for curve in ending + [onward[j] for j in meeting.starting]:
                curve.append((meeting.parameter, meeting.stock))
        meetings += [m for m in seam.meetings if not seam.only_touches(m)]
        for i, curve in enumerate(curves):
            if i in seam.links:
                onward[seam.links[i]] = curve
            else:
                finished.append((curve, spell[-1].stabilities[i]))
        curves = onward
    return finished, meetings


class _Seam:
    """What happens between one spell and the next, which are all but touching.

    Each step claims the branches that it can account for. Any that are left at the
    end have jumped, or have gone out of the range of stocks.
    """

    def __init__(
        self, samples: list[Sample], spell: list[Sample], following: list[Sample]
    ) -> None:
        self.first, self.last, self.spells = samples[0], samples[-1], (spell, following)
        self.before, self.after = spell[-1], following[0]
        self.near = NEAR * self.before.scale
        # The branches not yet claimed, by their place in each sample.
        self.old = dict(enumerate(self.before.stocks))
        self.new = dict(enumerate(self.after.stocks))
        # A sample that caught two branches touching places their meeting best of all.
        self.touches = [
            (sample.parameter, n)
            for sample in samples
            if self.before <= sample <= self.after
            for n, stability in zip(sample.stocks, sample.stabilities, strict=True)
            if stability == "semistable"
        ]
        self.meetings: list[Meeting] = []
        self.links: dict[int, int] = {}  # from old to new, for branches that carry on
        self.find_crossing_at_zero()
        self.find_pitchforks()
        self.find_crossings()
        self.link()
        self.find_folds()

    def find_crossing_at_zero(self) -> None:
        """Zero changes its stability as another branch passes through it."""
        zero_stays = self.old.get(0) == 0 == self.new.get(0)
        if zero_stays and self.before.stabilities[0] != self.after.stabilities[0]:
            kind = "pitchfork" if self.bends_into_zero() else "transcritical"
            self.meet(kind, 0.0, AT_ZERO * self.before.scale)

    def find_pitchforks(self) -> None:
        """One branch becomes three, about evenly spaced."""
        for three, one in ((self.old, self.new), (self.new, self.old)):
            for n in list(one.values()):
                prongs = sorted(three[i] for i in _close(three, n, self.near))
                if len(prongs) == 3 and len(_close(one, n, self.near)) == 1:
                    narrow, wide = sorted(np.diff(prongs))
                    if wide < LOPSIDED * narrow:  # or it is a fold beside a bystander
                        self.touches = [
                            t for t in self.touches if abs(t[1] - n) > self.near
                        ]
                        self.meet("pitchfork", prongs[1], self.near)

    def find_crossings(self) -> None:
        """Two branches touch, and both go on."""
        for _, n in list(self.touches):
            if all(len(_close(s, n, self.near)) == 2 for s in (self.old, self.new)):
                self.meet("transcritical", n, self.near)

    def link(self) -> None:
        """Branches that carry on keep their stability. The nearest pairs go first."""
        old, new = self.old, self.new
        for gap, i, j in sorted((abs(old[i] - new[j]), i, j) for i in old for j in new):
            same = self.before.stabilities[i] == self.after.stabilities[j]
            if same and gap < self.near and i in old and j in new:
                self.links[i] = j
                del old[i], new[j]

    def find_folds(self) -> None:
        """A close pair is left over on one side, or a touch at the end of the range.

        A fold at zero shows only its upper half.
        """
        sides = (self.before, self.old), (self.after, self.new)
        for _, stocks in sides:
            for i in list(stocks):
                if i in stocks and stocks.get(i + 1, math.inf) - stocks[i] < self.near:
                    self.meet("saddle-node", (stocks[i] + stocks[i + 1]) / 2, self.near)
        for sample, stocks in sides:
            for i, n in list(stocks.items()):
                if i in stocks and sample.stabilities[i] == "semistable":
                    self.meet("saddle-node", n, SAME * sample.scale)
                elif n < AT_ZERO * sample.scale and self.bends_into_zero():
                    self.meet("saddle-node", 0.0, AT_ZERO * sample.scale)

    def bends_into_zero(self) -> bool:
        """Say whether a branch meets zero as a square root does, and not at a slant."""
        for spell, end in zip(self.spells, (self.before, self.after), strict=True):
            for i in _close(dict(enumerate(end.stocks)), 0, AT_ZERO * end.scale):
                low = [s for s in spell if AT_ZERO < s.stocks[i] / s.scale < LOW]
                if len(low) > 1:
                    rise = math.log(low[0].stocks[i] / low[-1].stocks[i])
                    a, b = (abs(s.parameter - end.parameter) for s in (low[0], low[-1]))
                    return abs(rise / math.log(a / b) - 0.5) < ROOT_LIKE
        return False

    def meet(self, kind: str, stock: float, reach: float) -> None:
        """Record a meeting, and claim the branches within reach of it."""
        ending = _close(self.old, stock, reach)
        starting = _close(self.new, stock, reach)
        for stocks, claimed in ((self.old, ending), (self.new, starting)):
            for i in claimed:
                del stocks[i]
        a, b = self.before.parameter, self.after.parameter
        if seen := [t for t in self.touches if stock and abs(t[1] - stock) < self.near]:
            a, b, stock = seen[0][0], seen[-1][0], seen[len(seen) // 2][1]
            self.touches = [t for t in self.touches if t not in seen]
        self.meetings.append(Meeting(_roundest(a, b), kind, stock, ending, starting))

    def only_touches(self, meeting: Meeting) -> bool:
        """Say whether a branch just leaves zero as fishing starts, crossing nothing."""
        width = self.last.parameter - self.first.parameter
        if meeting.stock or abs(meeting.parameter) > 10 * INSTANT * width:
            return False
        # In a very wide range a true crossing is near 0 too, but the stocks move.
        return any(
            end.parameter == 0
            and np.allclose(end.stocks, near.stocks, rtol=0, atol=SAME * end.scale)
            for end, near in ((self.first, self.before), (self.last, self.after))
            if end.stabilities == near.stabilities
        )


def _close(stocks: dict[int, float], stock: float, reach: float) -> list[int]:
    """Return the places of the branches within reach of a stock."""
    return [i for i, n in stocks.items() if abs(n - stock) < reach]


def _roundest(a: float, b: float) -> float:
    """Return a number from a to b with few digits, as the rest are not known."""
    rounded = (float(f"{(a + b) / 2:.{digits}g}") for digits in range(1, 18))
    return 0.0 if a <= 0 <= b else next(x for x in rounded if a <= x <= b)
