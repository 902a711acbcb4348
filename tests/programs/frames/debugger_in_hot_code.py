"""A debugger reaches code that was compiled before it started: a caller in mid-loop, a callee, and a generator."""
import io
import pdb
import re
import sys


def scale(x):
    y = x * 0.5
    return y + 1


def halves(count):
    for i in range(count):
        yield scale(i)


def maybe_stop(i, stop):
    if i == stop:
        breakpoint()


def total(count, stop):
    result, rounds = 0.0, 0
    for half in halves(count):
        maybe_stop(rounds, stop)
        result += half
        rounds += 1
    return result


def session(backend, commands, start):
    output = io.StringIO()
    debugger = pdb.Pdb(stdin=io.StringIO(commands), stdout=output, nosigint=True, readrc=False, backend=backend)
    sys.breakpointhook = debugger.set_trace
    print(start(debugger))
    debugger.clear_all_breaks()
    print(re.sub(r"[^\s(]*debugger_in_hot_code\.py|(?<=Breakpoint )\d+", "", output.getvalue()))


def watch(frame, event, argument):
    events.append((event, frame.f_code.co_name))


total(20_000, -1)
session("settrace", "break 27, rounds == 2\nc\nargs\nresult = 7\nc\n", lambda debugger: debugger.runcall(total, 5, -1))
for backend in "settrace", "monitoring":
    commands = "up\np result, rounds, half\nresult = 0.25\nbreak scale, x == 9998\nc\nn\ny = 100\nup\np i\nc\n"
    session(backend, commands, lambda _: total(10_000, 9_995))

total(20_000, -1)
events = []
sys.setprofile(watch)
total(1, -1)
sys.setprofile(None)
print(events)
