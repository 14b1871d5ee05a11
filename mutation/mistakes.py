"""Mistakes that people make, each as an edit to plain.py."""

from edits import Mistake, group
from published import PUBLISHED
from shaped import SHAPED

MISTAKES = [
    *group(
        "lambdas",
        "return crt_basis(primes)",
        {
            "sorts the primes": "return crt_basis(sorted(primes))",
            "64-bit integers": "return [wrap(l, 64) for l in crt_basis(primes)]",
            "passes through floats": "return [int(float(l)) for l in crt_basis(primes)]",
            "gives 0 for n = 1": "return crt_basis(primes) if len(primes) > 1 else [0]",
            "caches by n": "return memory.setdefault(len(primes), crt_basis(primes))",
        },
    ),
    *group(
        "bound",
        "math.isqrt(min(squares))",
        {
            "float square root": "int(math.sqrt(min(squares)))",
            "rounds to nearest": "(math.isqrt(4 * min(squares)) + 1) // 2",
            "strict at perfect squares": "math.isqrt(min(squares) - 1)",
            "looks at the last prime only": "math.isqrt(squares[-1])",
            "caches by the primes, not d": "memory.setdefault(str(primes), math.isqrt(min(squares)))",
        },
    ),
    *group(
        "bound",
        "p // (i * (i + 1) * d) for i, p in enumerate(primes, 1)",
        {
            "counts i from 2": "p // (i * (i + 1) * d) for i, p in enumerate(primes, 2)",
            "rounds the quotient up": "-(-p // (i * (i + 1) * d)) for i, p in enumerate(primes, 1)",
            "float quotient": "int(p / (i * (i + 1) * d)) for i, p in enumerate(primes, 1)",
            "sorts the primes": "p // (i * (i + 1) * d) for i, p in enumerate(sorted(primes), 1)",
        },
    ),
    *group(
        "public_key",
        "crt_basis(primes), matmul(P1, P2)",
        {
            "P2 P1 for P1 P2": "crt_basis(primes), matmul(P2, P1)",
            "P Λ Pᵀ": "crt_basis(primes), transpose(matmul(P1, P2))",
            "P in 64 bits": "crt_basis(primes), [[wrap(e, 64) for e in r] for r in matmul(P1, P2)]",
            "caches P by the primes": "crt_basis(primes), memory.setdefault(str(primes), matmul(P1, P2))",
        },
    ),
    *group(
        "encrypt",
        "return sum(terms)",
        {
            "64-bit sum": "return wrap(sum(terms), 64)",
            "128-bit sum": "return wrap(sum(terms), 128)",
            "float sum": "return int(math.fsum(terms))",
            "1 for the zero message": "return sum(terms) or 1",
            "room for 10 × 10 terms only": "return sum(terms[:100])",
        },
    ),
    Mistake("encrypt", "digits as bytes", "x[i] * B[i][j] * x[j]", "x[i] % 256 * B[i][j] * x[j]"),
    Mistake("encrypt", "one triangle of B", "for j in range(len(x))", "for j in range(i + 1)"),
    *group(
        "decrypt",
        "min(r, p - r)",
        {
            "takes the root as it comes": "r",
            "takes the larger root": "max(r, p - r)",
            "off by one at z = (p − 1)/2": "r if r < p // 2 else p - r",
            "z = 0 becomes p": "r if 0 < r <= p // 2 else p - r",
            "z in 32 bits": "wrap(min(r, p - r), 32)",
        },
    ),
    Mistake("decrypt", "float exponent", "(p + 1) // 4", "int((p + 1) / 4)"),
    Mistake("decrypt", "P2 P1 for P1 P2", "[], matmul(P1, P2)", "[], matmul(P2, P1)"),
    Mistake("decrypt", "sorts the primes", "zip(primes, product)", "zip(sorted(primes), product)"),
    Mistake(
        "decrypt", "keeps x between calls", "= [], matmul", "= memory.setdefault(0, []), matmul"
    ),
    Mistake("algorithm_a", "float ratio", "B[j][i] // B[j][j]", "round(B[j][i] / B[j][j])"),
    Mistake("algorithm_a", "skips the first row", "range(n - 2, -1, -1)", "range(n - 2, 0, -1)"),
    Mistake("algorithm_a", "skips the next row", "range(n - 1, i, -1)", "range(n - 1, i + 1, -1)"),
    Mistake(
        "algorithm_a", "fails for n = 1", "return eliminate(B)", "return B[1] and eliminate(B)"
    ),
    *group(
        "gcds",
        "return all_gcds(lambdas)",
        {
            "forgets the − 1 term": "return [math.gcd(*set(lambdas) - {l}) for l in lambdas]",
            "uses one neighbour": "return [math.gcd(l - 1, lambdas[i - 1]) for i, l in enumerate(lambdas)]",
            "64-bit integers": "return all_gcds([wrap(l, 64) for l in lambdas])",
            "cleans them up": "return [clean(d, len(lambdas)) for d in all_gcds(lambdas)]",
        },
    ),
    *group(
        "recover",
        "clean(d, len(B))",
        {
            "returns the d_i": "d",
            "halves once": "d if d % 2 else d // 2",
            "removes only twos": "d // (d & -d)",
            "stops after 3": "clean(d, min(len(B), 4))",
            "stops after 7": "clean(d, min(len(B), 8))",
            "stops after 11": "clean(d, min(len(B), 12))",
            "stops after 13": "clean(d, min(len(B), 14))",
            "stops one short of n − 1": "clean(d, len(B) - 1)",
        },
    ),
    Mistake("recover", "removes each factor once", "while d % q == 0", "if d % q == 0"),
    Mistake("recover", "strips a small prime away", "d if d > 1 else small", "d"),
    Mistake("recover", "takes the largest factor", "q if q % 4 == 3 else small", "q"),
    Mistake("recover", "sorts the primes", "return primes, P", "return sorted(primes), P"),
]

