"""Windows in a stack, where those above hide those below."""

from _curses_panel import *
