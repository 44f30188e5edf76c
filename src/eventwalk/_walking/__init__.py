"""Random and given walks, and the replay of traces."""

from eventwalk._walking.batches import BATCH, Batch, name_batches
from eventwalk._walking.collect import all_answers, random_nodes
from eventwalk._walking.driver import Structure, StructureName
from eventwalk._walking.journey import Journey, equip, equip_rows, is_successor, start_node

__all__ = [
    "BATCH",
    "Batch",
    "Journey",
    "Structure",
    "StructureName",
    "all_answers",
    "equip",
    "equip_rows",
    "is_successor",
    "name_batches",
    "random_nodes",
    "start_node",
]
