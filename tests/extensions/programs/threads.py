import queue
import sys
import threading
import time

import probe

print(probe.lock_states())
local = threading.local()
local.value = "main"
print(probe.call_in_new_state(lambda: getattr(local, "value", "fresh")), local.value)

main = threading.get_ident()
for makes_own_state in False, True:
    job = probe.start(lambda i: (6 // i, threading.get_ident() == main, hasattr(local, "value")), 3, makes_own_state)
    print(probe.join(job))

print("while Python is busy")
seen = []
job = probe.start(seen.append, 5, False)
while len(seen) < 5:
    pass
print(seen, len(probe.join(job)))

print("each waits for the other")
questions, answers = queue.Queue(), queue.Queue()
job = probe.start(lambda i: answers.put(probe.echo(questions.get()) * 2), 3, False)
for number in range(3):
    time.sleep(0.005)
    questions.put(number)
    print(answers.get())
probe.join(job)

print("several at once")
jobs = [probe.start(lambda i: sum(probe.fast(*range(i % 20))), 100, n % 2) for n in range(4)]
print([sum(probe.join(job)) for job in jobs])

print("Python's threads run while C waits")
gate = probe.new_gate()
opener = threading.Timer(0.01, probe.open_gate, [gate])
opener.start()
probe.wait_at(gate)
opener.join()

print("and leave C in any order")
gates = [probe.new_gate() for _ in range(3)]
order = []
waiters = [threading.Thread(target=lambda i=i: (probe.wait_at(gates[i]), order.append(i))) for i in range(3)]
for waiter in waiters:
    waiter.start()
time.sleep(0.02)
for i in 1, 0, 2:
    probe.open_gate(gates[i])
    waiters[i].join()
print(order)

print("a thread that blocks in C does not bury one that waits inside C")
is_near = threading.Event()
blocker = threading.Thread(target=lambda: (is_near.set(), probe.wait_at(gate)))
probe.call_back(lambda: (blocker.start(), is_near.wait(), time.sleep(0.01)), (), None)
probe.open_gate(gate)
blocker.join()

if probe.API >= 14:
    from concurrent import interpreters

    other = interpreters.create()
    results = interpreters.create_queue()
    other.prepare_main(results=results, folder=sys.path[0])
    other.exec("""if True:
        import sys
        sys.path.append(folder)
        import probe, showing
        own = probe.interpreter_id()
        results.put((own != 0, probe.join(probe.start(lambda i: probe.interpreter_id() == own, 1, True))[0], probe.count()))
        try:
            showing.load("small")
        except ImportError as error:
            results.put(str(error))
    """)
    print(results.get(), results.get(), probe.interpreter_id(), probe.count())
    other.close()

print("the program ends though a daemon is in C")
threading.Thread(target=probe.wait_at, args=[gate], daemon=True).start()
time.sleep(0.02)
