"""The paper's formulas with a symbolic size, for proofs that hold for every n.

These are about the formulas. It is the proofs at a fixed n, with symbols.py, that run our code.
"""

from sympy import BlockMatrix, Identity, MatrixSymbol, Symbol, ZeroMatrix, block_collapse, summation

n, k = Symbol("n", integer=True, positive=True), Symbol("k", integer=True, positive=True)
d, beta, lam = (Symbol(name, positive=True) for name in ("d", "beta", "lambda"))
ONE = Identity(1)

# Any key of size n + 1 is a key (L, Q) of size n, with one more λ and one more row (r, 1).
L, Q, r = MatrixSymbol("L", n, n), MatrixSymbol("Q", n, n), MatrixSymbol("r", 1, n)
LAMBDA = BlockMatrix([[L, ZeroMatrix(n, 1)], [ZeroMatrix(1, n), lam * ONE]])
P = BlockMatrix([[Q, ZeroMatrix(n, 1)], [r, ONE]])


def public_matrix(Lambda, P):
    return block_collapse(P.T * Lambda * P).doit()


def transformed(x, P1, P2):
    return x * P2.T * P1.T


def largest_z():
    """The double sum in eq. 4."""
    i, j = Symbol("i", integer=True), Symbol("j", integer=True)
    return summation(d * beta**2, (j, i, k), (i, 1, k))


def eliminate_last_row(B):
    """b_i − (b_ji / b_jj) b_j for the last j and every i above it, as its two blocks."""
    ratios = B.blocks[1, 0].T * B.blocks[1, 1].inverse()
    return [B.blocks[0, column] - ratios * B.blocks[1, column] for column in (0, 1)]


def same(left, right):
    """Whether the difference is zero as an expression, whatever n is."""
    return (left - right).doit().expand().doit().is_ZeroMatrix
