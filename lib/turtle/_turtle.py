"""A turtle. It keeps its heading in degrees, anticlockwise from the east, whatever units and mode it shows."""

import collections
import contextlib
import copy
import math
from collections.abc import Callable, Iterator
from typing import Self

from ._geometry import Point, TurtleGraphicsError, Vec2D, direction
from ._picture import Figure, css_colour
from ._screen import Colour, Screen, TurtleScreen

_SPEEDS: dict[str, int] = {"fastest": 0, "fast": 10, "normal": 6, "slow": 3, "slowest": 1}
_ANCHORS: dict[str, str] = {"left": "start", "center": "middle", "right": "end"}
_PEN: dict[str, object] = {
    "shown": True,
    "pendown": True,
    "pencolor": "black",
    "fillcolor": "black",
    "pensize": 1,
    "speed": 3,
    "resizemode": "noresize",
    "stretchfactor": (1.0, 1.0),
    "shearfactor": 0.0,
    "outline": 1,
    "tilt": 0.0,
}
# The sprites are drawn above all that is numbered below this.
_SPRITES: int = 10**12


def _outline(points: list[Point], stroke: str, width: float, fill: str | None = None) -> Figure:
    return {"points": points, "stroke": css_colour(stroke), "width": width, "fill": css_colour(fill or ""), "isClosed": fill is not None}


