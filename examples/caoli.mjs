// Cao-Li and its attack in JavaScript. The scheme is broken: it must protect nothing.
// Check it with: caoli verify --against-command "node caoli.mjs"
import { createInterface } from "node:readline";

const sum = (values) => values.reduce((a, b) => a + b, 0n);
const transpose = (A) => A[0].map((_, j) => A.map((row) => row[j]));
const multiply = (A, B) =>
  A.map((row) => B[0].map((_, j) => sum(row.map((a, k) => a * B[k][j]))));

function gcd(a, b) {
  while (b) [a, b] = [b, a % b];
  return a;
}

function power(base, exponent, modulus) {
  let result = 1n;
  for (base %= modulus; exponent; exponent >>= 1n) {
    if (exponent & 1n) result = (result * base) % modulus;
    base = (base * base) % modulus;
  }
  return result;
}

function inverse(a, modulus) {
  let [r, nextR, s, nextS] = [modulus, a % modulus, 0n, 1n];
  while (nextR) {
    const q = r / nextR;
    [r, nextR, s, nextS] = [nextR, r - q * nextR, nextS, s - q * nextS];
  }
  return (s + modulus) % modulus;
}

function floorSqrt(value) {
  let root = 0n;
  for (let bit = 1n << BigInt(value.toString(2).length >> 1); bit; bit >>= 1n) {
    if ((root + bit) ** 2n <= value) root += bit;
  }
  return root;
}

// d_i is p_i times a number below n. If nothing outlasts the trial division, p_i was small too.
function primeOf(d, n) {
  let small;
  for (let q = 2n; q < n; q++) {
    for (; d % q === 0n; d /= q) if (q % 4n === 3n) small = q;
  }
  return d > 1n ? d : small;
}

const operations = {
  lambdas({ primes }) {
    const M = primes.reduce((a, b) => a * b);
    return primes.map((p) => (M / p) * inverse(M / p, p));
  },

  bound({ primes, d }) {
    const squares = primes.map((p, i) => p / (BigInt((i + 1) * (i + 2)) * d));
    return floorSqrt(squares.reduce((a, b) => (a < b ? a : b)));
  },

  public_key({ primes, P1, P2 }) {
    const lambdas = operations.lambdas({ primes });
    const P = multiply(P1, P2);
    return multiply(transpose(P), P.map((row, i) => row.map((entry) => lambdas[i] * entry)));
  },

  encrypt({ B, x }) {
    return multiply(multiply([x], B), transpose([x]))[0][0];
  },

  decrypt({ primes, P1, P2, y }) {
    const x = [];
    multiply(P1, P2).forEach((row, k) => {
      const p = primes[k];
      const root = power(y, (p + 1n) / 4n, p);
      x.push((2n * root < p ? root : p - root) - sum(x.map((digit, j) => row[j] * digit)));
    });
    return x;
  },

  algorithm_a({ B }) {
    const rows = [...B];
    for (let i = rows.length - 2; i >= 0; i--) {
      for (let j = rows.length - 1; j > i; j--) {
        const ratio = rows[j][i] / rows[j][j];
        rows[i] = rows[i].map((entry, k) => entry - ratio * rows[j][k]);
      }
    }
    const lambdas = rows.map((row, i) => row[i]);
    return [lambdas, rows.map((row, i) => row.map((entry) => entry / lambdas[i]))];
  },

  gcds({ lambdas }) {
    // Starting from what all the others share keeps each of Euclid's runs short.
    const total = sum(lambdas) - 1n;
    return lambdas.map((_, i) => lambdas.filter((_, j) => j !== i).reduce(gcd, total));
  },

  recover({ B }) {
    const [lambdas, P] = operations.algorithm_a({ B });
    return [operations.gcds({ lambdas }).map((d) => primeOf(d, BigInt(B.length))), P];
  },
};

function answer(line) {
  try {
    const { op, args } = JSON.parse(line, (key, value) =>
      typeof value === "string" && key !== "op" ? BigInt(value) : value,
    );
    return Object.hasOwn(operations, op) ? { result: operations[op](args) } : { unsupported: true };
  } catch (error) {
    return { error: String(error) };
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(answer(line), (_, v) => (typeof v === "bigint" ? String(v) : v)));
}
