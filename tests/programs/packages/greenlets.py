# The expected output came from CPython with the greenlet package.
import asyncio, contextvars, sys, threading, time
from greenlet import GreenletExit, error, getcurrent, greenlet, settrace

main = getcurrent()
def attempt(action):
    try:
        print(repr(action()))
    except BaseException as caught:
        print(type(caught).__name__, caught)

def echo(*args, **kwargs):
    got = (args, kwargs)
    while True:
        got = main.switch(got)
g = greenlet(echo)
print(bool(g), g.dead, g.parent is main, g.gr_frame)
print(g.switch(1, a=2), g.switch(), g.switch(3), g.switch(3, 4), g.switch(b=1), g.switch(5, b=1))
print(bool(g), g.gr_frame.f_code.co_name, g.gr_frame.f_back)
print(repr(g.throw()), g.dead, g.switch("to the parent"))

attempt(lambda: greenlet(lambda: 1 / 0).switch())
attempt(lambda: greenlet(print).throw(ValueError, "before the start"))
attempt(lambda: greenlet().switch())
outer = greenlet(lambda value: f"outer got {value}")
print(greenlet(lambda: "a result", outer).switch())
attempt(lambda: setattr(outer, "parent", greenlet(parent=outer)))

class Counter(greenlet):
    def run(self, limit):
        def descend(n):
            return descend(n - 1) + 1 if n else sum(self.parent.switch(i) for i in range(limit))
        return descend(600)
counter = Counter()
total = counter.switch(3000)
while not counter.dead:
    total = counter.switch(2)
print(total)

def handling():
    try:
        raise KeyError("mine")
    except KeyError:
        main.switch()
        return sys.exception()
g = greenlet(handling)
g.switch()
print(sys.exception(), repr(g.switch()))

variable = contextvars.ContextVar("variable", default="unset")
variable.set("main's")
print(greenlet(variable.get).switch())
g = greenlet(variable.get)
g.gr_context = contextvars.copy_context()
print(g.switch(), variable.get())

events = []
settrace(lambda event, pair: events.append((event, pair[0] is main)))
greenlet(lambda: None).switch()
settrace(None)
print(events)

def elsewhere():
    attempt(lambda: isinstance(getcurrent(), greenlet) and getcurrent() is not main and greenlet(lambda: time.sleep(0.01) or 7).switch())
    try:
        main.switch()
    except error:
        print("not across threads")
thread = threading.Thread(target=elsewhere)
greenlet(lambda: (thread.start(), thread.join())).switch()

# A dict calls __hash__ from code that cannot be set aside.
class Key:
    def __hash__(self):
        return main.switch("hashing")
g = greenlet(lambda: len({Key(): 1}))
print(g.switch(), greenlet(lambda: "another").switch(), g.switch(5))

async def spawn(function):
    child = greenlet(function)
    result = child.switch()
    while not child.dead:
        result = child.switch(await result)
    return result
def blocking_style(name):
    return [getcurrent().parent.switch(asyncio.sleep(0.001, f"{name}{i}")) for i in range(2)]
async def both():
    return await asyncio.gather(spawn(lambda: blocking_style("a")), spawn(lambda: blocking_style("b")))
print(asyncio.run(both()))
