import io, pdb, re, sys

def double(n):
    result = n * 2
    return result

def work(rounds, stop):
    total = 0
    for i in range(rounds):
        if i == stop:
            breakpoint()
        total += double(i)
    return total

for backend in "settrace", "monitoring":
    commands = "p i, total\ntotal = 0\nnext\nstep\nargs\nreturn\nup\np i\nuntil 13\ncontinue\n"
    output = io.StringIO()
    debugger = pdb.Pdb(stdin=io.StringIO(commands), stdout=output, nosigint=True, readrc=False, backend=backend)
    sys.breakpointhook = debugger.set_trace
    print(work(3000, 2997))
    print(re.sub(r"> \S*debugger\.py", "> ", output.getvalue()))
