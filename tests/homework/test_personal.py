import hashlib
import hmac
import subprocess
import sys

import numpy as np
import pytest

from fishlab.homework import Draw, Numbers
from fishlab.homework.personal import as_code, storable


def draw(student="007"):
    return Draw("secret", "hw1", student)


def test_the_mapping_never_changes():
    mine = draw()
    assert mine.number("r", 0.3, 0.6, step=0.01) == 0.49
    assert mine.number("r", 0.3, 0.6, step=0.01) == 0.56
    assert mine.number("K", 2000, 9000, step=100) == 2100
    assert mine.choice("fish", ["perch", "pike", "roach"]) == "perch"
    assert mine.normal("noise", 3).tolist() == [0.31360057, 0.67859586, -0.43467236]


def test_the_mapping_is_the_documented_one():
    message = b'["hw1", "007", "K", 0]'
    bits = int(hmac.new(b"secret", message, hashlib.sha256).hexdigest()[:12], 16)
    assert draw().number("K", 0, 10**6) == bits % (10**6 + 1)


def test_secret_assignment_and_id_all_matter():
    whose = [
        ("s", "hw1", "7"),
        ("t", "hw1", "7"),
        ("s", "hw2", "7"),
        ("s", "hw1", "07"),
    ]
    assert len({Draw(*key).number("K", 0, 10**9) for key in whose}) == 4


def test_draws_cover_their_range_and_have_the_right_spread():
    values = {draw(str(i)).number("r", 0.1, 0.3, step=0.1) for i in range(50)}
    assert values == {0.1, 0.2, 0.3}
    noise = draw().normal("noise", 4000)
    assert abs(noise.mean()) < 0.05
    assert abs(noise.std() - 1) < 0.05


def test_numbers_survive_being_written_as_code():
    values = {"r": np.float64(0.1) + 0.2, "index": [1.5, np.nan] * 30, "fish": "a 'b'"}
    my = eval(as_code(storable(values)))
    assert (my.r, my.fish) == (0.3, "a 'b'")
    np.testing.assert_array_equal(my.index, values["index"])


def test_numbers_cannot_be_changed():
    my = Numbers(r=0.4, catches=[1, 2], _truth=3)
    with pytest.raises(AttributeError, match="fixed"):
        my.r = 0.5
    with pytest.raises(ValueError, match="read-only"):
        my.catches[0] = 5
    with pytest.raises(AttributeError, match=r"are my.r, my.catches\.$"):
        my.k  # noqa: B018
    assert "truth" not in repr(my)


def test_students_and_the_command_line_need_no_nbgrader():
    code = """
import sys
sys.modules["nbgrader"] = sys.modules["nbformat"] = None
from fishlab.cli import main
assert "numpy" not in sys.modules
from fishlab.homework import Numbers, check_form
check_form(msy="number")
sys.exit(main(["homework", "release", "hw1"]))
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "not your mark" in done.stdout
    assert done.returncode == 1
    assert 'pip install ".[homework]"' in done.stderr


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: Draw("s", "hw1", "7").number("r", 2, 1), "low <= high"),
        (lambda: storable([0.5]), "must return a dictionary"),
        (lambda: storable({"r": np.inf}), "must be a finite number"),
    ],
)
def test_faulty_numbers_are_named(attempt, words):
    with pytest.raises(ValueError, match=words):
        attempt()