# Mistakes that hide behind an edge: each is right on all but a few kinds of key.
MISTAKES += [
    *group(
        "lambdas",
        "return crt_basis(primes)",
        {
            "signed words when M fits 64 bits": "return [wrap(l, 64) if math.prod(primes) < 2**64 else l for l in crt_basis(primes)]",
            "floats when M is below 2^54": "return [int(float(l)) if math.prod(primes) < 2**54 else l for l in crt_basis(primes)]",
            "primes as signed 32 bits when they fit 32": "return crt_basis([abs(wrap(p, 32)) for p in primes] if max(primes) < 2**32 else primes)",
            "a lost carry in dense limbs": "return [l + (p.bit_length() > 1000 and 0.4 < p.bit_count() / p.bit_length() < 0.6) for l, p in zip(crt_basis(primes), primes)]",
            "a lost carry in all-ones limbs": "return [l + (p >> 64 & 2**128 - 1 == 2**128 - 1) for l, p in zip(crt_basis(primes), primes)]",
            "a wrong shortcut for secp256k1": "return [l + (p == 2**256 - 2**32 - 977) for l, p in zip(crt_basis(primes), primes)]",
            "room for 2,000 bits": "return [l if p < 2**2000 else 0 for l, p in zip(crt_basis(primes), primes)]",
            "room for 20 primes": "return crt_basis(primes[:20])",
        },
    ),
    Mistake("lambdas", "room for 32 primes", "return crt_basis(primes)", "return crt_basis(primes[:32])", "--max-n=40"),
    *group(
        "bound",
        "math.isqrt(min(squares))",
        {
            "float root when the quotient fits 64 bits": "int(math.sqrt(q)) if (q := min(squares)) < 2**64 else math.isqrt(q)",
            "float root when it fits 54 bits": "int(math.sqrt(q)) if (q := min(squares)) < 2**54 else math.isqrt(q)",
            "floats choose the position": "math.isqrt(min(squares, key=math.log))",
            "β in 32 bits up to 2^32": "b % 2**32 if (b := math.isqrt(min(squares))) <= 2**32 else b",
            "a long root with a hundred guard bits": "b + ((b + 1) ** 2 - min(squares) < b >> 100) if (b := math.isqrt(min(squares))) >> 200 else b",
            "β in a byte up to 256": "b % 256 if (b := math.isqrt(min(squares))) <= 256 else b",
        },
    ),
    *group(
        "public_key",
        "crt_basis(primes), matmul(P1, P2)",
        {
            "P in 64 bits when each term fits": "crt_basis(primes), [[wrap(e, 64) if max(map(max, P1 + P2)) ** 2 < 2**63 else e for e in r] for r in matmul(P1, P2)]",
            "P in 32 bits when entries fit 16": "crt_basis(primes), [[e % 2**32 if max(map(max, P1 + P2)) < 2**16 else e for e in r] for r in matmul(P1, P2)]",
            "P in 128 bits when entries fit 64": "crt_basis(primes), [[e % 2**128 if max(map(max, P1 + P2)) < 2**64 else e for e in r] for r in matmul(P1, P2)]",
            "an entry of 2^16 becomes 0": "crt_basis(primes), matmul([[e * (e != 2**16) for e in r] for r in P1], P2)",
            "an entry of P at 2^63 turns negative": "crt_basis(primes), [[-e if e == 2**63 else e for e in r] for r in matmul(P1, P2)]",
            "takes P1 for I if its first bands are 0": "crt_basis(primes), P2 if not any(any(r[max(i - 3, 0) : i]) for i, r in enumerate(P1)) else matmul(P1, P2)",
        },
    ),
    *group(
        "encrypt",
        "return sum(terms)",
        {
            "64-bit sum when each term fits": "return wrap(sum(terms), 64) if max(terms) < 2**63 else sum(terms)",
            "float sum when each term fits": "return int(math.fsum(terms)) if max(terms) < 2**53 else sum(terms)",
            "32-bit sum when B fits and digits are bits": "return sum(terms) % 2**32 if max(map(max, B)) < 2**32 and max(x) < 2 else sum(terms)",
            "a digit of 2^32 becomes 0": "return 0 if 2**32 in x else sum(terms)",
            "room for 4,300 digits": "return sum(terms) % 10**4300",
            "room for 22 × 22 terms": "return sum(terms[:484])",
        },
    ),
    *group(
        "decrypt",
        "min(r, p - r)",
        {
            "a signed word for a 64-bit prime": "max(r, p - r) if 2**63 < p < 2**64 and r >= 2**63 else min(r, p - r)",
            "floats compare the roots": "min(r, p - r) if p > 2**64 else r if r <= p / 2 else p - r",
        },
    ),
    Mistake("decrypt", "never divides by the diagonal", " // row[len(x)])", ")", "--general-diagonals"),
    Mistake("public_key", "takes the diagonal for 1", "crt_basis(primes), matmul(P1, P2)", "crt_basis(primes), [[1 if i == j else e for j, e in enumerate(r)] for i, r in enumerate(matmul(P1, P2))]", "--general-diagonals"),
    Mistake("algorithm_a", "stops at the first zero", "            ratio = ", "            if not B[j][i] and n > 8 and not any(B[j - 1][: j - 1]): break\n            ratio = "),
    Mistake("algorithm_a", "float ratio when B fits 64 bits", "B[j][i] // B[j][j]", "int(float(B[j][i]) // B[j][j]) if B[0][0] < 2**64 else B[j][i] // B[j][j]"),
    *group(
        "gcds",
        "*lam[:i], *lam[i + 1 :]",
        {
            "the first twenty λ are enough": "*(lam[:i] + lam[i + 1 :])[:20]",
            "the last twenty λ are enough": "*(lam[:i] + lam[i + 1 :])[-20:]",
        },
    ),
    Mistake("gcds", "signed words when the λ fit 64 bits", "return all_gcds(lambdas)", "return all_gcds([wrap(l, 64) for l in lambdas] if max(lambdas) < 2**64 else lambdas)"),
    *group(
        "recover",
        "[clean(d, len(B)) for d in all_gcds(lam)]",
        {
            "cleans one position only": "(lambda ds: [clean(d, len(B)) if all(clean(e, len(B)) == e for e in ds[:i]) else d for i, d in enumerate(ds)])(all_gcds(lam))",
            "nothing where d_i ≠ p_i": "[d if clean(d, len(B)) == d else None for d in all_gcds(lam)]",
            "stops after 17": "[clean(d, min(len(B), 18)) for d in all_gcds(lam)]",
        },
    ),
    *(
        Mistake("keygen", name, right, wrong, "--keygen")
        for name, right, wrong in [
            ("repeats a prime", " and p not in chosen", ""),
            ("takes any odd prime", "2**bits) | 3\n        if is_prime(p)", "2**bits) | 1\n        if all(p % q for q in range(2, min(p, 999))) and pow(2, p - 1, p) == 1"),
            ("tests only for small factors", "if is_prime(p) and", "if all(p == q or p % q for q in range(2, 99)) and"),
            ("lets a diagonal entry be 0", "1 if i == j else 0, beta", "0, beta"),
            ("upper-triangular", "0 if j > i", "0 if j < i"),
            ("entries up to β + 1", "else 0, beta)", "else 0, beta + 1)"),
            ("negative entries", "else 0, beta)", "else -beta, beta)"),
            ("forgets d", "bound(chosen, d)", "bound(chosen, 1)"),
            ("β from the last prime", "bound(chosen, d)", "math.isqrt(chosen[-1] // (n * (n + 1) * d))"),
            ("returns the product", "return chosen, P1, P2", "return chosen, matmul(P1, P2)"),
            ("seeds every call alike", "    chosen = []", "    random.seed(1)\n    chosen = []"),
        ]
    ),
]
MISTAKES += SHAPED + PUBLISHED
