"""Section 3: the attack is efficient."""

from dataclasses import dataclass

import pytest
from gmpy2 import mpq, mpz
from hypothesis import given

from caoli import attack
from caoli.testing import Claim, all_small, cases

ATTACK_COST = Claim(
    "attack-cost",
    "§3",
    "Algorithm A and the gcds are efficient: for unit diagonals, step 1 makes n(n−1)/2 row "
    "operations, in which every entry stays an integer between 0 and its value in B, and Euclid's "
    "algorithm finds each d_i in fewer than n + 2 log₂(p_1 ⋯ p_n) divisions",
    r"\# \{ \mathbf{b}_i \leftarrow \mathbf{b}_i - \frac{b_{ji}}{b_{jj}} \mathbf{b}_j \}"
    r" = \frac{n(n-1)}{2}",
    remark="The paper gives no counts. These are ours, and bound the length of the numbers too.",
)


@dataclass(slots=True)
class Entry:
    """A number for step 1 to work on, which notes what each subtraction leaves of it."""

    value: mpq
    history: list

    def __bool__(self):
        return bool(self.value)

    def __truediv__(self, other):
        return self.value / other.value

    def __rmul__(self, ratio):
        return ratio * self.value

    def __sub__(self, amount):
        self.history.append(self.value - amount)
        return Entry(self.history[-1], self.history)


@pytest.mark.claim(ATTACK_COST)
@pytest.mark.also(all_small("keys"))
@given(case=cases())
def test_attack_cost(case):
    entries = [[Entry(mpq(b), []) for b in row] for row in case.B]
    list(attack.step_1(entries))
    row_operations = sum(max(len(entry.history) for entry in row) for row in entries)
    assert row_operations == case.n * (case.n - 1) // 2
    for entry in (entry for row in entries for entry in row):
        assert all(left.denominator == 1 and 0 <= left <= entry.value for left in entry.history)

    i = case.y % case.n  # Any one position, since Euclid's algorithm is slow in Python.
    d_i, divisions = euclid([lam - (j == i) for j, lam in enumerate(case.lambdas)])
    assert d_i == attack.gcds(case.lambdas)[i]
    assert 2**divisions < 2**case.n * case.M**2


def euclid(numbers):
    """Their gcd, and how many divisions that took."""
    common, *others = map(mpz, numbers)
    divisions = 0
    for number in others:
        while common:
            number, common = common, number % common
            divisions += 1
        common = number
    return common, divisions
