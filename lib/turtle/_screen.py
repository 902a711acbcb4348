"""The screen: its settings, its shapes, and the loop that handles keys, clicks and timers."""

import contextlib
import functools
import heapq
import itertools
import math
import os
import time
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from ._geometry import Point, TurtleGraphicsError, Vec2D, direction
from ._picture import Picture, css_colour

if TYPE_CHECKING:
    from ._turtle import RawTurtle

type Colour = str | tuple[float, float, float]

_FRAME_SECONDS: float = 1 / 60
# With no display, nobody can end a program that only waits, so its timers run for this long on a clock of their own.
_UNSEEN_SECONDS: float = 10
_USUAL_SIZE: tuple[int, int] = (640, 480)


def _mirrored(*right: Point) -> list[Point]:
    return [*right, *((-x, y) for x, y in reversed(right) if x)]


class Shape:
    """A "polygon", or a "compound" of coloured polygons. It points up, towards positive y."""

    def __init__(self, type_: str, data: Sequence[Point] | None = None) -> None:
        if type_ not in ("polygon", "compound"):
            raise TurtleGraphicsError(f"There is no shape type {type_}")
        self._is_compound = type_ == "compound"
        self._parts = [] if self._is_compound else [(tuple(data), None, None)]

    def addcomponent(self, poly: Sequence[Point], fill: Colour, outline: Colour | None = None) -> None:
        """Add a polygon to a compound shape."""
        if not self._is_compound:
            raise TurtleGraphicsError("Cannot add component to polygon Shape")
        self._parts.append((tuple(poly), fill, fill if outline is None else outline))


_SHAPES: dict[str, list[Point]] = {
    "arrow": _mirrored((0, 10), (10, 0)),
    "blank": [],
    "circle": [10 * direction(angle) for angle in range(0, 360, 15)],
    "classic": _mirrored((0, 0), (5, -9), (0, -7)),
    "square": _mirrored((10, 10), (10, -10)),
    "triangle": _mirrored((0, 11.55), (10, -5.77)),
    "turtle": _mirrored((0, 15), (3, 13), (2, 9), (5, 7), (9, 10), (10, 7), (7, 4), (7, -2), (10, -6), (8, -8), (4, -5), (1, -7), (0, -10)),
}


