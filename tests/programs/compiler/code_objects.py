import dis
import marshal
import types


def sample(a, /, b=2, *, c=3):
    try:
        for item in a:
            if item:
                return lambda: b + 1000
    except TypeError:
        return c


code = sample.__code__
instructions = list(dis.get_instructions(code))
at = {i.offset: i for i in instructions}
print(sorted((i.opname, i.positions[:]) for i in instructions if i.opname in ("FOR_ITER", "CHECK_EXC_MATCH", "RETURN_VALUE")))
ranges = list(code.co_lines())
print(sorted({line for *_, line in ranges if line}), [start for start, *_ in ranges[1:]] + [len(code.co_code)] == [end for _, end, _ in ranges])
print([(at[branch].line_number, sorted(at[way].line_number for way in ways)) for branch, *ways in code.co_branches()])
print(list(code.co_positions())[:6], sorted({(at[entry.target].opname, entry.depth, entry.lasti) for entry in dis.Bytecode(code).exception_entries}))
print(code.co_varnames, code.co_cellvars, code.co_nlocals, code.co_stacksize, code.co_flags)
print(code.replace() == code, hash(code.replace()) == hash(code), code.replace(co_name="x") == code)
print(compile("0.0", "", "eval") == compile("0.0", "other", "eval"), compile("1.0", "", "eval") == compile("1", "", "eval"))
inner = sample([1]).__code__
print(types.FunctionType(inner.replace(co_consts=(5,)), {}, closure=(types.CellType(1),))())
for changes in [{"co_nlocals": 0}, {"co_code": b"x"}, {"co_argcount": -1}, {"co_name": 1}, {"co_kwonlyargcount": 9}]:
    try:
        code.replace(**changes)
    except (TypeError, ValueError) as error:
        print(repr(error))

value = [None, 2**70, -1.5, 1j, "é😀", b"\0", (1,), {1: {2}}, frozenset("a"), slice(1, 2), frozendict(a=...), code]
print(marshal.loads(marshal.dumps(value)) == value, marshal.dumps((1, "é", 2**40), 2))
for data in [b"", b"?", b"(\x02\0\0\0N", b"r\0\0\0\0", b")\x01" * 10_000]:
    try:
        marshal.loads(data)
    except (EOFError, ValueError) as error:
        print(repr(error))
