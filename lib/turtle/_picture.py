"""What has been drawn: numbered figures, in the order in which they cover each other, in pixels from the middle."""

import atexit
import html
import json
import re
import sys
import time
from collections.abc import Iterator

from ._geometry import TurtleGraphicsError

try:
    import _canvas
except ImportError:
    _canvas = None

# A line or a polygon has points, stroke, width and fill. Text has points, fill, text, anchor, family, size and style.
type Figure = dict[str, object]

_CSS_NAMES: str = """aliceblue antiquewhite aqua aquamarine azure beige bisque black blanchedalmond blue blueviolet brown
burlywood cadetblue chartreuse chocolate coral cornflowerblue cornsilk crimson cyan darkblue darkcyan darkgoldenrod darkgray
darkgreen darkkhaki darkmagenta darkolivegreen darkorange darkorchid darkred darksalmon darkseagreen darkslateblue
darkslategray darkturquoise darkviolet deeppink deepskyblue dimgray dodgerblue firebrick floralwhite forestgreen fuchsia
gainsboro ghostwhite gold goldenrod gray green greenyellow honeydew hotpink indianred indigo ivory khaki lavender
lavenderblush lawngreen lemonchiffon lightblue lightcoral lightcyan lightgoldenrodyellow lightgray lightgreen lightpink
lightsalmon lightseagreen lightskyblue lightslategray lightsteelblue lightyellow lime limegreen linen magenta maroon
mediumaquamarine mediumblue mediumorchid mediumpurple mediumseagreen mediumslateblue mediumspringgreen mediumturquoise
mediumvioletred midnightblue mintcream mistyrose moccasin navajowhite navy oldlace olive olivedrab orange orangered orchid
palegoldenrod palegreen paleturquoise palevioletred papayawhip peachpuff peru pink plum powderblue purple red rosybrown
royalblue saddlebrown salmon sandybrown seagreen seashell sienna silver skyblue slateblue slategray snow springgreen
steelblue tan teal thistle tomato turquoise violet wheat white whitesmoke yellow yellowgreen"""
_COLOURS: frozenset[str] = frozenset(_CSS_NAMES.split())


def css_colour(colour: str) -> str:
    """A colour of Tk's as the web spells it. Tk's numbered shades, such as red3, become the plain colour."""
    if re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}|", colour):
        return colour or "none"
    name, shade = re.fullmatch(r"(?s)(.*?)(\d*)", colour.lower().replace(" ", "").replace("grey", "gray")).groups()
    if name == "gray" and shade and int(shade) <= 100:
        return "#" + f"{round(int(shade) * 2.55):02x}" * 3
    if name not in _COLOURS or shade not in ("", "1", "2", "3", "4"):
        raise TurtleGraphicsError(f"bad color string: {colour}")
    return name


def _element(figure: Figure) -> str:
    if "text" in figure:
        (x, y), style = figure["points"][0], figure["style"]
        weight, slant = "bold" if "bold" in style else "normal", "italic" if "italic" in style else "normal"
        font = f'font-family="{html.escape(figure["family"])}" font-size="{figure["size"]:g}" font-weight="{weight}" font-style="{slant}"'
        return f'<text x="{x:g}" y="{0 - y:g}" fill="{figure["fill"]}" text-anchor="{figure["anchor"]}" {font}>{html.escape(figure["text"])}</text>'
    points = " ".join(f"{x:g},{0 - y:g}" for x, y in figure["points"])
    tag = "polygon" if figure["isClosed"] else "polyline"
    return f'<{tag} points="{points}" fill="{figure["fill"]}" stroke="{figure["stroke"]}" stroke-width="{figure["width"]:g}"/>'


class Picture:
    def __init__(self) -> None:
        self.size: tuple[int, int] | None = None
        self.background = "white"
        self.is_live: bool = _canvas is not None
        self._figures: dict[int, Figure | None] = {}
        self._changed: dict[int, Figure | None] = {}
        self._last_number = 0
        self._shown_at = 0.0
        atexit.register(self.show if self.is_live else self._save_at_exit)

    def add(self, figure: Figure | None = None) -> int:
        """With no figure, it only keeps a place in the order."""
        self._last_number += 1
        self.change(self._last_number, figure)
        return self._last_number

    def change(self, number: int, figure: Figure | None) -> None:
        self._figures[number] = self._changed[number] = figure

    def remove(self, number: int) -> None:
        self._figures.pop(number, None)
        self._changed[number] = None

    def show(self, unless_within: float = 0) -> None:
        if self.is_live and time.monotonic() - self._shown_at >= unless_within:
            _canvas.draw(json.dumps({"size": self.size, "background": self.background, "figures": list(self._changed.items())}))
            self._shown_at = time.monotonic()
            self._changed.clear()

    def events(self, timeout: float | None) -> Iterator[list[object]]:
        """Keys and clicks, after waiting this many seconds at most for the first."""
        if self.is_live:
            yield from json.loads(_canvas.events(None if timeout is None else timeout * 1000))

    def svg(self) -> str:
        figures = [figure for figure in self._figures.values() if figure]
        reach = [max((abs(point[axis]) + 20 for figure in figures for point in figure["points"]), default=0) for axis in (0, 1)]
        width, height = self.size or (round(2 * max(half, 200)) for half in reach)
        box = f"{-width / 2:g} {-height / 2:g} {width} {height}"
        return "\n".join([
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="{box}" stroke-linecap="round" stroke-linejoin="round" fill-rule="evenodd">',
            f'<rect x="{-width / 2:g}" y="{-height / 2:g}" width="100%" height="100%" fill="{self.background}"/>',
            *map(_element, figures),
            "</svg>\n",
        ])

    def _save_at_exit(self) -> None:
        for number in range(1, 1000):
            name = "turtle.svg" if number == 1 else f"turtle-{number}.svg"
            try:
                with open(name, "x", encoding="utf-8") as file:
                    file.write(self.svg())
            except FileExistsError:
                continue
            return print(f"There is no display, so the turtle's picture is in {name}", file=sys.stderr)
