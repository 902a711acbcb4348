"""Runs a curses program in a pseudo-terminal, and prints what it found."""

import os
import subprocess
import sys
import termios

CHILD = r"""
import curses, curses.ascii, curses.panel, curses.textpad, io, sys, threading, os

def show(*values):
    print(ascii(values), file=sys.stderr)

def main(screen):
    show(screen.getmaxyx(), curses.LINES, curses.COLORS, curses.KEY_F1, curses.ACS_HLINE, curses.BUTTON_SHIFT)
    curses.init_pair(1, curses.COLOR_RED, curses.COLOR_BLUE)
    screen.addstr(1, 2, "héllo", curses.A_BOLD | curses.color_pair(1))
    screen.addch("→")
    screen.insstr(1, 0, "ab")
    screen.refresh()
    show(screen.instr(1, 0, 13), screen.inch(1, 4), curses.pair_content(1), curses.tparm(curses.tigetstr("cup"), 1, 2))
    for action in lambda: screen.addstr(99, 0, "x"), lambda: screen.move("a", 1), lambda: curses.init_pair(-1, 0, 0):
        try:
            action()
        except Exception as error:
            show(type(error).__name__)
    screen.timeout(10)
    show(screen.getch())
    screen.timeout(-1)
    threading.Timer(0.05, os.write, [int(sys.argv[1]), "\x1bOAéhi\x02o\x07".encode()]).start()
    show(screen.getkey(), screen.get_wch())
    box = curses.newwin(2, 8, 5, 5)
    show(curses.textpad.Textbox(box, insert_mode=True).edit(), box.derwin(1, 1).getparyx())
    saved = io.BytesIO()
    box.putwin(saved)
    saved.seek(0)
    show(curses.getwin(saved).instr(0, 0), curses.ascii.unctrl(3))
    lower, upper = curses.panel.new_panel(box), curses.panel.new_panel(curses.newwin(3, 3))
    upper.window().box()
    lower.top()
    curses.panel.update_panels()
    show(curses.panel.top_panel() is lower, upper.above() is lower, upper.hidden())

curses.wrapper(main)
show(curses.isendwin())
"""

master, slave = os.openpty()
termios.tcsetwinsize(slave, (20, 60))
before = termios.tcgetattr(slave)
environment = {name: value for name, value in os.environ.items() if name not in ("LINES", "COLUMNS")}
environment |= {"TERM": "xterm", "LC_ALL": "C.UTF-8"}
command = [sys.executable, "-c", CHILD, str(master)]
subprocess.run(command, stdin=slave, stdout=slave, stderr=sys.stdout, env=environment, pass_fds=[master], timeout=60)
print("héllo".encode() in os.read(master, 65536), termios.tcgetattr(slave) == before)
