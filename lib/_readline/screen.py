"""Drawing a prompt and its line on a terminal."""

import os
import re
import sys

_INVISIBLE = re.compile("\x01[^\x02]*\x02|\x1b\\[[0-?]*[ -/]*[@-~]")
_CONTROL = re.compile("[\x00-\x1f\x7f]")


def _width(character: str) -> int:
    if character < "\u0300":
        return int(character >= " ")
    import unicodedata

    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def _visible(text: str) -> str:
    return _CONTROL.sub(lambda found: "    " if found[0] == "\t" else f"^{chr(ord(found[0]) ^ 0x40)}", text)


def _place(text: str, columns: int) -> tuple[int, int]:
    """The row and column after the text."""
    row = column = 0
    for width in map(_width, text):
        row, column = (row + 1, width) if column + width > columns else (row, column + width)
    return (row + 1, 0) if column == columns else (row, column)


def columns() -> int:
    try:
        return os.get_terminal_size(1).columns or 80
    except OSError:
        return 80


def write(text: str) -> None:
    sys.stdout.flush()
    data = text.encode(sys.stdout.encoding, "replace")
    while data:
        data = data[os.write(1, data) :]


class Screen:
    """The cursor moves only relatively, so what the program wrote before the prompt stays."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        """The next drawing starts where the cursor is."""
        self._prompt: str | None = None
        self._text = self._before = ""

    def draw(self, prompt: str, line: str, cursor: int) -> None:
        width, plain = columns(), _INVISIBLE.sub("", prompt)
        text, before = plain + _visible(line), plain + _visible(line[:cursor])

        def move(start: str, end: str) -> str:
            (row, column), (new_row, new_column) = _place(start, width), _place(end, width)
            steps = (row - new_row, "A"), (new_row - row, "B"), (new_column - column, "C"), (column - new_column, "D")
            return "".join(f"\x1b[{count}{way}" for count, way in steps if count > 0)

        if prompt == self._prompt:
            kept = os.path.commonprefix([text, self._text])
            added = text[len(kept) :]
        else:
            kept, added = "", prompt.replace("\x01", "").replace("\x02", "") + text[len(plain) :]
        output = move(self._before, kept) + added
        end_row, end_column = _place(text, width)
        if added and end_row and not end_column:
            # A terminal stays in its last column until it has something to put in the next row.
            output += " \r"
        if kept != self._text:
            output += "\x1b[J"
        write(output + move(text, before))
        self._prompt, self._text, self._before = prompt, text, before

    def show_in_columns(self, words: list[str]) -> None:
        size = max(map(len, words)) + 2
        rows = -(-len(words) // max(1, columns() // size))
        for row in range(rows):
            write("".join(_visible(word).ljust(size) for word in words[row::rows]).rstrip() + "\n")
