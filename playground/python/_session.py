"""What the worker asks of the interpreter that runs the program: its end, and the prompt."""

import functools
import sys


def shut_down() -> None:
    """What `python` does once a program has ended."""
    sys.settrace(None)
    for module, step in ("threading", "_shutdown"), ("atexit", "_run_exitfuncs"):
        if module in sys.modules:
            getattr(sys.modules[module], step)()


@functools.cache
def _console() -> object:
    import code

    return code.InteractiveConsole(vars(sys.modules["__main__"]), "<prompt>")


def enter(line: str) -> bool:
    """Runs a line that was typed at the prompt. Gives whether the statement needs more."""
    try:
        return _console().push(line)
    except SystemExit:
        _console().resetbuffer()
        return False


def completions(word: str) -> list[str]:
    import rlcompleter

    completer = rlcompleter.Completer(_console().locals)
    return sorted(set(completer.attr_matches(word) if "." in word else completer.global_matches(word)))
