import gc
import gzip

events = []


class Node:
    def __init__(self, name):
        self.name = name

    def describe(self):
        return self.name

    def __del__(self):
        events.append(self.report())

    def report(self):
        return self.name


def collect(title):
    gc.collect()
    print(title, sorted(events))
    events.clear()


class Peer(Node):
    def report(self):
        return f"{self.name} sees {self.other.name}, {self.other.other is self}"


def pair():
    a, b = Peer("a"), Peer("b")
    a.other, b.other = b, a


class Holder(Node):
    def report(self):
        return f"{self.callback()} {self.table[self]} {self in self.members} {self.closure() is self} {self.shared is shared}"


def tangle():
    holder = Holder("holder")
    holder.callback, holder.closure, holder.shared = holder.describe, lambda: holder, shared
    holder.table, holder.members = {holder: 1, **{str(i): i for i in range(40)}}, {holder}


class Parent:
    pass


def family():
    parent = Parent()
    parent.children = [Node("child")]
    parent.children[0].parent = parent
    return parent


shared = []
pair()
collect("pair")
tangle()
collect("containers")
parent = family()
collect("held from outside")
print(parent.children[0].parent is parent)
parent.children[0].name = "renamed child"
del parent
collect("dropped")


def write_and_drop():
    gzip.open("dropped.gz", "wb").write(b"every byte")


write_and_drop()
gc.collect()
with gzip.open("dropped.gz") as file:
    print(file.read())
