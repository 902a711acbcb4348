import copy
import pickle
from collections import Counter, OrderedDict, defaultdict


def attempt(action):
    try:
        print(repr(action()))
    except Exception as error:
        print(type(error).__name__, error)


# A dict against a list of pairs, while its keys pass through every kind of index.
state = 11
for kinds in [int], [str], [str, int], [int, float, bool], [lambda n: (n, str(n)), str], [lambda n: chr(0x1F600 + n), str]:
    table, ordered, model = {}, OrderedDict(), []
    for step in range(500):
        state = (state * 1103515245 + 12345) % 2**31
        key = kinds[(state >> 4) % (len(kinds) if step > 150 else 1)]((state >> 8) % 60)
        at = next((i for i, pair in enumerate(model) if pair[0] == key), None)
        assert (key in table) == (key in ordered) == (at is not None)
        action = (state >> 20) % 8
        if at is None:
            table[key] = ordered[key] = step
            model.append((key, step))
        elif action < 4:
            assert table.pop(key) == ordered.pop(key) == model.pop(at)[1]
        elif action == 4:
            assert table.popitem() == ordered.popitem() == model.pop()
        else:
            model.insert(len(model) if action == 5 else 0, model.pop(at))
            ordered.move_to_end(key, last=action == 5)
            table = dict(model).copy()
    assert list(table.items()) == list(ordered.items()) == model == list(reversed(table.items()))[::-1]
    print(len(model), sum(table.values()))

d = {"a": 1, "b": [2]}
print(d.keys() & "ax", d.keys() - {"a"}, d.items() ^ {"a": 3, "b": [2]}.items() == {("a", 1), ("a", 3)})
print(d.keys() <= {"a", "b", "c"}, d.values(), d.items().mapping, d | frozendict(c=3), dict.fromkeys(range(2)))
attempt(lambda: [d.pop(key) for key in d])
attempt(lambda: d[[]])
attempt(lambda: dict([(1, 2, 3)]))
attempt(lambda: {}.popitem())

frozen = frozendict({1: 2}, x=3)
print(frozen, frozen | {1: 0}, hash(frozen) == hash(frozendict(x=3) | {1: 2}), frozen.copy() is frozen)
attempt(lambda: frozen[{}])
attempt(lambda: frozen.update)

groups = defaultdict(list)
groups[1].append(groups)
print(groups, Counter("abracadabra").most_common(2))
for original in OrderedDict(b=1, a=2), defaultdict(int, a=1), frozen:
    print(pickle.loads(pickle.dumps(original)), copy.deepcopy(original) == original)
print(OrderedDict(a=1, b=2) == OrderedDict(b=2, a=1), OrderedDict(a=1, b=2) == dict(b=2, a=1))
ordered = OrderedDict.fromkeys("abc")
attempt(lambda: [ordered.move_to_end(key) for key in ordered])

print({5, 100, 33, 8, -1}, set(range(0, 90, 9)) - {18}, {1, 2} ^ {2.0, 3}, frozenset({1}) | {2}, {1} in {frozenset({1})})
attempt(lambda: {[]})
attempt(lambda: {1}.remove((2,)))
grown = {1, 2}
attempt(lambda: [grown.add(x + 9) for x in grown])
