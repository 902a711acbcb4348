import gc
import weakref

log = []


class Resource:
    def __init__(self, name):
        self.name = name

    def __del__(self):
        log.append(self.name)


class Slotted:
    __slots__ = ("name",)
    __init__ = Resource.__init__
    __del__ = Resource.__del__


class Listed(list):
    def __del__(self):
        log.append(self[0])


class Node:
    pass


def make():
    Resource("plain").name += " renamed"
    Slotted("slotted")
    Listed().append("listed")
    node = Node()
    node.loop = node
    cache["node"] = node
    weakref.finalize(node, log.append, "finalize")
    return weakref.ref(node, lambda _: log.append("callback")), weakref.proxy(node)


cache = weakref.WeakValueDictionary()
kept = cache["kept"] = Resource("kept")
reference, proxy = make()
gc.collect()
print(sorted(log), reference(), list(cache), weakref.ref(kept)() is kept)
try:
    proxy.loop
except ReferenceError as error:
    print(error)
