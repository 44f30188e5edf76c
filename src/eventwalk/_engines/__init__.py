"""Successor search: one structure a file, ranks in and ranks out."""

from eventwalk._engines.choose import ENGINES, EPSILON, MEMORY_LIMIT, EngineName, make_engine
from eventwalk._engines.engine import Engine
from eventwalk._engines.trie import Trie

__all__ = ["ENGINES", "EPSILON", "MEMORY_LIMIT", "Engine", "EngineName", "Trie", "make_engine"]
