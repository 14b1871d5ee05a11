"""Bugs of released JavaScript libraries, as we would write the same slip."""

from edits import Mistake, at

PUBLISHED: list[Mistake] = []


@at("modulus", PUBLISHED)
def product_by_columns(factors):
    "bn.js 0.15.0, pull request 25: the carry out of a column of 26-bit limbs has only 32 bits"

    def limbs(number):
        return [number >> at & 2**26 - 1 for at in range(0, number.bit_length(), 26)]

    def times(a, b):
        if min(a, b).bit_length() <= 63 * 26:  # No column can then carry so much.
            return a * b
        u, v, total, carry = limbs(a), limbs(b), 0, 0
        for k in range(len(u) + len(v)):
            column = carry + sum(u[i] * v[k - i] for i in range(len(u)) if 0 <= k - i < len(v))
            total |= column % 2**26 << 26 * k
            carry = (column >> 26) % 2**32
        return total

    return functools.reduce(times, factors)


@at("division", PUBLISHED)
def uncapped_guess(u, v):
    "big-integer 1.6.4, pull request 58: a guess at a quotient's limb may pass the base, 10⁷"
    base = 10**7
    size = (len(str(v)) + 6) // 7
    if size < 3:
        return u // v
    scale = -(-base // (2 * (v // base ** (size - 1))))
    u, v, quotient = u * scale, v * scale, 0
    top, window = v // base ** (size - 1), base ** (size + 1)
    for shift in reversed(range(u.bit_length() // 23 + 2 - size)):
        part, low = divmod(u, base**shift)
        guess = part // base ** (size - 1) // top
        part -= guess * v % window  # What passes the last limb is lost.
        while part < 0:
            guess, part = guess - 1, part + v
        u, quotient = part * base**shift + low, quotient * base + guess
    return quotient


@at("division", PUBLISHED)
def untrimmed_remainder(u, v):
    "big-integer 1.6.17, issue 88: a remainder keeps its leading zeros, and so seems the larger"
    base = 10**7

    def limbs(number):
        found = []
        while number:
            number, limb = divmod(number, base)
            found.append(limb)
        return found[::-1]

    if u.bit_length() + v.bit_length() < 200 * 23:  # Shorter numbers are divided another way.
        return u // v
    size, part, length, quotient = len(limbs(v)), 0, 0, 0
    for limb in limbs(u):
        part, length = part * base + limb, length + 1
        digit, part = divmod(part, v)
        if digit:
            length = (len(str(part)) + 6) // 7 if part else 0
        elif length > size:
            digit = 1
        quotient = quotient * base + digit
    return quotient


@at("quotient", PUBLISHED)
def corrected_once(u, v):
    "bignumber.js 2.0.0: a limb of 14 digits is guessed in floats, and is corrected by 1 at most"
    base = 10**14
    size = (len(str(v)) + 13) // 14
    if size < 2:
        return u // v
    unit = base ** (size - 1)
    scale = base // (v // unit + 1)
    u, v, quotient = u * scale, v * scale, 0
    top = (v + unit // 2) // unit
    for shift in reversed(range(u.bit_length() // 46 + 2 - size)):
        part = u // base**shift
        high, low = divmod(part // unit, base)
        guess = min(int((float(high) * base + low) / top), base - 1)
        limb = max(guess - 1, min(guess + 1, part // v))
        u, quotient = u - part // v * v * base**shift, quotient * base + limb
    return quotient
