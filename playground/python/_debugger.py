"""Stops the program at breakpoints and after steps, and tells the page where it is."""

import reprlib
import sys
from collections.abc import Callable
from types import FrameType, ModuleType

import _playground


def _stack(frame: FrameType | None, filename: str) -> list[FrameType]:
    """The program's own frames, the innermost first."""
    frames = []
    while frame is not None:
        if frame.f_code.co_filename == filename:
            frames.append(frame)
        frame = frame.f_back
    return frames


def _variables(frame: FrameType) -> list[list[str]]:
    shown = [(name, value) for name, value in frame.f_locals.items() if not str(name).startswith("__")]
    return [[str(name), reprlib.repr(value)] for name, value in shown if not isinstance(value, ModuleType)]


def start(filename: str, first_breakpoints: list[int]) -> None:
    breakpoints = set(first_breakpoints)
    # It stops at any line whose stack is no deeper than this.
    deepest = 0 if breakpoints else sys.maxsize

    def trace(frame: FrameType, event: str, argument: object) -> Callable[..., object] | None:
        nonlocal breakpoints, deepest
        if frame.f_code.co_filename != filename:
            return None
        if event == "line" and (frame.f_lineno in breakpoints or deepest and len(_stack(frame, filename)) <= deepest):
            stack = _stack(frame, filename)
            command, lines = _playground.pause([[each.f_code.co_name, each.f_lineno, _variables(each)] for each in stack])
            breakpoints = set(lines)
            deepest = {"in": sys.maxsize, "over": len(stack), "out": len(stack) - 1, "continue": 0}[command]
        return trace

    sys.settrace(trace)
