"""Makes fixtures/worn-demo.flac: worn-demo.bas, saved twice, on a tape that has had a hard life.

Run it after a build, with a Python that has numpy, scipy and soundfile.
"""

import struct
import subprocess

import numpy as np
import soundfile
from cassette import with_checksum
from harness import BIN, FIXTURES
from scipy import signal

RATE = 11025
OVERSAMPLING = 16
HEADER_SECONDS = 4
SPEED = 0.96
# Seconds into each copy's program record, and seconds long.
DROPOUTS = ((0.9, 0.03), None)


def half_cycles(data):
    """Seconds between the edges of one record."""
    bits = np.unpackbits(np.frombuffer(with_checksum(data), np.uint8))
    header = np.full(int(HEADER_SECONDS / 650e-6) // 2 * 2, 650e-6)
    return np.concatenate([header, [200e-6, 250e-6], np.repeat(250e-6 * (1 + bits), 2), [1e-3]])


def play(data, dropout=None):
    """The square wave of one record, from a slow and unsteady deck."""
    edges = np.cumsum(half_cycles(data))
    time = np.arange(0, edges[-1] / SPEED + 0.4, 1 / (RATE * OVERSAMPLING))
    place = SPEED * time + 0.0012 * np.sin(2 * np.pi * 1.7 * time) - 0.2
    wave = (np.searchsorted(edges, place) % 2 * 2 - 1.0) * ((place > 0) & (place < edges[-1]))
    if dropout:
        start, length = dropout
        wave *= 1 - np.exp(-((place - HEADER_SECONDS - start) / (length / 2)) ** 4)
    return signal.resample_poly(wave, 1, OVERSAMPLING)


def main():
    tokens = subprocess.run([BIN / "a2basic", "tokenize", FIXTURES / "worn-demo.bas", "--dialect",
                             "applesoft", "-o", "-"], check=True, stdout=subprocess.PIPE).stdout
    length_record = struct.pack("<HB", len(tokens), 0x55)
    gap = np.zeros(RATE // 2)
    sound = np.concatenate([part for dropout in DROPOUTS
                            for part in (gap, play(length_record), play(tokens + b"\0", dropout))]
                           + [gap])
    sound = signal.lfilter(*signal.butter(1, (150, 1300), "bandpass", fs=RATE), sound)
    time = np.arange(len(sound)) / RATE
    sound *= 0.75 + 0.2 * np.sin(2 * np.pi * 0.23 * time) + 0.05 * np.sin(2 * np.pi * 2.9 * time)
    sound += 0.35 * np.sin(2 * np.pi * 60 * time) + 0.1 * np.sin(2 * np.pi * 180 * time)
    chance = np.random.default_rng(1977)
    sound += chance.normal(0, 0.06, len(sound))
    sound[chance.integers(0, len(sound), 40)] += chance.choice([-1, 1], 40)
    soundfile.write(FIXTURES / "worn-demo.flac", 0.35 * sound, RATE, "PCM_S8")


if __name__ == "__main__":
    main()
