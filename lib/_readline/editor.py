"""Reading one line from a terminal, a key at a time."""

import codecs
import os
import re
import sys
import termios
from collections.abc import Iterable

from . import run_hook, state
from .bindings import ESCAPE, Macro, is_on, keymap
from .completion import find_matches, substitution
from .screen import Screen, write

_LOCAL_FLAGS, _CHARACTERS = 3, 6
_UNFINISHED_SEQUENCE = re.compile("\x1b(?:O|\\[[0-?]*[ -/]*)?")
_KILLS = ("kill-line", "unix-line-discard", "unix-word-rubout", "kill-word", "backward-kill-word")
_ASK_BEFORE_LISTING = 100


class Editor:
    """Each command in `bindings` is the method of its name."""

    def __init__(self, prompt: str, echoes: bool) -> None:
        heading, newline, self._prompt = prompt.rpartition("\n")
        self._heading = (heading + newline).replace("\x01", "").replace("\x02", "")
        self._echoes = echoes
        self._screen = Screen()
        self._decoder = codecs.getincrementaldecoder(sys.stdin.encoding)("surrogateescape")
        self._typed_ahead = self._key = self._previous = ""
        self._entries = [*state.history, ""]
        self._entry = len(state.history)
        self._undone: list[tuple[str, int]] = []
        self._menu: list[str] = []
        self._was_stuck = self._is_accepted = False

    def run(self) -> str:
        run_hook(state.startup_hook)
        write(self._heading)
        self.draw()
        run_hook(state.pre_input_hook)
        while not self._is_accepted:
            self.draw()
            self._obey(self._read_key())
        self._leave_line()
        return state.line

    def draw(self, prompt: str | None = None) -> None:
        line = state.line if self._echoes else ""
        self._screen.draw(self._prompt if prompt is None else prompt, line, state.cursor)

    def _leave_line(self) -> None:
        cursor, state.cursor = state.cursor, len(state.line)
        self.draw()
        state.cursor = cursor
        write("\n")
        self._screen.forget()

    def _read_character(self) -> str:
        # One byte at a time, since what follows the line belongs to whoever reads next.
        while not self._typed_ahead:
            if not (byte := os.read(0, 1)):
                raise EOFError
            self._typed_ahead = self._decoder.decode(byte)
        character, self._typed_ahead = self._typed_ahead[0], self._typed_ahead[1:]
        return character

    def _read_key(self) -> str:
        key = self._read_character()
        while key not in keymap and (_UNFINISHED_SEQUENCE.fullmatch(key) or any(k.startswith(key) for k in keymap)):
            key += self._read_character()
        return key

    def _obey(self, key: str) -> None:
        if key == "\x04" and not state.line:
            raise EOFError
        self._key = key
        command = keymap.get(key, "self-insert" if len(key) == 1 and key >= " " else None)
        if command is None:
            return
        if isinstance(command, Macro):
            if key not in command:
                self._typed_ahead = command + self._typed_ahead
            else:
                state.insert(command)
            return
        before = state.line, state.cursor
        getattr(self, command.replace("-", "_"))()
        if state.line != before[0] and command != "undo" and not command == self._previous == "self-insert":
            self._undone.append(before)
        self._previous = command

    def accept_line(self) -> None:
        self._is_accepted = True

    def self_insert(self) -> None:
        state.insert(self._key[-1])

    def tab_insert(self) -> None:
        state.insert("\t")

    def quoted_insert(self) -> None:
        state.insert(self._read_character())

    def beginning_of_line(self) -> None:
        state.cursor = 0

    def end_of_line(self) -> None:
        state.cursor = len(state.line)

    def backward_char(self) -> None:
        state.cursor = max(0, state.cursor - 1)

    def forward_char(self) -> None:
        state.cursor = min(len(state.line), state.cursor + 1)

    def _word_start(self, word: str = r"[\W_]*[^\W_]*") -> int:
        return state.cursor - re.match(word, state.line[: state.cursor][::-1]).end()

    def _word_end(self) -> int:
        return state.cursor + re.match(r"[\W_]*[^\W_]*", state.line[state.cursor :]).end()

    def backward_word(self) -> None:
        state.cursor = self._word_start()

    def forward_word(self) -> None:
        state.cursor = self._word_end()

    def delete_char(self) -> None:
        state.replace(state.cursor, state.cursor + 1, "")

    def backward_delete_char(self) -> None:
        state.replace(max(0, state.cursor - 1), state.cursor, "")

    def _kill(self, start: int, end: int) -> None:
        if text := state.line[start:end]:
            earlier = state.killed if self._previous in _KILLS else ""
            state.killed = text + earlier if start < state.cursor else earlier + text
            state.replace(start, end, "")

    def kill_line(self) -> None:
        self._kill(state.cursor, len(state.line))

    def unix_line_discard(self) -> None:
        self._kill(0, state.cursor)

    def unix_word_rubout(self) -> None:
        self._kill(self._word_start(r"\s*\S*"), state.cursor)

    def kill_word(self) -> None:
        self._kill(state.cursor, self._word_end())

    def backward_kill_word(self) -> None:
        self._kill(self._word_start(), state.cursor)

    def yank(self) -> None:
        state.insert(state.killed)

    def transpose_chars(self) -> None:
        if (end := min(len(state.line), state.cursor + 1)) >= 2:
            state.replace(end - 2, end, state.line[end - 2 : end][::-1])

    def undo(self) -> None:
        if self._undone:
            state.line, state.cursor = self._undone.pop()

    def clear_screen(self) -> None:
        write("\x1b[H\x1b[2J" + self._heading)
        self._screen.forget()

    def _recall(self, entry: int) -> None:
        if 0 <= entry < len(self._entries):
            self._entries[self._entry], self._entry = state.line, entry
            state.replace(0, len(state.line), self._entries[entry])

    def previous_history(self) -> None:
        self._recall(self._entry - 1)

    def next_history(self) -> None:
        self._recall(self._entry + 1)

    def beginning_of_history(self) -> None:
        self._recall(0)

    def end_of_history(self) -> None:
        self._recall(len(self._entries) - 1)

    def _recall_by_start(self, entries: Iterable[int]) -> None:
        start = state.line[: state.cursor]
        self._recall(next((entry for entry in entries if self._entries[entry].startswith(start)), -1))
        state.cursor = len(start)

    def history_search_backward(self) -> None:
        self._recall_by_start(reversed(range(self._entry)))

    def history_search_forward(self) -> None:
        self._recall_by_start(range(self._entry + 1, len(self._entries)))

    def reverse_search_history(self) -> None:
        wanted, origin, is_found = "", self._entry, True
        while True:
            self.draw(f"({'' if is_found else 'failed '}reverse-i-search)`{wanted}': ")
            key = self._read_key()
            if keymap.get(key) == "reverse-search-history":
                newest = self._entry - 1
            elif keymap.get(key) == "backward-delete-char":
                wanted, newest = wanted[:-1], origin
            elif key >= " " and not key.startswith(ESCAPE):
                wanted, newest = wanted + key, self._entry
            elif key == "\x07":
                return self._recall(origin)
            else:
                self._typed_ahead = key + self._typed_ahead
                return
            found = next((entry for entry in range(newest, -1, -1) if wanted in self._entries[entry]), -1)
            if is_found := found >= 0:
                self._recall(found)
                state.cursor = max(0, state.line.rfind(wanted))

    def complete(self) -> None:
        if self._previous == "complete" and self._was_stuck:
            return self.possible_completions()
        matches = find_matches("\t")
        line = state.line
        if matches:
            state.replace(state.word_start, state.word_end, substitution(matches))
        self._was_stuck = state.line == line
        if len(matches) > 1 and is_on("show-all-if-ambiguous"):
            self._list(matches)
        elif len(matches) != 1:
            write("\a")

    def menu_complete(self) -> None:
        if self._previous != "menu-complete" or not self._menu:
            self._menu = find_matches("%")
        if self._menu:
            state.replace(state.word_start, state.cursor, self._menu[0])
            self._menu.append(self._menu.pop(0))

    def possible_completions(self) -> None:
        if matches := find_matches("?"):
            self._list(matches)

    def _list(self, matches: list[str]) -> None:
        if state.display_hook is not None:
            run_hook(state.display_hook, substitution(matches), matches, max(map(len, matches)))
            return
        self._leave_line()
        if len(matches) >= _ASK_BEFORE_LISTING:
            write(f"Display all {len(matches)} possibilities? (y or n)")
            agrees = self._read_key() in ("y", "Y", " ")
            write("\n")
            if not agrees:
                return
        self._screen.show_in_columns(matches)


def edit_line(prompt: str, settings: list) -> str:
    """`settings` are the terminal's, which it gets back afterwards."""
    editor = Editor(prompt, bool(settings[_LOCAL_FLAGS] & termios.ECHO))
    raw = [*settings[:_CHARACTERS], list(settings[_CHARACTERS])]
    raw[_LOCAL_FLAGS] &= ~(termios.ICANON | termios.ECHO | termios.IEXTEN)
    raw[_CHARACTERS][termios.VMIN], raw[_CHARACTERS][termios.VTIME] = 1, 0
    state.line, state.cursor, state.is_editing, state.redraw = "", 0, True, editor.draw
    try:
        termios.tcsetattr(0, termios.TCSADRAIN, raw)
        line = editor.run()
    finally:
        state.is_editing, state.redraw = False, None
        try:
            termios.tcsetattr(0, termios.TCSADRAIN, settings)
        except termios.error:
            pass  # The terminal has hung up.
    if line and state.adds_history and state.history[-1:] != [line]:
        state.history.append(line)
    return line