class TurtleScreen:
    """What turtles draw on."""

    def __init__(self) -> None:
        self._picture = Picture()
        self._shapes = {name: Shape("polygon", points) for name, points in _SHAPES.items()}
        self._turtles: list[RawTurtle] = []
        self._timers: list[tuple[float, int, Callable[[], object]]] = []
        self._serials = itertools.count()
        self._clock = time.monotonic if self._picture.is_live else lambda: self._unseen_time
        self._unseen_time = 0.0
        self._mode, self._world = "standard", None
        self._is_closed = self._is_listening = self._is_handling = False
        self._canvas_size = (400, 300)
        self.clear()

    def clear(self) -> None:
        """Remove all drawings, turtles and bindings."""
        for turtle in self._turtles:
            turtle._erase(whole=True)
        self._turtles.clear()
        self._bindings: dict[tuple[object, ...], list[Callable[..., object]]] = {}
        self._colormode, self._tracer, self._delay, self._steps = 1.0, 1, 10, 0
        self.bgcolor("white")

    def reset(self) -> None:
        """Reset every turtle."""
        for turtle in self._turtles:
            turtle.reset()

    def _colour(self, *args: Colour | float) -> str:
        """As Tk would be given it."""
        colour = args[0] if len(args) == 1 else args
        if isinstance(colour, str):
            css_colour(colour)
            return colour
        try:
            red, green, blue = (round(part * 255 / self._colormode) for part in colour)
            return "#" + bytes([red, green, blue]).hex()
        except TypeError, ValueError:
            raise TurtleGraphicsError(f"bad color sequence: {colour}") from None

    def _shown_colour(self, colour: str) -> Colour:
        if not colour.startswith("#"):
            return colour
        digits = colour[1:] if len(colour) == 7 else "".join(2 * digit for digit in colour[1:])
        return tuple(part * self._colormode / 255 for part in bytes.fromhex(digits))

    def bgcolor(self, *args: Colour | float) -> Colour | None:
        """Set or return the colour of the background."""
        if not args:
            return self._shown_colour(self._background)
        self._background = self._colour(*args)
        self._picture.background = css_colour(self._background)
        return self._changed()

    def bgpic(self, picname: str | None = None) -> str | None:
        """Only "nopic" can be set: there are no images."""
        if picname not in (None, "nopic"):
            raise TurtleGraphicsError("a background picture is not supported")
        return None if picname else "nopic"

    def colormode(self, cmode: float | None = None) -> float | None:
        """Set or return the greatest value of red, green and blue: 1.0 or 255."""
        if cmode in (1, 255):
            self._colormode = 255 if cmode == 255 else 1.0
        return self._colormode if cmode is None else None

    def mode(self, mode: str | None = None) -> str | None:
        """Set or return the mode: "standard", "logo" (0 is north, and angles go clockwise) or "world"."""
        if mode is None:
            return self._mode
        if mode.lower() not in ("standard", "logo", "world"):
            raise TurtleGraphicsError(f"No turtle-graphics-mode {mode}")
        self._mode = mode.lower()
        self._world = self._world if self._mode == "world" else None
        return self.reset()

    def setworldcoordinates(self, llx: float, lly: float, urx: float, ury: float) -> None:
        """Give the lower left and upper right corners these coordinates. What has been drawn stays where it is."""
        self._picture.size = self._picture.size or _USUAL_SIZE
        self._world = (llx, lly, urx, ury)
        if self._mode != "world":
            self.mode("world")

    def _scales(self) -> Iterator[tuple[float, float]]:
        """For x and then y: the coordinate of the middle, and the pixels in a unit."""
        for axis in 0, 1:
            low, high = self._world[axis], self._world[axis + 2]
            yield (low + high) / 2, (self._picture.size[axis] - 20) / (high - low)

    def _pixel(self, point: Point) -> Point:
        if self._world is not None:
            point = [(value - middle) * scale for value, (middle, scale) in zip(point, self._scales())]
        return round(point[0], 2), round(point[1], 2)

    def _point(self, pixel: Point) -> Vec2D:
        return Vec2D(*(pixel if self._world is None else (value / scale + middle for value, (middle, scale) in zip(pixel, self._scales()))))

    def setup(self, width: float = 0.5, height: float = 0.75, startx: int | None = None, starty: int | None = None) -> None:
        """Set the size in pixels, or as a share of the display."""
        sides = zip((width, height), (1280, 640))
        self._picture.size = tuple(round(side * whole if isinstance(side, float) and side <= 1 else side) for side, whole in sides)
        self._changed()

    def screensize(self, canvwidth: int | None = None, canvheight: int | None = None, bg: Colour | None = None) -> tuple[int, int] | None:
        """Set or return the size of the canvas, which does not change that of the window."""
        if canvwidth is canvheight is bg is None:
            return self._canvas_size
        self._canvas_size = (canvwidth or self._canvas_size[0], canvheight or self._canvas_size[1])
        return None if bg is None else self.bgcolor(bg)

    def window_width(self) -> int:
        """The width in pixels."""
        return (self._picture.size or _USUAL_SIZE)[0]

    def window_height(self) -> int:
        """The height in pixels."""
        return (self._picture.size or _USUAL_SIZE)[1]

    def title(self, titlestring: str) -> None:
        """There is no window to show a title."""

    def turtles(self) -> list[RawTurtle]:
        """The turtles on the screen."""
        return self._turtles

    def getshapes(self) -> list[str]:
        """The names of the shapes."""
        return sorted(self._shapes)

    def register_shape(self, name: str, shape: Shape | Sequence[Point] | None = None) -> None:
        """Give a name to a polygon or a Shape."""
        if shape is None or isinstance(shape, str):
            raise TurtleGraphicsError("an image as a shape is not supported")
        self._shapes[name] = shape if isinstance(shape, Shape) else Shape("polygon", shape)

    def delay(self, delay: int | None = None) -> int | None:
        """Set or return the milliseconds between two steps of the animation."""
        if delay is None:
            return self._delay
        self._delay = int(delay)
        return None

    def tracer(self, n: int | None = None, delay: int | None = None) -> int | None:
        """Show only every n-th step. With 0, nothing is shown until update()."""
        if n is None:
            return self._tracer
        self._tracer = int(n)
        if delay is not None:
            self._delay = int(delay)
        return self._changed()

    @contextlib.contextmanager
    def no_animation(self) -> Iterator[None]:
        """Show what the block draws only when it ends."""
        tracer, self._tracer = self._tracer, 0
        try:
            yield
        finally:
            self.tracer(tracer)

    def update(self) -> None:
        """Show everything, and handle what has happened."""
        self._picture.show()
        self._handle(0)

    @property
    def _is_animated(self) -> bool:
        return self._picture.is_live and self._tracer == 1

    def _changed(self, is_step: bool = False) -> None:
        self._steps += 1
        if not self._picture.is_live or self._tracer == 0 or self._steps % self._tracer:
            return
        pauses = is_step and self._delay > 0
        self._picture.show(0 if pauses else _FRAME_SECONDS)
        if pauses:
            time.sleep(self._delay / 1000)
            self._handle(0)

    def _bind(self, key: tuple[object, ...], function: Callable[..., object] | None, adds: bool | None = False) -> None:
        kept = self._bindings.get(key, []) if adds else []
        self._bindings[key] = [] if function is None else [*kept, function]

    def listen(self, xdummy: float | None = None, ydummy: float | None = None) -> None:
        """Start to take keys."""
        self._is_listening = True

    def onkeyrelease(self, fun: Callable[[], object] | None, key: str) -> None:
        """Call fun when a key, such as "a", "space" or "Up", is let go."""
        self._bind(("keyup", key), fun)

    def onkeypress(self, fun: Callable[[], object] | None, key: str | None = None) -> None:
        """Call fun when that key, or any, is pressed."""
        self._bind(("keydown", key), fun)

    def onclick(self, fun: Callable[[float, float], object] | None, btn: int = 1, add: bool | None = None) -> None:
        """Call fun with the place of each click."""
        self._bind(("down", btn), fun, add)

    def ontimer(self, fun: Callable[[], object], t: int = 0) -> None:
        """Call fun after t milliseconds."""
        heapq.heappush(self._timers, (self._clock() + t / 1000, next(self._serials), fun))

    def _call(self, key: tuple[object, ...], *args: object) -> None:
        for function in self._bindings.get(key, []):
            function(*args)

    def _dispatch(self, kind: str, detail: str | int, *pixel: float) -> None:
        if kind.startswith("key"):
            if self._is_listening:
                self._call((kind, detail if self._bindings.get((kind, detail)) else None))
            return
        if kind == "down":
            self._held = next((turtle for turtle in reversed(self._turtles) if turtle._covers(pixel)), None)
        self._call((kind, detail, self._held), *self._point(pixel))
        self._call((kind, detail), *self._point(pixel))

    _held: RawTurtle | None = None

    def _handle(self, timeout: float | None) -> None:
        """Runs the handlers of what has happened. A handler that moves a turtle is not interrupted by another."""
        if self._is_handling:
            return
        self._is_handling = True
        try:
            for event in self._picture.events(timeout):
                self._dispatch(*event)
            # A timer that one of these sets waits for the next round.
            now, last = self._clock(), next(self._serials)
            while self._timers and self._timers[0][:2] < (now, last):
                heapq.heappop(self._timers)[2]()
        finally:
            self._is_handling = False

    def mainloop(self) -> None:
        """Handle keys, clicks and timers. It returns once nothing is left that could happen."""
        self._is_closed = False
        while not self._is_closed and (self._timers or self._picture.is_live and any(self._bindings.values())):
            self._picture.show()
            due = self._timers[0][0] if self._timers else math.inf
            if not self._picture.is_live:
                self._unseen_time = max(due, self._unseen_time + _FRAME_SECONDS)
                if self._unseen_time > _UNSEEN_SECONDS:
                    break
            self._handle(max(due - self._clock(), 0.001) if self._timers else None)
        self._picture.show()

    def bye(self) -> None:
        """End mainloop()."""
        self._is_closed = True

    def exitonclick(self) -> None:
        """Handle events until the screen is clicked."""
        if self._timers or any(self._bindings.values()):
            self.onclick(lambda x, y: self.bye())
        self.mainloop()

    def textinput(self, title: str, prompt: str) -> str | None:
        """Ask for a line of text. Gives None at the end of input."""
        self._picture.show()
        try:
            return input(f"{prompt} ")
        except EOFError:
            return None

    def numinput(self, title: str, prompt: str, default: float | None = None, minval: float | None = None, maxval: float | None = None) -> float | None:
        """Ask until the answer is a number within the bounds."""
        while (answer := self.textinput(title, prompt)) is not None:
            with contextlib.suppress(ValueError, TypeError):
                number = float(answer or default)
                if (minval is None or number >= minval) and (maxval is None or number <= maxval):
                    return number
        return None

    def save(self, filename: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Save the picture as SVG."""
        if not os.fspath(filename).endswith(".svg"):
            raise ValueError("the picture can only be saved as an .svg file")
        with open(filename, "w" if overwrite else "x", encoding="utf-8") as file:
            file.write(self._picture.svg())

    addshape, clearscreen, done, onkey, onscreenclick, resetscreen = register_shape, clear, mainloop, onkeyrelease, onclick, reset


@functools.cache
def Screen() -> TurtleScreen:
    """The one screen."""
    return TurtleScreen()
