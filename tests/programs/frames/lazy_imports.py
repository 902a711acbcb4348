import builtins, os, sys, tempfile, traceback, types

sys.dont_write_bytecode = True
folder = tempfile.TemporaryDirectory()
sys.path.insert(0, folder.name)
for path, text in {
    "one.py": "print('running one'); a = 1; b = 2",
    "two.py": "print('running two'); a = 1",
    "three.py": "print('running three')",
    "four.py": "print('running four')",
    "five.py": "print('running five')",
    "broken.py": "1 / 0",
    "pack/__init__.py": "print('running pack'); value = 5",
    "pack/left.py": "print('running left'); x = 1",
    "pack/right.py": "print('running right'); lazy from . import third\nlazy from .third import y",
    "pack/third.py": "print('running third'); y = 3",
    "pack/fourth.py": "print('running fourth')",
    "ping.py": "lazy from pong import ball",
    "pong.py": "lazy from ping import ball",
    "selfish.py": "lazy from selfish import me\nme",
}.items():
    path = os.path.join(folder.name, path)
    os.makedirs(os.path.dirname(path), exist_ok=True)
    with open(path, "w") as file:
        file.write(text)

known = set(sys.lazy_modules)
def pending():
    return sorted(n for n in sys.lazy_modules if n.split(".")[0] in ("one", "pack", "two"))

def run(source, **names):
    print("--", source.replace("\n", "; "))
    names["__name__"] = "demo"
    try:
        exec(source, names)
    except Exception as error:
        while error:
            print(type(error).__name__, str(error).replace(folder.name, ""), [(f.name, f.lineno) for f in traceback.extract_tb(error.__traceback__)[1:] or traceback.extract_tb(error.__traceback__)])
            error = error.__cause__
    print({k: v if isinstance(v, (int, types.LazyImportType)) else type(v).__name__ for k, v in names.items() if k[0] != "_"}, pending())
    return names

run("lazy import one\nlazy from one import a, b as c")
run("lazy from one import a, b\nprint(a)")
run("lazy from one import a, missing\nlazy import one")
run("lazy from one import missing\nmissing")
run("lazy import broken\nbroken")
run("lazy import nowhere\ndef f(): nowhere\nf()")
names = run("lazy import pack.left\nlazy import pack.right\nlazy import pack.fourth as four")
run("print(pack.value); print(sorted(k for k in vars(pack) if k[0] != '_'))", pack=names["pack"])
run("import pack; print(pack.left.x, pack.right.y); print(repr(vars(pack.right)['third']), pack.right.third.y)")
print(names["four"].resolve().__name__)
run("lazy import pack.absent\nprint(hasattr(pack, 'absent'))")
run("import ping; ping.ball")
run("import selfish")
run("__lazy_modules__ = ['two']\nimport two, three\nfrom two import a")
run("__lazy_modules__ = ['two']\ntry:\n import two\nfinally: pass")
for mode in "all", "normal", "none", "other", 1:
    try:
        sys.set_lazy_imports(mode)
    except Exception as error:
        sys.set_lazy_imports("normal")
        print(repr(error))
    else:
        got = sys.get_lazy_imports()
        names = {"__name__": "demo"}
        exec("import sys\nlazy import os\nclass A: import io\nfrom stat import *\nwith memoryview(b''): import abc", names)
        sys.set_lazy_imports("normal")
        print(got, [type(x).__name__ for x in (names["sys"], names["os"], vars(names["A"])["io"], names["abc"])])
sys.set_lazy_imports_filter(lambda *args: print(args) or args[1] == "four")
run("lazy import four\nlazy import five\nlazy from pack import value")
sys.set_lazy_imports_filter(None)
try:
    sys.set_lazy_imports_filter(1)
except Exception as error:
    print(repr(error), sys.get_lazy_imports_filter())
run("m = __lazy_import__('four')\nn = __lazy_import__('one', fromlist=('a',))\no = __lazy_import__('one', fromlist='a')")
run("__lazy_import__(1)")
run("__lazy_import__('one', level=-1)")
run("__lazy_import__('one', fromlist=(1,))")
run("__lazy_import__('one', 3)")
run("lazy import one", __builtins__={})
run("lazy import one", __builtins__={"__lazy_import__": lambda *args: print(args[0], len(args), args[3:5]) or 7})
run("lazy import one\none", __builtins__={"__lazy_import__": __lazy_import__, "__import__": lambda *args: print(args[0], args[3:]) or 8})
folder.cleanup()
