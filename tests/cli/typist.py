"""Starts this Python in a pseudo-terminal, types at it, and ends with its status. Fails if an answer does not come."""

import json
import os
import select
import sys
import termios

master, slave = os.openpty()
termios.tcsetwinsize(slave, (40, 120))
# A session's leader gains the first terminal that it opens, and with it Ctrl-C.
actions = [(os.POSIX_SPAWN_OPEN, fd, os.ttyname(slave), os.O_RDWR, 0) for fd in range(3)]
pid = os.posix_spawn(sys.executable, [sys.executable, "-q"], os.environ, file_actions=actions, setsid=True)
screen = b""
for keys, answer in json.loads(sys.argv[1]):
    os.write(master, keys.encode())
    while answer.encode() not in screen:
        if not select.select([master], [], [], 90)[0]:
            os.kill(pid, 9)
            sys.exit(f"typed {keys!r} and expected {answer!r}, but saw {screen[-2000:]!r}")
        screen += os.read(master, 65536)
    screen = screen[screen.index(answer.encode()) + len(answer) :]
sys.exit(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
