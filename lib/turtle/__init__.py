"""Turtle graphics, as Python's documentation describes them.

Where the host gives a canvas, the turtle draws there. Anywhere else, the picture is saved as turtle.svg at the end.
"""

import functools
from collections.abc import Callable

from ._geometry import Terminator, TurtleGraphicsError, Vec2D
from ._screen import Screen, Shape, TurtleScreen
from ._turtle import RawTurtle, Turtle

RawPen = RawTurtle
Pen = Turtle


@functools.cache
def _first_turtle() -> Turtle:
    return Turtle()


def _as_function(method: Callable[..., object], name: str, owner: Callable[[], object]) -> Callable[..., object]:
    def function(*args: object, **kwargs: object) -> object:
        return getattr(owner(), name)(*args, **kwargs)

    function.__name__ = function.__qualname__ = name
    function.__doc__ = method.__doc__
    return function


# The turtle's come last, so that they have the names that both use.
_functions: dict[str, Callable[..., object]] = {
    name: _as_function(method, name, owner)
    for kind, owner in [(TurtleScreen, Screen), (RawTurtle, _first_turtle)]
    for name in dir(kind)
    if not name.startswith("_") and callable(method := getattr(kind, name))
}
globals().update(_functions)

__all__ = ["Pen", "RawPen", "RawTurtle", "Screen", "Shape", "Terminator", "Turtle", "TurtleScreen", "Vec2D", *_functions]
