"""Fit a surplus production model to a record of catches."""

import math
import warnings
from typing import Any

import numpy as np

from ..catches import read_catches
from ..inputs import validate
from . import search
from .cautions import UndeterminedWarning, judge
from .likelihood import START, Likelihood
from .model import PEAK, msy
from .results import Fit


def fit_surplus(data: Any, model: str = "schaefer", free_start: bool = True) -> Fit:
    """Fit a surplus production model to catches and an index, by maximum likelihood.

    The model is B[t+1] = B[t] + G(B[t]) - C[t], and the index is qB[t] with lognormal
    error. No starting values are needed, and any units will do.

    Parameters
    ----------
    data
        From :func:`read_catches`, or anything that it reads without options.
    model
        "schaefer" for G = rB(1 - B/K), or "fox" for G = rB ln(K/B).
    free_start
        Whether to estimate the first year's biomass. If False, it is K.

    Returns
    -------
    Fit

    Warns
    -----
    UndeterminedWarning
        If the data do not determine K. The fit's K and MSY are then NaN.

    Examples
    --------
    >>> import fishlab as fl
    >>> catch = [100, 200, 250, 250, 150, 50, 30, 30, 60, 90]
    >>> index = [10.2, 8.9, 7.5, 5.6, 4.3, 3.7, 4.1, 4.9, 5.5, 5.9]
    >>> data = fl.read_catches({"year": range(10), "catch": catch, "index": index})
    >>> fit = fl.fit_surplus(data)
    >>> round(fit.r, 1), round(fit.K, -2), round(fit.msy, -1)
    (0.4, 1000.0, 100.0)
    """
    model = model.lower() if isinstance(model, str) else model
    validate.one_of("model", model, list(PEAK))
    validate.instance("free_start", free_start, bool, "True or False")
    data = read_catches(data)
    n, unit = int(np.isfinite(data.index).sum()), data.catch.max()
    if n < 5 + free_start:
        raise ValueError(
            f"A fit needs an index for at least {5 + free_start} years, and these data "
            f"have {n}. If the index is in another file, read both: "
            "read_catches(catch_file, index_file)."
        )
    if unit == 0:
        raise ValueError("Every catch is zero, so nothing shows how big the stock is.")

    log_index = np.log(data.index / np.nanmax(data.index))
    surface = Likelihood(model, free_start, data.catch / unit, log_index)
    z, rivals = search.best_and_rivals(surface)
    determined, caution = judge(surface, z, rivals, data.year)
    if not determined:
        warnings.warn(caution, UndeterminedWarning, stacklevel=2)

    r, K, _ = surface.parameters(z)
    B = unit * K * np.exp(z[START:])
    log_q = np.log(data.index / B[:-1])
    sigma = math.sqrt(surface.squares(z) / n)
    known_K = float(unit * K) if determined else math.nan
    return Fit(
        data=data,
        model=model,
        r=float(r),
        K=known_K,
        start=float(B[0]),
        q=math.exp(np.nanmean(log_q)),
        sigma=sigma,
        msy=float(msy(model, r, known_K)),
        msy_biomass=PEAK[model] * known_K,
        nll=n / 2 * (math.log(2 * math.pi * sigma**2) + 1) if sigma else -math.inf,
        determined=determined,
        caution=caution,
        biomass=B,
        residuals=log_q - np.nanmean(log_q),
        surface=surface,
        history=z[:, None],
    )
