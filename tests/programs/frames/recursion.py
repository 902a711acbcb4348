import functools, sys

class Endless:
    def __repr__(self): return repr(self)
    def __getattr__(self, name): return self.other
    def __eq__(self, other): return self == other
    def __len__(self): return len(self)
    def __call__(self): return self()

class Callable: pass
Callable.__call__ = Callable()

def plain(): plain()
def delegating(): yield from delegating()
def keyed(_=0): sorted([1], key=keyed)
def executed(): exec("executed()")

endless = Endless()
routes = [plain, keyed, executed, endless, Callable(), lambda: list(delegating())]
routes += [lambda: repr(endless), lambda: endless.name, lambda: endless == 1, lambda: len(endless)]
for limit in 1000, 3000:
    sys.setrecursionlimit(limit)
    for route in routes:
        try:
            route()
        except RecursionError:
            print("caught", end=" ")
    print("at", limit)

sys.setrecursionlimit(50_000)

def depth(n):
    return n and 1 + depth(n - 1)

@functools.cache
def memoised(n):
    return n and 1 + memoised(n - 1)

def through_builtins(n):
    return n and 1 + max(through_builtins(m) for m in [n - 1])

print(depth(20_000), memoised(5000), through_builtins(5000))
