"""Nested dissection by METIS. As a program: the size, starts and heads in, and the order out."""

import sys
from typing import Any

import numpy as np
import pymetis


def dissected(starts: Any, heads: Any) -> Any:
    adjacency = pymetis.CSRAdjacency(starts.astype(np.int64), heads.astype(np.int64))
    return np.array(pymetis.nested_dissection(adjacency)[0], np.int32)


if __name__ == "__main__":
    data = np.frombuffer(sys.stdin.buffer.read(), np.int32)
    sys.stdout.buffer.write(dissected(*np.split(data[1:], [data[0] + 1])).tobytes())
