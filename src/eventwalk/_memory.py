"""Refusing work that cannot fit, before the system ends the process for it."""

import os
import resource

from eventwalk._errors import EventGraphError


def usable_memory() -> int:
    """The machine's bytes, or fewer if this process is limited."""
    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return physical if limit == resource.RLIM_INFINITY else min(physical, limit)


def require_memory(needed: float, what: str) -> None:
    if needed > usable_memory():
        raise EventGraphError(
            f"there is not enough memory for {what}: it needs about {needed / 1e9:,.1f} GB, "
            f"and there are {usable_memory() / 1e9:,.1f}"
        )
