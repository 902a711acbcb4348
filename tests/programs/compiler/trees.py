import ast
import io
import symtable
import tokenize

SOURCE = '''\
async def f[T](a, /, *b: T, c=-1, **d) -> "é":
    match a:
        case [1, *rest] | {"k": rest} if rest: return f"{a!r:>{c}}", t"{b}"
    async with a as (x, y): return [await z for z in x if z]
'''
tree = ast.parse(SOURCE)
print(ast.dump(tree.body[0].args, include_attributes=True))
print(ast.unparse(tree))
print(compile(tree, "<tree>", "exec") == compile(SOURCE, "<tree>", "exec"))
print(ast.dump(ast.parse("'%s' % (x,) if __debug__ else 0", mode="eval", optimize=1)))
print(ast.dump(ast.parse("x = 1 # type: int", type_comments=True)), ast.literal_eval("{1: (2.5, b'x', -1j)}"))


class Doubler(ast.NodeTransformer):
    def visit_Constant(self, node):
        return ast.Constant(node.value * 2)


print(eval(compile(ast.fix_missing_locations(Doubler().visit(ast.parse("[1, 'a']", mode="eval"))), "", "eval")))
for body in [ast.Constant([]), ast.Name("x", ast.Store()), ast.BoolOp(ast.And(), []), ast.Pass(), ast.Name("None")]:
    try:
        compile(ast.fix_missing_locations(ast.Expression(body)), "", "eval")
    except (TypeError, ValueError) as error:
        print(repr(error))

for token in tokenize.generate_tokens(io.StringIO("if é:  # note\n\tf'{x:3}' 0x1\n").readline):
    print(tokenize.tok_name[token.exact_type], repr(token.string), token.start, token.end)

outer = symtable.symtable("def f(a):\n  global g\n  b = h\n  return lambda: a", "", "exec").lookup("f").get_namespace()
print(outer.get_parameters(), outer.get_locals(), outer.get_globals(), outer.get_children()[0].get_frees())
