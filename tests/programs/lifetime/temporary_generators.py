"""A generator that nothing else can hold is closed when it is dropped, and one that is held never is."""
import asyncio, functools, gc, itertools, warnings, weakref
from itertools import chain, islice, takewhile

log = []

def rows(name="rows"):
    try:
        yield from range(5)
    finally:
        log.append(name)

def case(function):
    """Runs it often enough to be compiled, and shows each different outcome."""
    outcomes = []
    for _ in range(900):
        log.clear()
        try:
            log.append(function())
        except (KeyError, ValueError) as error:
            log.append(type(error).__name__)
        if log not in outcomes:
            outcomes.append(log[:])
    print(function.__name__, outcomes)

class Table:
    def __iter__(self):
        try:
            yield from range(5)
        finally:
            log.append("table")
    def method(self): return rows("method")
    @property
    def attribute(self): yield from rows("attribute")

def doubled(source):
    for row in source:
        yield 2 * row

def first_two(source):
    yield next(source)
    yield next(source)

def relay():
    for row in rows("inner"):
        yield row

def numbered(): return enumerate(rows("numbered"))

@case
def loops():
    for _ in rows(): break
    log.append(1)
    for _ in Table(): break
    for _ in Table().method(): break
    for _ in Table().attribute: break
    for _ in rows(*["star"]): break
    for _ in numbered(): break
    for _ in relay():
        for _ in rows(name="nested"):
            try:
                return "returned"
            finally:
                log.append("finally")

@case
def wrapped():
    for _ in enumerate(rows("enumerate"), start=1): break
    for _ in zip(rows("a"), map(str, filter(None, rows("b")))): break
    log.append(1)
    for _ in zip(range(2), rows("zip")): pass
    for _ in chain([], rows("chain")): break
    log.append(list(itertools.islice(rows("islice"), 2 if log else 3)))
    log.append(dict(zip("ab", rows("dict"))))
    return [row for row in takewhile(lambda row: row < 2, rows("takewhile"))]

@case
def consumers():
    log.append(next(rows("next"), None))
    log.append(next(iter(Table())))
    log.append(next(row for row in rows("expression") if row > 1))
    log.append(all(rows("all")))
    log.append(any(Table()))
    log.append(any(row for row in relay()))
    log.append(2 in rows("in"))
    log.append(2 not in Table())
    a, b = rows("unpacked")

@case
def pipelines():
    for _ in doubled(doubled(rows())): break
    log.append(1)
    return list(first_two(rows("two")))

def first(source):
    for row in source:
        log.append("first")
        return row

def in_variable():
    source = enumerate(rows("variable"))
    next(source)
    for _ in source: break
    log.append("still open")
    return next(source)

def exposed():
    source = rows("exposed")
    next(source)
    return locals()

def in_generator():
    source = rows("in generator")
    yield next(source)

@case
def variables():
    log.append(first(rows("parameter")))
    log.append(in_variable())
    log.append(list(in_generator()))
    return list(exposed()["source"])

@case
def errors():
    try:
        for row in rows():
            try:
                raise KeyError
            except KeyError:
                log.append(row)
            if row == 1:
                raise ValueError
    except ValueError:
        log.append("handled")
    return sum(map({}.__getitem__, rows("sum")))

@functools.cache
def cached(key): return rows("cached")

def keeper(source):
    kept.append(source)
    yield next(source)

def keep(source):
    kept.append(source)
    return source

kept = []

@case
def held():
    named = rows("named")
    for _ in named: break
    for _ in (walrus := rows("walrus")): break
    for _ in keep(rows("kept")): break
    next(keeper(rows("keeper")))
    next(cached(len(kept)))
    default = next(iter(()), rows("default"))
    for _ in default: break
    items = list(map(rows, "ab"))
    items.extend(map(rows, "c"))
    for item in items:
        for _ in item: break
    for item in tuple(map(iter, [Table()])):
        next(item)
    pair = enumerate(rows("pair"))
    next(pair), list(islice(pair, 1))
    rest = [next(each) for each in (named, walrus, kept[-1], kept[-2], cached(len(kept)), default, *items, item, pair)]
    was_open = not log
    for each in (named, walrus, *kept[-2:], cached(len(kept)), default, *items, item, pair):
        list(each)
    log.clear()
    return was_open, rest

async def save(): pass
def save_later(): return save()

@case
def coroutines():
    with warnings.catch_warnings(record=True, action="always") as caught:
        save()
        save_later()
        waiting = []
        waiting.extend(map(lambda _: save(), "a"))
        waiting[0].close()
        return len(caught)

async def stream(name):
    try:
        for row in rows(name + " inner"):
            yield row
    finally:
        await asyncio.sleep(0)
        log.append(name)

async def through():
    async for row in stream("through"):
        yield row

async def main():
    log.clear()
    async for _ in stream("break"): break
    async for _ in through(): break
    try:
        async for _ in stream("raise"): raise KeyError
    except KeyError:
        pass
    for _ in range(20):
        await asyncio.sleep(0)
    print(sorted(log))

asyncio.run(main())

class Item: pass

def fails(queue):
    return [1, queue.pop(), 1 / 0]

queue = [Item()]
item = weakref.ref(queue[0])
try:
    fails(queue)
except ZeroDivisionError as error:
    gc.collect()
    print("a traceback keeps no operand:", item() is None)