class RawTurtle:
    """A turtle that draws on the given screen."""

    def __init__(self, canvas: TurtleScreen, shape: str = "classic", undobuffersize: int = 1000, visible: bool = True) -> None:
        self.screen = canvas
        self._figures: list[int] = []
        self._stamps: dict[int, list[int]] = {}
        self._sprite: list[int] = []
        self._polygon: list[Vec2D] = []
        self._full_circle, self._shape, self._depth, self._records = 360.0, "classic", 0, False
        self.setundobuffer(undobuffersize)
        canvas._turtles.append(self)
        self._start(visible)
        self.shape(shape)

    def _start(self, is_shown: bool = True) -> None:
        self._position, self._heading = Vec2D(0.0, 0.0), 90.0 * (self.screen._mode == "logo")
        self._pen = _PEN | {"shown": is_shown}
        self._fill: tuple[int, list[Point]] | None = None

    def _shape_figures(self) -> list[Figure]:
        pen = self._pen
        across, along = {"noresize": (1, 1), "auto": (max(1, pen["pensize"] / 5),) * 2, "user": pen["stretchfactor"]}[pen["resizemode"]]
        width = {"noresize": 1, "auto": pen["pensize"], "user": pen["outline"]}[pen["resizemode"]]
        here, turn = Vec2D(*self.screen._pixel(self._position)), self._heading - 90 + pen["tilt"]
        colour = self.screen._colour
        return [
            _outline(
                [here + Vec2D(x * across + y * along * pen["shearfactor"], y * along).rotate(turn) for x, y in points],
                pen["pencolor"] if stroke is None else colour(stroke),
                width,
                pen["fillcolor"] if fill is None else colour(fill),
            )
            for points, fill, stroke in self.screen._shapes[self._shape]._parts
            if points
        ]

    def _redraw(self, is_step: bool = False) -> None:
        picture = self.screen._picture
        figures = self._shape_figures() if self._pen["shown"] and picture.is_live else []
        while len(self._sprite) < len(figures):
            self._sprite.append(_SPRITES + next(self.screen._serials))
        for i, number in enumerate(self._sprite):
            picture.change(number, figures[i] if i < len(figures) else None)
        self.screen._changed(is_step)

    def _covers(self, pixel: Point) -> bool:
        corners = [point for figure in self._shape_figures() for point in figure["points"]]
        spans = [[point[axis] for point in corners] for axis in (0, 1)]
        return self._pen["shown"] and bool(corners) and all(min(span) <= value <= max(span) for span, value in zip(spans, pixel))

    def _draw(self, figure: Figure | None) -> int:
        self._figures.append(self.screen._picture.add(figure))
        return self._figures[-1]

    def _erase(self, first: int = 0, whole: bool = False) -> None:
        for number in self._figures[first:] + (self._sprite if whole else []):
            self.screen._picture.remove(number)
        del self._figures[first:]

    @contextlib.contextmanager
    def _action(self) -> Iterator[None]:
        """One thing that undo() takes back, however many steps it has."""
        if self._depth == 0 and self._history is not None:
            self._history.append((self._position, self._heading, self._pen, len(self._figures)))
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def undo(self) -> None:
        """Take back the last action."""
        if self._history:
            self._position, self._heading, self._pen, count = self._history.pop()
            self._erase(count)
            self._redraw(True)

    def setundobuffer(self, size: int | None) -> None:
        """Remember this many actions, or none."""
        self._history = collections.deque(maxlen=size) if size and size > 0 else None

    def undobufferentries(self) -> int:
        """How many actions can be taken back."""
        return len(self._history or ())

    def _steps(self, amount: float, each_at_slowest: float) -> int:
        speed = self._pen["speed"]
        return 1 + int(abs(amount) / (each_at_slowest * speed * 1.1**speed)) if speed and self.screen._is_animated else 1

    def _go(self, end: Vec2D) -> None:
        start, pixel, pen = self._position, self.screen._pixel, self._pen
        steps = self._steps(math.dist(pixel(start), pixel(end)), 3)
        with self._action():
            line = self._draw(None) if pen["pendown"] else None
            for step in range(1, steps + 1):
                self._position = end if step == steps else start + (end - start) * (step / steps)
                if line is not None:
                    self.screen._picture.change(line, _outline([pixel(start), pixel(self._position)], pen["pencolor"], pen["pensize"]))
                self._redraw(True)
        if self._fill:
            self._fill[1].append(pixel(end))
        if self._records:
            self._polygon.append(end)

    def _turn(self, degrees: float) -> None:
        start, steps = self._heading, self._steps(degrees, 3) if self._pen["shown"] else 1
        with self._action():
            for step in range(1, steps + 1):
                self._heading = (start + degrees * step / steps) % 360
                self._redraw(steps > 1)

    def _in_units(self, heading: float) -> float:
        shown = 90 - heading if self.screen._mode == "logo" else heading
        return round(shown, 10) % 360 * self._full_circle / 360

    def forward(self, distance: float) -> None:
        """Move ahead."""
        self._go(self._position + direction(self._heading) * distance)

    def back(self, distance: float) -> None:
        """Move backwards, without turning."""
        self.forward(-distance)

    def left(self, angle: float) -> None:
        """Turn anticlockwise."""
        self._turn(angle * 360 / self._full_circle)

    def right(self, angle: float) -> None:
        """Turn clockwise."""
        self.left(-angle)

    def goto(self, x: float | Point, y: float | None = None) -> None:
        """Move to a place, without turning."""
        self._go(Vec2D(*x) if y is None else Vec2D(x, y))

    def teleport(self, x: float | None = None, y: float | None = None, *, fill_gap: bool = False) -> None:
        """Move to a place, without drawing."""
        refills, pen = self.filling() and not fill_gap, self._pen
        if refills:
            self.end_fill()
        self._pen = pen | {"pendown": False, "speed": 0}
        self.goto(self.xcor() if x is None else x, self.ycor() if y is None else y)
        self._pen = pen
        if refills:
            self.begin_fill()

    def setx(self, x: float) -> None:
        """Move sideways."""
        self.goto(x, self.ycor())

    def sety(self, y: float) -> None:
        """Move up or down."""
        self.goto(self.xcor(), y)

    def setheading(self, to_angle: float) -> None:
        """Face that way, by the shorter turn."""
        degrees = to_angle * 360 / self._full_circle
        self._turn(((90 - degrees if self.screen._mode == "logo" else degrees) - self._heading + 180) % 360 - 180)

    def home(self) -> None:
        """Move to the middle, and face as at the start."""
        with self._action():
            self.goto(0, 0)
            self.setheading(0)

    def circle(self, radius: float, extent: float | None = None, steps: int | None = None) -> None:
        """Draw an arc around a centre to the left, or to the right if the radius is negative."""
        degrees = 360 if extent is None else extent * 360 / self._full_circle
        steps = steps or max(1, math.ceil(min(16 + abs(radius) / 4, 72) * abs(degrees) / 360))
        turn, heading = math.copysign(1, radius) * degrees / steps, self._heading
        spoke = direction(heading - 90) * radius
        centre = self._position - spoke
        with self._action():
            for step in range(1, steps + 1):
                self._heading = (heading + turn * step) % 360
                self._go(centre + spoke.rotate(turn * step))

    def dot(self, size: float | Colour | None = None, *color: Colour | float) -> None:
        """Draw a round dot with this diameter."""
        if isinstance(size, str | tuple):
            size, color = None, (size,)
        width = size or max(self._pen["pensize"] + 4, 2 * self._pen["pensize"])
        with self._action():
            self._draw(_outline([self.screen._pixel(self._position)] * 2, self.screen._colour(*color) if color else self._pen["pencolor"], width))
        self._redraw(True)

    def stamp(self) -> int:
        """Leave a copy of the turtle's shape, and return its number."""
        with self._action():
            numbers = [self._draw(figure) for figure in self._shape_figures() or [None]]
        self._stamps[numbers[0]] = numbers
        self._redraw()
        return numbers[0]

    def clearstamp(self, stampid: int) -> None:
        """Remove a stamp."""
        for number in self._stamps.pop(stampid, []):
            self.screen._picture.remove(number)
        self._redraw()

    def clearstamps(self, n: int | None = None) -> None:
        """Remove all stamps, or the first n, or with a negative n the last."""
        for number in list(self._stamps)[slice(n, None) if n and n < 0 else slice(n)]:
            self.clearstamp(number)

    def write(self, arg: object, move: bool = False, align: str = "left", font: tuple[object, ...] = ("Arial", 8, "normal")) -> None:
        """Write text where the turtle is."""
        family, size, style = (*font, *("Arial", 8, "normal")[len(font) :])[:3]
        size, lines = abs(float(size)) * 4 / 3, str(arg).split("\n")
        x, y = self.screen._pixel(self._position)
        text = {"fill": css_colour(self._pen["pencolor"]), "anchor": _ANCHORS[align.lower()], "family": str(family), "size": size, "style": str(style)}
        with self._action():
            for above, line in enumerate(reversed(lines)):
                self._draw(text | {"points": [(x, y + size * (0.25 + 1.2 * above))], "text": line})
            if move:
                # Only the canvas knows the true width.
                self.goto(self.screen._point((x + 0.55 * size * len(lines[-1]) * {"left": 1, "center": 0.5, "right": 0}[align.lower()], y)))
        self._redraw()

    def position(self) -> Vec2D:
        """Where the turtle is."""
        return self._position

    def xcor(self) -> float:
        """How far right of the middle it is."""
        return self._position[0]

    def ycor(self) -> float:
        """How far above the middle it is."""
        return self._position[1]

    def heading(self) -> float:
        """Which way it faces."""
        return self._in_units(self._heading)

    def _offset(self, x: float | Point | RawTurtle, y: float | None) -> Vec2D:
        return (x._position if isinstance(x, RawTurtle) else Vec2D(*x) if y is None else Vec2D(x, y)) - self._position

    def towards(self, x: float | Point | RawTurtle, y: float | None = None) -> float:
        """The heading that leads to a place or a turtle."""
        return self._in_units(math.degrees(math.atan2(*reversed(self._offset(x, y)))))

    def distance(self, x: float | Point | RawTurtle, y: float | None = None) -> float:
        """How far it is to a place or a turtle."""
        return abs(self._offset(x, y))

    def degrees(self, fullcircle: float = 360.0) -> None:
        """Measure angles in units of which a circle has this many."""
        self._full_circle = fullcircle

    def radians(self) -> None:
        """Measure angles in radians."""
        self.degrees(math.tau)

    def pen(self, pen: dict[str, object] | None = None, **pendict: object) -> dict[str, object] | None:
        """Set or return the pen's settings."""
        changes = (pen or {}) | pendict
        if not changes:
            return dict(self._pen)
        changes |= {name: self.screen._colour(changes[name]) for name in ("pencolor", "fillcolor") if name in changes}
        with self._action():
            self._pen = self._pen | changes
        return self._redraw()

    def _setting(self, name: str, value: object) -> object:
        return self._pen[name] if value is None else self.pen({name: value})

    def pendown(self) -> None:
        """Draw when moving."""
        self.pen(pendown=True)

    def penup(self) -> None:
        """Do not draw when moving."""
        self.pen(pendown=False)

    def isdown(self) -> bool:
        """Whether it draws when moving."""
        return self._pen["pendown"]

    def pensize(self, width: float | None = None) -> float | None:
        """Set or return the thickness of lines."""
        return self._setting("pensize", width)

    def speed(self, speed: float | str | None = None) -> int | None:
        """Set or return the speed, from 1 to 10. With 0 there is no animation."""
        speed = _SPEEDS.get(speed, speed)
        return self._setting("speed", speed and (round(speed) if 0.5 < speed < 10.5 else 0))

    def pencolor(self, *args: Colour | float) -> Colour | None:
        """Set or return the colour of lines."""
        return self.pen(pencolor=self.screen._colour(*args)) if args else self.screen._shown_colour(self._pen["pencolor"])

    def fillcolor(self, *args: Colour | float) -> Colour | None:
        """Set or return the colour of fills."""
        return self.pen(fillcolor=self.screen._colour(*args)) if args else self.screen._shown_colour(self._pen["fillcolor"])

    def color(self, *args: Colour | float) -> tuple[Colour, Colour] | None:
        """Set or return the colours of lines and of fills."""
        if not args:
            return self.pencolor(), self.fillcolor()
        line, fill = args if len(args) == 2 else [self.screen._colour(*args)] * 2
        return self.pen(pencolor=line, fillcolor=fill)

    def filling(self) -> bool:
        """Whether begin_fill() is in effect."""
        return self._fill is not None

    def begin_fill(self) -> None:
        """Start a shape that will be filled."""
        with self._action():
            self._fill = (self._draw(None), [self.screen._pixel(self._position)])

    def end_fill(self) -> None:
        """Fill the shape that has been drawn since begin_fill()."""
        fill, self._fill = self._fill, None
        if fill and len(fill[1]) > 2 and fill[0] in self._figures:
            self.screen._picture.change(fill[0], _outline(fill[1], "", 0, self._pen["fillcolor"]))
            self._redraw(True)

    @contextlib.contextmanager
    def fill(self) -> Iterator[None]:
        """Fill the shape that the block draws."""
        self.begin_fill()
        try:
            yield
        finally:
            self.end_fill()

    def begin_poly(self) -> None:
        """Start to record the places that the turtle goes to."""
        self._polygon, self._records = [self._position], True

    def end_poly(self) -> None:
        """Stop recording."""
        self._records = False

    @contextlib.contextmanager
    def poly(self) -> Iterator[None]:
        """Record the places that the turtle goes to in the block."""
        self.begin_poly()
        try:
            yield
        finally:
            self.end_poly()

    def get_poly(self) -> tuple[Vec2D, ...]:
        """The places that were recorded."""
        return tuple(self._polygon)

    def clear(self) -> None:
        """Remove this turtle's drawings."""
        self._erase()
        self._stamps.clear()
        self.setundobuffer(self._history.maxlen if self._history is not None else None)
        self._redraw()

    def reset(self) -> None:
        """Remove this turtle's drawings, and start again in the middle."""
        self._start()
        self.clear()

    def hideturtle(self) -> None:
        """Make the turtle invisible."""
        self.pen(shown=False)

    def showturtle(self) -> None:
        """Make the turtle visible."""
        self.pen(shown=True)

    def isvisible(self) -> bool:
        """Whether the turtle is shown."""
        return self._pen["shown"]

    def shape(self, name: str | None = None) -> str | None:
        """Set or return the name of its shape."""
        if name is None:
            return self._shape
        if name not in self.screen._shapes:
            raise TurtleGraphicsError(f"There is no shape named {name}")
        self._shape = name
        return self._redraw()

    def resizemode(self, rmode: str | None = None) -> str | None:
        """Set or return what sizes the shape: "auto" (the pen), "user" (shapesize) or "noresize"."""
        return self._setting("resizemode", rmode) if rmode in (None, "auto", "user", "noresize") else None

    def shapesize(self, stretch_wid: float | None = None, stretch_len: float | None = None, outline: float | None = None) -> tuple[float, ...] | None:
        """Set or return how the shape is stretched, and the thickness of its outline."""
        across, along = self._pen["stretchfactor"]
        if stretch_wid is stretch_len is outline is None:
            return across, along, self._pen["outline"]
        if 0 in (stretch_wid, stretch_len):
            raise TurtleGraphicsError("stretch_wid/stretch_len must not be zero")
        factors = (stretch_wid or across, stretch_len or stretch_wid or along)
        return self.pen(resizemode="user", stretchfactor=factors, outline=self._pen["outline"] if outline is None else outline)

    def shearfactor(self, shear: float | None = None) -> float | None:
        """Set or return how the shape leans."""
        return self._pen["shearfactor"] if shear is None else self.pen(resizemode="user", shearfactor=shear)

    def tiltangle(self, angle: float | None = None) -> float | None:
        """Set or return the angle between the shape and the heading."""
        unit = (-360 if self.screen._mode == "logo" else 360) / self._full_circle
        return self._pen["tilt"] / unit % self._full_circle if angle is None else self.pen(resizemode="user", tilt=angle * unit)

    def tilt(self, angle: float) -> None:
        """Turn the shape, but not the heading."""
        self.tiltangle(self.tiltangle() + angle)

    def onclick(self, fun: Callable[[float, float], object] | None, btn: int = 1, add: bool | None = None) -> None:
        """Call fun with the place when the turtle is clicked."""
        self.screen._bind(("down", btn, self), fun, add)

    def onrelease(self, fun: Callable[[float, float], object] | None, btn: int = 1, add: bool | None = None) -> None:
        """Call fun with the place when a click on the turtle ends."""
        self.screen._bind(("up", btn, self), fun, add)

    def ondrag(self, fun: Callable[[float, float], object] | None, btn: int = 1, add: bool | None = None) -> None:
        """Call fun with each place that the turtle is dragged to."""
        self.screen._bind(("drag", btn, self), fun, add)

    def clone(self) -> Self:
        """Another turtle with the same place and settings."""
        twin = copy.copy(self)
        twin._figures, twin._stamps, twin._sprite, twin._fill, twin._polygon = [], {}, [], None, list(self._polygon)
        self.screen._turtles.append(twin)
        twin.clear()
        return twin

    def getturtle(self) -> Self:
        """The turtle itself."""
        return self

    def getscreen(self) -> TurtleScreen:
        """The screen that it draws on."""
        return self.screen

    fd, bk, backward, lt, rt, setpos, setposition, seth, pos = forward, back, back, left, right, goto, goto, setheading, position
    pd, down, pu, up, width, ht, st = pendown, pendown, penup, penup, pensize, hideturtle, showturtle
    turtlesize, getpen = shapesize, getturtle


class Turtle(RawTurtle):
    """A turtle on the one screen."""

    def __init__(self, shape: str = "classic", undobuffersize: int = 1000, visible: bool = True) -> None:
        super().__init__(Screen(), shape, undobuffersize, visible)
