"""What `readline` and its editor share. The editor loads only when a line is read from a terminal."""

type Hook = "collections.abc.Callable[..., object] | None"


class State:
    def __init__(self) -> None:
        self.line, self.cursor = "", 0
        self.is_editing = False
        self.history: list[str] = []
        self.history_length = -1
        self.adds_history = True
        self.killed = ""
        self.delimiters = " \t\n`~!@#$%^&*()-=+[{]}\\|;:'\",<>/?"
        self.word_start = self.word_end = self.completion_type = 0
        self.init_file: str | bytes | None = None
        self.completer: Hook = None
        self.display_hook: Hook = None
        self.startup_hook: Hook = None
        self.pre_input_hook: Hook = None
        self.redraw: Hook = None

    def replace(self, start: int, end: int, text: str) -> None:
        self.line, self.cursor = self.line[:start] + text + self.line[end:], start + len(text)

    def insert(self, text: str) -> None:
        self.replace(self.cursor, self.cursor, text)


state = State()


def run_hook(hook: Hook, *args: object) -> object:
    """A hook's failure is ignored, as in CPython."""
    try:
        return None if hook is None else hook(*args)
    except Exception:
        return None
