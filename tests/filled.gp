lambdas(p) = my(M = vecprod(p)); [M / q * lift(Mod(M / q, q)^-1) | q <- p];
bound(p, d) = sqrtint(vecmin(vector(#p, i, p[i] \ (i * (i + 1) * d))));
public_key(p, P1, P2) = (P1 * P2)~ * matdiagonal(lambdas(p)) * P1 * P2;
encrypt(B, x) = x * B * x~;
decrypt(p, P1, P2, y) = [abs(centerlift(Mod(y, q)^((q + 1) / 4))) | q <- p] / (P1 * P2)~;
algorithm_a(B) = my(n = #B, J = matrix(n, n, i, j, i + j == n + 1), Q = J * qfgaussred(J * B * J) * J); [vector(n, i, Q[i, i]), matrix(n, n, i, j, if(i == j, 1, Q[i, j]))];
gcds(lam) = vector(#lam, i, gcd(vector(#lam, j, lam[j] - (i == j))));
recover(B) = my([lam, P] = algorithm_a(B)); [[vecmax([q | q <- factor(d, #B + 1)[, 1], q % 4 == 3]) | d <- gcds(lam)], P];
keygen(n, bits, d) = my(p = [], q); while(#p < n, q = bitor(2^(bits - 1) + random(2^(bits - 1)), 3); if(ispseudoprime(q) && !#[r | r <- p, r == q], p = concat(p, q))); my(b = bound(p, d)); concat([p], vector(2, k, matrix(n, n, i, j, if(i == j, 1 + random(b), j < i, random(b + 1)))));
