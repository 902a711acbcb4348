import os
import signal
import threading
import time

seen = []
print(signal.signal(signal.SIGUSR1, lambda number, frame: seen.append(signal.Signals(number).name)))
os.kill(os.getpid(), signal.SIGUSR1)
print(seen)

signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
signal.raise_signal(signal.SIGUSR1)
print(seen, signal.sigpending())
signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGUSR1])
print(seen)


def count_for_ever():
    count = 0
    while True:
        count += 1


reader, writer = os.pipe()
held = threading.Lock()
held.acquire()
waits = {
    "loop": count_for_ever,
    "key function": lambda: sorted([1], key=lambda _: count_for_ever()),
    "sleep": lambda: time.sleep(30),
    "read": lambda: os.read(reader, 1),
    "lock": held.acquire,
}
signal.signal(signal.SIGALRM, signal.default_int_handler)
for name, wait in waits.items():
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.02)
        wait()
    except KeyboardInterrupt:
        print("interrupted:", name)

# A handler that returns lets the wait go on.
signal.signal(signal.SIGALRM, lambda *_: os.write(writer, b"from the handler"))
signal.setitimer(signal.ITIMER_REAL, 0.005)
print(os.read(reader, 100))

os.set_blocking(writer, False)
signal.set_wakeup_fd(writer)
signal.raise_signal(signal.SIGUSR1)
print(os.read(reader, 10), signal.set_wakeup_fd(-1) == writer)

for number, handler in [(signal.SIGKILL, signal.SIG_IGN), (0, signal.SIG_IGN), (signal.SIGUSR1, "text")]:
    try:
        signal.signal(number, handler)
    except (OSError, TypeError, ValueError) as error:
        print(type(error).__name__, error)
print(signal.strsignal(signal.SIGINT), repr(signal.getsignal(signal.SIGPIPE)))
