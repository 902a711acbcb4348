import sys
from collections.abc import Mapping

def attempt(action):
    try:
        return action()
    except Exception as error:
        return repr(error)

def view():
    x, shared = 1, 2
    inner = lambda: shared
    proxy = sys._getframe().f_locals
    proxy["x"] = 10
    proxy |= {"shared": 20, "extra": 30}
    print(x, inner(), locals()["extra"], proxy.keys(), isinstance(proxy, Mapping), len(proxy))
    print(attempt(lambda: proxy.pop("x")), proxy.pop("extra"), attempt(lambda: proxy["extra"]), proxy.get(1, 2))
    print(proxy == sys._getframe().f_locals, proxy.setdefault("later", 5), later, type({} | proxy))
    later = 6
    match proxy:
        case {"later": found}:
            print(found)
view()

def poke(value):
    sys._getframe(1).f_locals["total"] = value

def hot(n, when):
    total = 0
    for i in range(n):
        total += 1
        if i == when:
            poke(0.5)
    return total
print(hot(5000, -1), hot(5000, 4000), hot(5000, 10))

def watched(n):
    proxy = sys._getframe().f_locals
    seen = 0
    for i in range(n):
        seen += proxy["i"]
    return seen
print(watched(5000))

def suspended():
    n = 0
    while True:
        yield n
        n += 1
generator = suspended()
for _ in range(3000):
    next(generator)
generator.gi_frame.f_locals["n"] = "a"
print(attempt(lambda: next(generator)), generator.gi_frame)

def fails(argument):
    raise ValueError
try:
    fails("kept")
except ValueError as error:
    frame = error.__traceback__.tb_next.tb_frame
print(dict(frame.f_locals), frame.f_back is sys._getframe(), frame.f_lineno)
frame.clear()
print(dict(frame.f_locals), attempt(sys._getframe().clear))
print([sys._getframe().f_locals["hidden"] for hidden in "ab"], sys._getframe().f_locals is globals())

class Nosy:
    def __format__(self, name):
        return str(sys._getframe(1).f_locals[name])

def formats(value):
    return f"{Nosy():value}"
print(sum(int(formats(i)) for i in range(3000)))

class Base:
    def name(self):
        return 1

class Derived(Base):
    def name(self):
        parent = super()
        return parent.name() + len(locals()) + eval("parent is not None") + len(getattr(sys._getframe(), "f_locals"))
print(sum(Derived().name() for _ in range(1500)))
