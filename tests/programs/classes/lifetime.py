# Each check follows a collection, since nothing is freed by reference counts.
import gc
import sys
import weakref

events = []


class Resource:
    def __init__(self, name):
        self.name = name

    def __del__(self):
        events.append("deleted " + self.name)


class Plain:
    def method(self):
        return "alive"


def show(title):
    gc.collect()
    print(title, sorted(events))
    events.clear()


def drop_some():
    for name in "abc":
        Resource(name)
    owner = Resource("owner")
    owner.part = Resource("part")


kept = Resource("kept")
drop_some()
show("finalizers")

target = Plain()
reference = weakref.ref(target, lambda dead: events.append(f"callback {dead()}"))
proxy, method = weakref.proxy(target), weakref.WeakMethod(target.method)
values, keys, members = weakref.WeakValueDictionary(x=target), weakref.WeakKeyDictionary({target: 1}), weakref.WeakSet([target])
cleanup = weakref.finalize(target, events.append, "finalize")
show("while held")
print(reference() is target, proxy.method(), method()(), len(values), len(keys), len(members), cleanup.alive)
del target
show("once dropped")
print(reference(), method(), len(values), len(keys), len(members), cleanup.alive)
try:
    proxy.method()
except ReferenceError as error:
    print(error)


def make_cycle():
    first, second = Plain(), Plain()
    first.other, second.other = second, first
    return weakref.ref(first)


def make_class():
    return weakref.ref(type("Passing", (Plain,), {}))


cycle, passing = make_cycle(), make_class()
show("cycles")
print(cycle(), passing(), Plain.__subclasses__())


class Failing:
    def __del__(self):
        raise KeyError("in __del__")


sys.unraisablehook = lambda report: events.append(repr(report.exc_value))
Failing()
show("errors")
print(kept.name)
