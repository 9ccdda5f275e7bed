"""Random numbers that depend only on their name.

They come from SHAKE-256, because NumPy does not promise that its generators keep their streams.
"""

from __future__ import annotations

import hashlib

import numpy as np

from model.arrays import Floats

SEED = "nordic-demo"


def uniform(name: str, count: int) -> Floats:
    """Numbers strictly between 0 and 1."""
    words = np.frombuffer(hashlib.shake_256(f"{SEED}/{name}".encode()).digest(4 * count), "<u4")
    return (words + 0.5) / 2**32


def normal(name: str, count: int) -> Floats:
    """Standard normal numbers, by the Box-Muller transform."""
    radius, angle = uniform(name, 2 * count).reshape(count, 2).T
    return np.sqrt(-2 * np.log(radius)) * np.cos(2 * np.pi * angle)


def spectrum(count: int, memory_h: float, smoothness: float) -> Floats:
    """The power at each frequency of a Matérn process. A smoothness of 1 forgets exponentially."""
    return (1 + (2 * np.pi * np.fft.rfftfreq(count) * memory_h) ** 2) ** -smoothness


def persistent(noise: Floats, memory_h: float, smoothness: float) -> Floats:
    """White hourly noise turned into slow swings, with mean 0 and standard deviation 1."""
    gain = np.sqrt(spectrum(len(noise), memory_h, smoothness))
    return standard(np.fft.irfft(np.fft.rfft(noise) * gain, len(noise)))


def standard(values: Floats) -> Floats:
    return (values - values.mean()) / values.std()


def percentile_ranks(values: Floats) -> Floats:
    """Where each value stands among the others, from 0 to 100. Of equal ones, the first stands lowest."""
    ranks = values.argsort(kind="stable").argsort()
    return 100 * (ranks + 0.5) / len(values)
