"""Pictures in Jupyter."""

from typing import Any


class Pictured:
    """Shows as a picture in a notebook, if it is small enough to draw."""

    def _repr_mimebundle_(self, **options: Any) -> dict[str, str]:
        # The one import that runs upwards: Jupyter asks the object itself for its picture.
        from eventwalk._drawing.draw import notebook_picture

        return notebook_picture(self)
