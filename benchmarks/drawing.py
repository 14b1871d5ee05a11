"""Keys drawn a second, beside a baseline that draws each entry with its own `st.integers`."""

from hypothesis import given, seed, settings
from hypothesis import strategies as st
from timing import best_seconds, header, row

from caoli import SecretKey, reference, strategies
from caoli.strategies import _drafts, _genes

KEYS = 2000
SIZES = st.sampled_from(
    [n for n in range(1, _drafts.MAX_N + 1) for _ in range(_drafts.SIZE_WEIGHTS.get(n, 1))]
)


@st.composite
def baseline(draw: st.DrawFn) -> SecretKey:
    """The same sizes and the same cached prime search, so that only the drawing differs."""
    n, d = draw(SIZES), draw(st.sampled_from(_genes.DIGIT_LIMITS))
    bits = draw(st.sampled_from(_genes.PRIME_BITS))
    primes: list[int] = []
    for i in range(1, n + 1):
        if bits > _genes.CHEAP_BITS:
            p = _genes.next_prime(draw(st.integers(1, 8)) << (bits - 3))
        else:
            p = _genes.next_prime(i * (i + 1) * d + draw(st.integers(0, 2**bits)))
        while p in primes:
            p = _genes.next_prime(p + 1)
        primes.append(p)
    entries = st.integers(0, reference.bound(primes, d))
    P1, P2 = (
        [[draw(entries) if j < i else int(i == j) for j in range(n)] for i in range(n)]
        for _ in range(2)
    )
    return SecretKey(primes, P1, P2, d)


def keys_a_second(strategy: st.SearchStrategy[SecretKey]) -> float:
    @seed(1)
    @settings(max_examples=KEYS, database=None, deadline=None)
    @given(strategy)
    def draw(key: SecretKey) -> None:
        drawn.append(key.n)

    drawn: list[int] = []
    seconds = best_seconds(draw, 3)
    return len(drawn) / 3 / seconds


if __name__ == "__main__":
    ours, theirs = keys_a_second(strategies.keys()), keys_a_second(baseline())
    header("`strategies.keys()`", "baseline", "ratio")
    row(ours, theirs, ours / theirs)
