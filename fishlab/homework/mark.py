"""What hidden tests call. Each call marks one part of a question.

In a master, a call prints its mark, and raises AssertionError if the model
solution loses a point. In grading, it reports the mark and a hint. A hint never
holds the expected value or the test's inputs, unless its author puts them there.
"""

import copy
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from . import session
from .form import UNANSWERED, answer_to, as_numbers, as_word, fault, is_blank

__all__ = ["answer", "function", "that"]

Mistake = tuple[Any, str] | tuple[Any, str, float]
NOT_ANSWERED = "Not answered."
NO_RETURN = "The function returns nothing. It needs a return line with a value."
_WRONG = "This is not the right value."


def answer(
    name: str,
    expected: Any,
    *,
    points: float,
    hint: str = _WRONG,
    mistakes: Iterable[Mistake] = (),
    rel: float = 0.005,
    margin: float = 0,
) -> None:
    """Mark a variable that holds a number, a list of numbers or a word.

    Parameters
    ----------
    name : str
        The student's variable.
    expected : float, list of float or str
        The right answer.
    points : float
        What this part is worth.
    hint : str
        What to say about a wrong answer that is none of the ``mistakes``.
    mistakes : list of tuple
        Likely wrong answers, each ``(value, hint)`` or ``(value, hint, points)``.
    rel, margin : float
        An answer may be out by ``rel`` times the expected value, plus ``margin``.
        The default accepts three significant figures.
    """
    value = answer_to(name)
    if isinstance(expected, str | bool | np.bool_):
        problem = UNANSWERED if is_blank(value) else ""
    else:
        size = np.size(expected)
        problem = fault(value, "number" if size == 1 else f"{size} numbers")
    if problem:
        session.report(name, 0, points, _sentence(problem))
    else:
        _compare(name, [value], [expected], points, hint, rel, margin, [
            ([wrong], *rest) for wrong, *rest in mistakes
        ])  # fmt: skip


def function(
    name: str,
    model: Callable[..., Any],
    cases: Iterable[Any],
    *,
    points: float,
    hint: str = "The function does not return the right values.",
    mistakes: Iterable[Mistake] = (),
    rel: float = 0.005,
    margin: float = 0,
) -> None:
    """Mark a function, which must agree with ``model`` in every case.

    Parameters
    ----------
    name : str
        The student's function.
    model : callable
        A right one.
    cases : list of tuple
        The arguments of each call.
    points, hint, mistakes, rel, margin
        As for `answer`, except that each mistake is a wrong function.
    """
    calls = [case if isinstance(case, tuple) else (case,) for case in cases]
    if not calls:
        raise ValueError(f"Give at least one case on which to try {name}.")

    def results(f: Callable[..., Any]) -> list[Any]:
        # Copies, since a function may change an array that it is given.
        return [f(*copy.deepcopy(arguments)) for arguments in calls]

    expected = results(model)
    wrong = [(results(f), *rest) for f, *rest in mistakes]
    values, problem = _attempt(name, results)
    if not problem and all(map(is_blank, values)):
        problem = NO_RETURN
    if problem:
        session.report(name, 0, points, problem)
    else:
        _compare(name, values, expected, points, hint, rel, margin, wrong)


def that(name: str, test: Callable[[Any], Any], *, points: float, hint: str) -> None:
    """Give the points if ``test(answer)`` is true: for a part with many right answers.

    Parameters
    ----------
    name : str
        The student's variable or function.
    test : callable
        Takes the answer. If it raises an error, the answer earns nothing.
    points : float
        What this part is worth.
    hint : str
        What to say otherwise.
    """
    passed, problem = _attempt(name, lambda value: bool(test(value)))
    session.report(name, points if passed else 0, points, problem or hint)


def _attempt(name: str, use: Callable[[Any], Any]) -> tuple[Any, str]:
    value = answer_to(name)
    if is_blank(value):
        return None, NOT_ANSWERED
    if session.safe_parts <= 0:
        return None, "It had to be stopped. Look for a loop that never ends."
    try:
        return use(value), ""
    except NameError as error:
        return None, f"It uses a name that is not defined: {error.name}."
    except (Exception, SystemExit) as error:
        # The error's own message could quote the test's inputs.
        return None, f"Using it stopped with {type(error).__name__}."


def _compare(
    name: str,
    values: list[Any],
    expected: list[Any],
    points: float,
    hint: str,
    rel: float,
    margin: float,
    mistakes: list[tuple[Any, ...]],
) -> None:
    def agree(these: list[Any], those: list[Any]) -> bool:
        return all(_close(a, b, rel, margin) for a, b in zip(these, those, strict=True))

    for wrong, why, *_ in mistakes:
        if not session.grading and agree(wrong, expected):
            raise AssertionError(f"{name}: this mistake would be marked right: {why}")
    if agree(values, expected):
        return session.report(name, points, points, "")
    for wrong, why, *credit in mistakes:
        if agree(values, wrong):
            return session.report(name, min(sum(credit), points), points, why)
    return session.report(name, 0, points, hint)


def _close(value: Any, target: Any, rel: float, margin: float) -> bool:
    if isinstance(target, str | bool | np.bool_):
        return as_word(value) == as_word(target)
    got, wanted = as_numbers(value), as_numbers(target)
    if got is None or wanted is None or got.size != wanted.size:
        return False
    return bool(np.allclose(got, wanted, rtol=rel, atol=margin))


def _sentence(problem: str) -> str:
    return NOT_ANSWERED if problem == UNANSWERED else f"It {problem}"
