"""Plain cassette signals for the tool tests, made without the product's encoder."""

import functools
import operator
import random
import struct
import wave

RATE = 24000
LEVEL = 12000


def cycle(first, second):
    return struct.pack("<h", LEVEL) * first + struct.pack("<h", -LEVEL) * second


BITS = cycle(6, 6), cycle(12, 12)
BYTES = [b"".join(BITS[byte >> bit & 1] for bit in range(7, -1, -1)) for byte in range(256)]


def silence(seconds):
    return bytes(2 * int(seconds * RATE))


def with_checksum(data, error=0):
    return data + bytes([functools.reduce(operator.xor, data, 0xFF ^ error)])


def record(data, *, apple1=False, checksum_error=0, hole=None):
    """One record as 16-bit samples. `hole` is a range of bytes whose signal is lost."""
    header = cycle(12, 12) * 1200 if apple1 else (cycle(16, 15) + cycle(15, 16)) * 450
    written = data if apple1 else with_checksum(data, checksum_error)
    body = [bytes(len(BYTES[byte])) if index in (hole or ()) else BYTES[byte]
            for index, byte in enumerate(written)]
    return header + cycle(5, 6) + b"".join(body) + cycle(24, 0) + silence(0.3)


def integer_pair(tokens, **damage):
    return record(struct.pack("<H", len(tokens))) + record(tokens, **damage)


def applesoft_pair(tokens, flag=0x55, **damage):
    return record(struct.pack("<HB", len(tokens), flag)) + record(tokens + b"\xAA", **damage)


def integer_remarks(*texts):
    """An Integer BASIC program of REM lines."""
    return b"".join(struct.pack("<BHB", len(text) + 5, 10 * number, 0x5D)
                    + bytes(byte | 0x80 for byte in text) + b"\x01"
                    for number, text in enumerate(texts, 1))


def applesoft_remarks(*texts):
    tokens = b""
    for number, text in enumerate(texts, 1):
        link = 0x801 + len(tokens) + len(text) + 6
        tokens += struct.pack("<HHB", link, 10 * number, 0xB2) + text + b"\0"
    return tokens + b"\0\0"


def noise(size, seed=0):
    return random.Random(seed).randbytes(size)


def save(path, *parts):
    with wave.open(str(path), "wb") as out:
        out.setparams((1, 2, RATE, 0, "NONE", ""))
        out.writeframes(silence(0.3) + b"".join(parts))
    return path
