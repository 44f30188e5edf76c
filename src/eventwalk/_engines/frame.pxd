from eventwalk._kernel cimport Word

cdef enum:
    BITS = 63  # bit 63 stands for "no successor in the window"
    MOST_QUERIES = 64
    MOST_NODES = 128
    # Queries have the odd slots, and updates the even ones from 2. Slot 0 stands for "outside".
    NO_EVENT_SLOT = 128
    # Windows are centred on every 16th place, and the latest frames are kept. So a walk that comes
    # back, as a random one does again and again, finds its frame ready.
    SPACING = 16
    FRAMES = 64
    # Queries are noted for this many steps, and then answered together.
    BLOCK = 512

# All of a window that does not depend on the active set.
cdef struct Frame:
    int centre, width, queries, updates
    Word used  # the bits that stand for an item
    int rank_at[BITS + 1]  # by bit
    int members[MOST_NODES]
    unsigned char slots[MOST_NODES]  # of the members
    # By slot.
    int event[NO_EVENT_SLOT + 1]
    Word keep[NO_EVENT_SLOT + 1]
    Word add[NO_EVENT_SLOT + 1]
    Word candidates[NO_EVENT_SLOT + 1]

# A query, with the word as it was then.
cdef struct Note:
    Word word
    size_t slot
