"""Keys with their right answers, and the numbers that they are made of. Not a public interface.

A *case* is a key and a message. Nothing here uses the code under test, or Hypothesis.

    case.py            `Case`, which works out the right answers from the definitions
    as_python.py       a case as a line that can be pasted
    edges.py           which edges of the input space a case touches
    domain.py          the cases that a claim is about. moving.py moves others in.
    reduction.py       making a failing case small
    limits.py          how far the cases reach. bit_limit.py keeps them within --max-bits.
    key_requests.py    what stands in a case's place for `keygen`

Hypothesis draws cases from caoli/strategies. These are the other sources:

    small_world.py     every key and message with tiny primes
    small_lists.py     every list of small primes, each with one case
    small_values.py    small messages and matrices, each with one case
    chosen.py          fixed keys at the edges, with word_sizes.py and limit_edges.py.
                       domain_edges.py has those of a domain, and vectors.py exports ours.
    bulk.py            thousands from a seed. bulk_primes.py makes their primes, and bulk_aims.py
                       then gives a shape to a value such as y.
    long_divisions.py  keys for `bound`, in which a long prime is divided by a few shaped limbs
    long_operands.py   keys in which both operands of a product or a quotient are long and alike

They are built from these:

    shaped_numbers.py  `Stock`, which draws numbers of the shapes on which arithmetic goes wrong
    different.py       drawing until there are so many different cases
    prime_search.py    the next prime ≡ 3 (mod 4)
    long_primes.py     stored primes that look random, or are well known
    round_primes.py    stored primes beside powers of two and ten
    last_prime.py      the prime that gives the others of its list chosen inverses
    cofactors.py       lists of primes with d_i ≠ p_i
    matrices.py        triangular matrices, and the room that primes leave for their entries
    from_primes.py     a whole case from a list of primes
"""
