// lambdas
BigInteger M = Arrays.stream(primes).reduce(BigInteger.ONE, BigInteger::multiply);
return Arrays.stream(primes).map(p -> M.divide(p).modInverse(p).multiply(M.divide(p))).toArray(BigInteger[]::new);

// bound
BigInteger least = primes[0];
for (int i = 0; i < primes.length; i++) least = least.min(primes[i].divide(d.multiply(of((i + 1) * (i + 2)))));
return least.sqrt();

// publicKey
BigInteger[] lambdas = lambdas(primes);
BigInteger[][] P = times(P1, P2);
return times(square(P.length, (i, j) -> P[j][i].multiply(lambdas[j])), P);

// encrypt
return dot(x, Arrays.stream(B).map(row -> dot(row, x)).toArray(BigInteger[]::new));

// decrypt
BigInteger[][] P = times(P1, P2);
BigInteger[] x = new BigInteger[P.length];
Arrays.fill(x, BigInteger.ZERO);
for (int k = 0; k < x.length; k++) {
    BigInteger root = y.modPow(primes[k].add(of(1)).shiftRight(2), primes[k]);
    x[k] = root.min(primes[k].subtract(root)).subtract(dot(P[k], x)).divide(P[k][k]);
}
return x;

// algorithmA
for (int j = B.length - 1; j > 0; j--) {
    for (int i = 0; i < j; i++) {
        BigInteger ratio = B[j][i].divide(B[j][j]);
        for (int k = 0; k <= j; k++) B[i][k] = B[i][k].subtract(ratio.multiply(B[j][k]));
    }
}
BigInteger[] lambdas = new BigInteger[B.length];
Arrays.setAll(lambdas, i -> B[i][i]);
return new Object[] {lambdas, square(B.length, (i, j) -> B[i][j].divide(B[i][i]))};

// gcds
BigInteger[] found = new BigInteger[lambdas.length];
for (int i = 0; i < found.length; i++) {
    found[i] = lambdas[i].subtract(of(1));
    for (int j = 0; j < found.length; j++) if (j != i) found[i] = found[i].gcd(lambdas[j]);
}
return found;

// recover
Object[] parts = algorithmA(B);
BigInteger[] primes = gcds((BigInteger[]) parts[0]);
for (int i = 0; i < primes.length; i++) {
    int small = 0;
    for (int q = 2; q < primes.length; q++) {
        for (; primes[i].mod(of(q)).signum() == 0; primes[i] = primes[i].divide(of(q))) if (q % 4 == 3) small = q;
    }
    if (primes[i].equals(of(1))) primes[i] = of(small);
}
return new Object[] {primes, parts[1]};

// keygen
Set<BigInteger> primes = new HashSet<>();
Random random = new Random();
while (primes.size() < n) {
    BigInteger p = new BigInteger(bits, random).setBit(bits - 1).or(of(3));
    if (p.isProbablePrime(40)) primes.add(p);
}
BigInteger[][] P = square(n, (i, j) -> of(i == j ? 1 : j < i ? random.nextInt(2) : 0));
return new Object[] {new ArrayList<>(primes), P, P};

static BigInteger of(long value) { return BigInteger.valueOf(value); }
static BigInteger dot(BigInteger[] u, BigInteger[] v) {
    BigInteger sum = of(0);
    for (int i = 0; i < u.length; i++) sum = sum.add(u[i].multiply(v[i]));
    return sum;
}
static BigInteger[][] square(int n, java.util.function.BiFunction<Integer, Integer, BigInteger> entry) {
    BigInteger[][] rows = new BigInteger[n][n];
    for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) rows[i][j] = entry.apply(i, j);
    return rows;
}
static BigInteger[][] times(BigInteger[][] A, BigInteger[][] C) {
    BigInteger[][] columns = square(A.length, (i, j) -> C[j][i]);
    return square(A.length, (i, j) -> dot(A[i], columns[j]));
}
