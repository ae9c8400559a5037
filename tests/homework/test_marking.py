"""What notebooks call: the student's check of form, and the hidden tests' marks."""

import numpy as np
import pytest

from fishlab.homework import check_form, mark


@pytest.mark.parametrize(
    ("value", "form", "says"),
    [
        (..., "number", "not answered"),
        ([..., ...], "2 numbers", "only real numbers"),
        (np.float32(3), "number", "right form"),
        ("3 tonnes", "number", "no quotes"),
        (1j, "number", "real numbers"),
        ((0, 25), "number", "with a point"),
        (np.nan, "number", "holds nan"),
        ([1, 2, 3], "2 numbers", "list of 2"),
        ([1, [2]], "numbers", "real numbers"),
        (" Stable", ["stable", "unstable"], "right form"),
        ("steady", ["stable", "unstable"], "one of 'stable'"),
        (3, lambda f: f(1), "should be a function"),
        (lambda n: ..., lambda f: f(1), "returns nothing"),
        (lambda n: n / 0, lambda f: f(1), "ZeroDivisionError"),
        (lambda n: np.inf, lambda f: f(1), "right form"),
        (lambda n: "stable", lambda f: f(1), "right form"),
        ("stable", ("stable", "unstable"), "right form"),
        (lambda n: 2.5, (lambda f: f(1), "number"), "right form"),
        (lambda n: (2.5, 1e-9), (lambda f: f(1), "number"), "but returns 2"),
        (lambda n: "2.5", (lambda f: f(1), "number"), "no quotes"),
        (lambda n: 2.5, (lambda f: f(1), "2 numbers"), "list of 2"),
        (lambda n: None, (lambda f: f(1), "2 numbers"), "returns nothing"),
    ],
)
def test_form(notebook_names, capsys, value, form, says):
    notebook_names["x"] = value
    check_form(x=form)
    first, last = capsys.readouterr().out.splitlines()
    assert says in first
    assert "not your mark" in last


@pytest.mark.parametrize(
    ("value", "earned", "hint"),
    [
        (1.00, 2, ""),
        (np.array([1.004]), 2, ""),
        (np.complex128(1), 2, ""),
        (1.02, 0, "No."),
        (4.02, 0.5, "A stock."),
        (np.inf, 0, "No."),
        (True, 0, "real numbers"),
        ([1.004, 1.004], 0, "one number"),
        ([], 0, "one number"),
        (10**400, 0, "real numbers"),
        (..., 0, "Not answered."),
    ],
)
def test_a_number(notebook_names, parts, value, earned, hint):
    notebook_names["x"] = value
    mark.answer("x", 1.0049, points=2, hint="No.", mistakes=[(4.02, "A stock.", 0.5)])
    assert parts[0][0] == earned
    assert hint in parts[0][1]


def test_small_numbers_are_not_all_equal(notebook_names, parts):
    notebook_names["q"] = 0
    mark.answer("q", 1e-9, points=1)
    mark.answer("q", 1e-9, points=1, margin=1e-8)
    assert [earned for earned, _ in parts] == [0, 1]


def test_words(notebook_names, parts):
    notebook_names.update(fate="Collapses ", safe=np.False_)
    mark.answer("fate", "collapses", points=1)
    mark.answer("fate", "recovers", points=1)
    mark.answer("safe", False, points=1)
    mark.answer("unset", False, points=1)
    assert [earned for earned, _ in parts] == [1, 0, 1, 0]


def doubles_in_place(n):
    n *= 2
    return n


def quotes_its_input(n):
    raise ValueError(n)


@pytest.mark.parametrize(
    ("function", "part"),
    [
        (doubles_in_place, (3, "")),
        (lambda n: n, (1, "Twice.")),
        (lambda n: 2 * n[0], (0, "No.")),
        (
            lambda n: None,
            (0, "The function returns nothing. It needs a return line with a value."),
        ),
        (..., (0, "Not answered.")),
        (eval("lambda n: rate * n"), (0, "It uses a name that is not defined: rate.")),
        (quotes_its_input, (0, "Using it stopped with ValueError.")),
    ],
)
def test_a_function(notebook_names, parts, function, part):
    notebook_names["f"] = function
    stocks = np.array([5.0, 5.0])
    mistakes = [(lambda n: n, "Twice.", 1)]
    mark.function(
        "f", lambda n: 2 * n, [stocks], points=3, hint="No.", mistakes=mistakes
    )
    assert parts == [part]
    assert stocks[0] == 5


def test_a_master_stops_at_its_own_faults(notebook_names):
    notebook_names["x"] = 1
    with pytest.raises(AssertionError, match="loses marks"):
        mark.that("x", lambda x: x > 2, points=1, hint="Too small.")
    with pytest.raises(AssertionError, match="would be marked right"):
        mark.answer("x", 1, points=1, mistakes=[(1.001, "Close.")])
    with pytest.raises(ValueError, match="at least one case"):
        mark.function("x", abs, [], points=1)
    with pytest.raises(ValueError, match="The form of x must be"):
        check_form(x="integer")
