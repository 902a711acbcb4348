"""Showing pictures and tables beside the output."""

import os
from collections.abc import Iterable, Mapping

import _playground

_SIGNATURES: dict[bytes, str] = {b"\x89PNG": "png", b"\xff\xd8": "jpeg", b"GIF8": "gif", b"RIFF": "webp"}
_MOST_ROWS: int = 1000


def _show_image(data: bytes) -> None:
    kind = next((kind for start, kind in _SIGNATURES.items() if data.startswith(start)), None)
    if kind is None and b"<svg" not in data:
        raise ValueError("that is not a PNG, JPEG, GIF, WebP or SVG image")
    _playground.show_image(f"image/{kind or 'svg+xml'}", data)


def show(thing: str | bytes | os.PathLike[str] | Iterable[object]) -> None:
    """Show an image (its file's name, its bytes, or the text of an SVG), or a table (a list of rows or of dicts)."""
    for method in "_repr_svg_", "_repr_png_":
        if hasattr(thing, method):
            return show(getattr(thing, method)())
    if isinstance(thing, bytes | bytearray):
        return _show_image(bytes(thing))
    if isinstance(thing, str) and "<svg" in thing:
        # An image needs the namespace, which people leave out.
        return _show_image((thing if "xmlns=" in thing else thing.replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)).encode())
    if isinstance(thing, str | os.PathLike):
        with open(thing, "rb") as file:
            return _show_image(file.read())
    rows = list(thing.items() if isinstance(thing, Mapping) else thing)
    heads = list({key: None for row in rows for key in row}) if all(isinstance(row, Mapping) for row in rows) else []
    cells = [[row.get(head, "") for head in heads] if heads else row if isinstance(row, list | tuple) else [row] for row in rows]
    if len(cells) > _MOST_ROWS:
        cells[_MOST_ROWS:] = [[f"and {len(cells) - _MOST_ROWS} more rows"]]
    return _playground.show_table([*map(str, heads)], [[*map(str, row)] for row in cells])
