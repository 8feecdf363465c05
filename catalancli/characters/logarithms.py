"""A character's exponents at all small n, from very few discrete logarithms."""

from array import array

from catalancli.characters.character import Character
from catalancli.characters.factoring import least_prime_factors
from catalancli.scheduling.cores import stop_if_cancelled

NOT_A_UNIT = -1

# A logarithm takes up to √q steps. Past these primes, a search for a relation is quicker.
_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61)
_MOST_TRIES = 50_000


def exponents_below(character: Character, limit: int) -> "array[int]":
    """For each n < limit, the k with χ*(n) = exp(2πik/order), or NOT_A_UNIT."""
    q, order = character.conductor, character.order
    table, factors = array("q", [NOT_A_UNIT, 0]), least_prime_factors(min(limit, q))
    small = [prime for prime in _SMALL_PRIMES if q % prime]
    for n in range(2, len(factors)):
        if prime := factors[n]:
            a, b = table[prime], table[n // prime]
            table.append(NOT_A_UNIT if a < 0 or b < 0 else (a + b) % order)
        elif q % n == 0:
            table.append(NOT_A_UNIT)
        elif n <= _SMALL_PRIMES[-1]:
            table.append(character.exponent(n))
        else:
            stop_if_cancelled()
            table.append(_by_a_relation(character, table, small))
    return (table * -(-limit // q))[:limit] if limit > q else table


def _by_a_relation(character: Character, table: "array[int]", small: list[int]) -> int:
    """The next prime p has k·p = j·q ± r with r < p, so χ(p) = χ(±r)/χ(k) if k is smooth."""
    q, p, order = character.conductor, len(table), character.order
    for j in range(1, _MOST_TRIES):
        k, r = divmod(j * q, p)
        if not r:
            continue
        # k·p ≡ −r, and (k + 1)·p ≡ p − r.
        for cofactor, rest, sign in ((k, r, order // 2 * character.odd), (k + 1, p - r, 0)):
            exponent = table[rest] + sign
            for prime in small:
                if cofactor < p:
                    break
                while cofactor % prime == 0:
                    cofactor, exponent = cofactor // prime, exponent - table[prime]
            if cofactor < p and table[cofactor] >= 0 and table[rest] >= 0:
                return (exponent - table[cofactor]) % order
    return character.exponent(p)
