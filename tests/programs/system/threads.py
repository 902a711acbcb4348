import queue
import threading
import time
from concurrent.futures import ThreadPoolExecutor

# A thread that never blocks does not starve the others.
stop = False


def spin():
    while not stop:
        pass


spinner = threading.Thread(target=spin)
spinner.start()
time.sleep(0.01)
stop = True
spinner.join()
print("spinner alive:", spinner.is_alive())

lock, total = threading.Lock(), 0


def add():
    global total
    for _ in range(300):
        with lock:
            seen = total
            if seen % 50 == 0:
                time.sleep(0)
            total = seen + 1


workers = [threading.Thread(target=add) for _ in range(4)]
for worker in workers:
    worker.start()
for worker in workers:
    worker.join()
print("total:", total)

local = threading.local()
local.name = "main"
found = queue.Queue()
other = threading.Thread(target=lambda: found.put(vars(local).copy()))
other.start()
print("locals:", found.get(), local.name)

with lock:
    print("timed acquire:", lock.acquire(timeout=0.005), lock.acquire(False))
try:
    threading.RLock().release()
except RuntimeError as error:
    print(error)

with ThreadPoolExecutor(3) as pool:
    print("squares:", list(pool.map(lambda n: n * n, range(6))))
    print("failure:", repr(pool.submit(int, "x").exception()))

barrier = threading.Barrier(3)
with ThreadPoolExecutor(3) as pool:
    print("barrier:", sorted(pool.map(lambda _: barrier.wait(), range(3))))

# A wait beneath a method that native code called still lets other threads run.
ready = threading.Event()


class Slow:
    def __repr__(self):
        threading.Timer(0.001, ready.set).start()
        return f"Slow({ready.wait(10)})"


print([Slow()])

threading.excepthook = lambda failure: print("hook:", failure.exc_type.__name__, failure.thread.name)
failing = threading.Thread(target=lambda: 1 / 0, name="divider")
failing.start()
failing.join()

threading.Thread(target=threading.Event().wait, daemon=True).start()
threading.Thread(target=lambda: (threading.main_thread().join(), print("joined at exit"))).start()
print("main ends")
