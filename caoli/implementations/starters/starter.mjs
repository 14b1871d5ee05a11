// Cao-Li and its attack. The scheme is broken: it must protect nothing.
//
// Fill in any of the operations, then run: caoli verify --against-command "node THIS_FILE"
// Returning DECLINE declines that input. Every number is a BigInt, matrices are arrays of rows,
// and i counts from 1. The file may end in .js or .mjs.

const DECLINE = Symbol("decline");

// [lambda_i], where lambda_i = m_i' m_i: m_i is the product of the other primes,
// and 0 < m_i' < p_i is its inverse modulo p_i.
function lambdas(primes) {
  return DECLINE;
}

// The floor of the least sqrt(p_i / (i(i+1)d)).
function bound(primes, d) {
  return DECLINE;
}

// B = P^T Lambda P, where P = P1 P2.
function public_key(primes, P1, P2) {
  return DECLINE;
}

// y = x B x^T.
function encrypt(B, x) {
  return DECLINE;
}

// The x that encrypts to y.
function decrypt(primes, P1, P2, y) {
  return DECLINE;
}

// [lambdas, P].
function algorithm_a(B) {
  return DECLINE;
}

// [d_i], where d_i = gcd(lambda_1, ..., lambda_i - 1, ..., lambda_n), for n >= 2.
function gcds(lambdas) {
  return DECLINE;
}

// [primes, P], for n >= 2. This is more than the paper does: d_i / p_i may be up to n - 1.
function recover(B) {
  return DECLINE;
}

// A random [primes, P1, P2]. It is checked only with --keygen.
function keygen(n, bits, d) {
  return DECLINE;
}

// The glue: one JSON request a line, with integers as strings. Nothing below needs changing.

const OPERATIONS = {
  lambdas, bound, public_key, encrypt, decrypt, algorithm_a, gcds, recover, keygen,
};

function answer(line) {
  try {
    const { op, args } = JSON.parse(line);
    const read = (value) => (Array.isArray(value) ? value.map(read) : BigInt(value));
    const result = op in OPERATIONS ? OPERATIONS[op](...read(Object.values(args))) : DECLINE;
    return result === DECLINE ? { unsupported: true } : { result: result ?? null };
  } catch (error) {
    return { error: String(error?.stack ?? error).split("\n").slice(0, 4).join("\n") };
  }
}

import("node:readline").then(({ createInterface }) => {
  createInterface({ input: process.stdin }).on("line", (line) => {
    console.log(JSON.stringify(answer(line), (_, v) => (typeof v === "bigint" ? String(v) : v)));
  });
});
