"""Random numbers from a state that the caller owns: xoshiro128** (Blackman and Vigna, 2018).

Words of 32 bits sit in 64-bit integers, so nothing overflows, with or without the JIT.
"""

import numpy as np

from solver.kernels.arrays import Indices, Ticks
from solver.kernels.compiling import inlined

RandomState = Ticks
_WORD = 0xFFFFFFFF


def new_state(*seeds: int) -> RandomState:
    return np.random.SeedSequence(seeds).generate_state(4).astype(np.int64)


@inlined
def _next_word(rng: RandomState) -> int:
    scrambled = (rng[1] * 5) & _WORD
    word: int = (((scrambled << 7 | scrambled >> 25) & _WORD) * 9) & _WORD
    shifted = (rng[1] << 9) & _WORD
    rng[2] ^= rng[0]
    rng[3] ^= rng[1]
    rng[1] ^= rng[2]
    rng[0] ^= rng[3]
    rng[2] ^= shifted
    rng[3] = (rng[3] << 11 | rng[3] >> 21) & _WORD
    return word


@inlined
def below(rng: RandomState, limit: int) -> int:
    return (_next_word(rng) * limit) >> 32


@inlined
def uniform(rng: RandomState) -> float:
    """Strictly between 0 and 1."""
    return (_next_word(rng) + 0.5) * 2.0**-32


@inlined
def shuffle(rng: RandomState, values: Indices, count: int) -> None:
    for last in range(count - 1, 0, -1):
        other = below(rng, last + 1)
        values[last], values[other] = values[other], values[last]
