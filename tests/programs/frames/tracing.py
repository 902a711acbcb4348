import sys

def show(function, *, lines=True, opcodes=False, install=sys.settrace):
    seen = []
    def tracer(frame, event, arg):
        frame.f_trace_lines = lines
        if event == "exception":
            arg = arg[0].__name__
        elif event.startswith("c_"):
            arg = arg.__name__
        elif not isinstance(arg, (int, str)):
            arg = ""
        seen.append(f"{frame.f_code.co_name}+{frame.f_lineno - frame.f_code.co_firstlineno}:{event[:6]}{arg}")
        return tracer
    install(tracer)
    try:
        function()
    except Exception as error:
        seen.append(repr(error))
    install(None)
    print(*seen)

def loops():
    total = 0
    for i in range(2):
        if i: continue
        total += 1
    while total < 3: total += 1
    return [total for _ in "ab"][0]

def handlers():
    try:
        try:
            1 / 0
        finally:
            len("")
    except ZeroDivisionError:
        with memoryview(b""):
            raise

def count():
    yield 1
    return 2

def delegating():
    yield from count()

def generators():
    for _ in count():
        pass
    list(delegating())
    thrown = count()
    next(thrown)
    thrown.throw(KeyError)

class Countdown:
    def __iter__(self):
        return self
    def __next__(self):
        raise StopIteration

def iterators():
    for _ in Countdown():
        pass
    [].pop()

for function in loops, handlers, generators, iterators:
    show(function)
    show(function, install=sys.setprofile)
show(loops, lines=False)

print("-- a hot function is traced from the middle of its loop, and so are its callers")
def hot(n, when):
    total = 0
    for i in range(n):
        total += step(i, when)
    return total

def step(i, when):
    if i == when:
        sys._getframe(1).f_trace = spy
        sys.settrace(spy)
    return i

events = []
def spy(frame, event, arg):
    events.append((frame.f_code.co_name, event, frame.f_locals.get("total")))
    return spy

hot(5000, -1)
hot(5000, 4998)
sys.settrace(None)
print(events)

print("-- beneath a special method")
class Switch:
    def __eq__(self, other):
        sys._getframe(1).f_trace = spy
        sys.settrace(spy)
def outer():
    total = 7
    Switch() in [1]
    total = 8
events.clear()
outer()
sys.settrace(None)
print(events)

print("-- a trace function that raises is removed")
def faulty(frame, event, arg):
    if event == "line":
        raise OSError("from the tracer")
    return faulty
sys.settrace(faulty)
try:
    loops()
except OSError as error:
    print(error, sys.gettrace())

print("-- jumps")
def jumpy(out):
    out.append(1)
    for i in 1, 2:
        out.append(3)
        out.append(4)
    try:
        raise KeyError
    except KeyError:
        out.append(8)
    out.append(sys.exception())

import warnings
warnings.simplefilter("ignore")
for source, target in (1, 5), (4, 1), (3, 9), (1, 3), (1, 8), (8, 9), (1, 99), (1, -9999), (1, "x"):
    def jumper(frame, event, arg, done=[]):
        first = frame.f_code.co_firstlineno
        if event == "line" and frame.f_lineno == first + source and not done:
            done.append(1)
            frame.f_lineno = first + target if isinstance(target, int) else target
        return jumper
    out = []
    sys.settrace(jumper)
    try:
        jumpy(out)
    except ValueError as error:
        out.append(str(error))
    sys.settrace(None)
    print(source, target, out)

print("-- sys.monitoring")
import dis
monitoring = sys.monitoring
monitoring.use_tool_id(2, "test")
log = []
names = [name for name in vars(monitoring.events) if name not in ("NO_EVENTS", "BRANCH", "INSTRUCTION")]
def listen(name, answer):
    def callback(code, *args):
        # For an exception, CPython gives the offset of the instruction's last cache entry.
        numbers = [] if name in ("RAISE", "PY_UNWIND") else [a for a in args if type(a) is int]
        if name != "LINE":
            at = {i.offset: i for i in dis.get_instructions(code)}
            numbers = [f"{at[offset].opname.removesuffix("_BORROW")}@{at[offset].line_number}" for offset in numbers[: 2 if "BRANCH" in name or name == "JUMP" else 1]]
        log.append(f"{name}[{','.join(map(str, numbers))}]")
        return answer
    monitoring.register_callback(2, getattr(monitoring.events, name), callback)
everything = sum(getattr(monitoring.events, name) for name in names)
for function in loops, handlers, iterators:
    for name in names:
        listen(name, None)
    monitoring.set_local_events(2, function.__code__, everything)
    try:
        function()
    except Exception:
        pass
    monitoring.set_local_events(2, function.__code__, 0)
    print(*log)
    log.clear()
listen("LINE", monitoring.DISABLE)
monitoring.set_local_events(2, loops.__code__, monitoring.events.LINE)
for restarts in False, False, True:
    if restarts:
        monitoring.restart_events()
    loops()
    print(len(log))
monitoring.free_tool_id(2)
