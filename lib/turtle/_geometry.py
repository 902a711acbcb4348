"""Points, and where a turtle is and how it faces."""

import math
from typing import Self

type Point = tuple[float, float]


class TurtleGraphicsError(Exception):
    """A shape, a colour or a mode is not known."""


class Terminator(Exception):
    """The screen has been closed."""


class Vec2D(tuple):
    """A vector: a + b, a - b, a * b (the inner product), k * a, abs(a) and a.rotate(angle)."""

    def __new__(cls, x: float, y: float) -> Self:
        return super().__new__(cls, (x, y))

    def __getnewargs__(self) -> Point:
        return self[0], self[1]

    def __add__(self, other: Point) -> Vec2D:
        return Vec2D(self[0] + other[0], self[1] + other[1])

    def __sub__(self, other: Point) -> Vec2D:
        return Vec2D(self[0] - other[0], self[1] - other[1])

    def __mul__(self, other: Vec2D | float) -> Vec2D | float:
        return self[0] * other[0] + self[1] * other[1] if isinstance(other, Vec2D) else self.__rmul__(other)

    def __rmul__(self, factor: float) -> Vec2D:
        return Vec2D(self[0] * factor, self[1] * factor) if isinstance(factor, int | float) else NotImplemented

    def __neg__(self) -> Vec2D:
        return Vec2D(-self[0], -self[1])

    def __abs__(self) -> float:
        return math.hypot(*self)

    def __repr__(self) -> str:
        return f"({self[0]:.2f},{self[1]:.2f})"

    def rotate(self, angle: float) -> Vec2D:
        """Turn it anticlockwise, by degrees."""
        turned = complex(*self) * complex(*direction(angle))
        return Vec2D(turned.real, turned.imag)


def direction(degrees: float) -> Vec2D:
    """The unit vector at an angle from the east. It is exact at right angles, so that a square closes."""
    quarters, rest = divmod(degrees, 90)
    x, y = math.cos(math.radians(rest)), math.sin(math.radians(rest))
    return Vec2D(*[(x, y), (0 - y, x), (0 - x, 0 - y), (y, 0 - x)][int(quarters) % 4])
