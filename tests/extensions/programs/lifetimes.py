import gc
import weakref

import probe
from probe import Node
from showing import show


def report(title):
    gc.collect()
    print(title, probe.census())


class Plain:
    pass


print("unseen", probe.make_and_drop())
node = Node()
node.on_death = lambda: print("the destructor can call what it holds")
watcher = weakref.ref(node)
report("held")
del node
report("dropped")
print(watcher())

plain = Plain()
watcher = weakref.ref(plain)
probe.keep(Node(plain))
del plain
report("held by C")
print(probe.keep(None).next is watcher())
report("let go")
print(watcher())


def self_cycle():
    node = Node()
    node.next = node


def mixed_cycle():
    plain = Plain()
    plain.node = Node([{"key": plain}])
    return weakref.ref(plain)


def closure_cycle():
    node = Node(lambda: node)


def chain():
    node = None
    for _ in range(3000):
        node = Node(node)


for make in self_cycle, closure_cycle, chain:
    make()
    report(make.__name__)
watcher = mixed_cycle()
report("mixed_cycle")
print(watcher())

alive = Node([])
alive.next.append(alive)
alive.next.append(Node({"deep": "inside"}))
report("a cycle in use")
print(alive.next[0] is alive, alive.next[1].next)
probe.keep(alive.next)
del alive
report("a cycle that C holds")
print(probe.keep(None)[1].next)
report("and no longer")


class Child(Node):
    def __del__(self):
        print("__del__ sees", self.next, self.note)


def child():
    made = Child("payload")
    made.note = "note"
    probe.keep(made)


child()
report("subclass")
made = probe.keep(None)
print(made.note)
del made
report("subclass dropped")


def finalizing():
    probe.Finalizing()
    node = probe.Finalizing()
    node.next = [node]


finalizing()
report("finalized")

probe.capsule = probe.wrap(7)
print(probe.unwrap(probe.capsule, "probe.capsule"), probe.unwrap(None, "probe.capsule"), type(probe.capsule))
show(repr, probe.capsule)
show(probe.unwrap, probe.capsule, "other")
show(probe.unwrap, 5, None)
show(probe.unwrap, None, "probe.wrap")
report("capsule")
del probe.capsule
report("capsule dropped")
