"""Finding what the word before the cursor may become."""

import os

from . import run_hook, state


def _file_names(word: str) -> list[str]:
    folder, start = os.path.split(word)
    try:
        paths = [os.path.join(folder, name) for name in os.listdir(folder or ".") if name.startswith(start)]
    except OSError:
        return []
    return [path + os.sep if os.path.isdir(path) else path for path in paths]


def find_matches(kind: str) -> list[str]:
    start = state.cursor
    while start > 0 and state.line[start - 1] not in state.delimiters:
        start -= 1
    state.word_start, state.word_end, state.completion_type = start, state.cursor, ord(kind)
    word = state.line[start : state.cursor]
    if state.completer is None:
        return sorted(_file_names(word))
    matches: list[str] = []
    while isinstance(match := run_hook(state.completer, word, len(matches)), str):
        matches.append(match)
    return sorted(set(matches))


def substitution(matches: list[str]) -> str:
    """What all the matches start with, unless that would lose some of what was typed."""
    common, word = os.path.commonprefix(matches), state.line[state.word_start : state.word_end]
    return common if len(matches) == 1 or len(common) >= len(word) else word
