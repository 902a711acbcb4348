"""A socket's own timeouts, a listener shared with other processes, terminal speeds and file system sizes."""
import os, socket, struct, subprocess, sys, termios, threading, time

def outcome(action):
    try:
        return action()
    except OSError as error:
        return type(error).__name__

def limited(sock):
    for option in socket.SO_RCVTIMEO, socket.SO_SNDTIMEO:
        sock.setsockopt(socket.SOL_SOCKET, option, struct.pack("ll", 0, 30_000))
    return sock

a, b = socket.socketpair()
limited(a)
print(outcome(lambda: a.recvfrom(1)), outcome(lambda: a.recvmsg(1)), outcome(lambda: os.read(a.fileno(), 1)))
print(0 < os.write(a.fileno(), bytes(10**7)) < 10**7, outcome(lambda: a.sendall(bytes(10**7))))
print(outcome(lambda: os.write(a.fileno(), b"x")), outcome(limited(socket.create_server(("127.0.0.1", 0))).accept))
b.send(b"ab")
print(outcome(lambda: a.recv(5, socket.MSG_WAITALL)))

a, b = socket.socketpair(socket.AF_UNIX, socket.SOCK_DGRAM)
os.writev(a.fileno(), [bytes(5000), bytes(5000)])
open(a.fileno(), "wb", 0, closefd=False).write(bytes(20000))
print(len(b.recv(65536)), len(os.read(b.fileno(), 65536)))

# Every connection wakes all of the workers, and only one of them gets it.
WORKER = """
import socket, sys, threading
listener = socket.socket(fileno=int(sys.argv[1]))
def serve():
    while True:
        listener.accept()[0].close()
threading.Thread(target=serve, daemon=True).start()
for line in sys.stdin:
    print("alive", flush=True)
"""
listener = socket.create_server(("127.0.0.1", 0))
command = [sys.executable, "-c", WORKER, str(listener.fileno())]
workers = [subprocess.Popen(command, pass_fds=[listener.fileno()], stdin=-1, stdout=-1, bufsize=0) for _ in range(2)]
answers = set()
for _ in range(300):
    for worker in workers:
        worker.stdin.write(b"\n")
        answers.add(worker.stdout.readline())
    with socket.create_connection(listener.getsockname()) as client:
        client.recv(1)
print(answers, [worker.communicate()[0] for worker in workers], listener.getblocking(), os.get_blocking(listener.fileno()))

master, terminal = os.openpty()
for speed in termios.B9600, termios.B115200, 12345:
    settings = termios.tcgetattr(terminal)
    settings[4] = settings[5] = speed
    try:
        termios.tcsetattr(terminal, termios.TCSADRAIN, settings)
    except termios.error as error:
        print(error)
    print(termios.tcgetattr(terminal)[4:6] == [speed] * 2, subprocess.check_output(["stty", "speed"], stdin=terminal))

status = os.statvfs("/proc")
shown = subprocess.check_output(["stat", "-f", "-c", "%s %S %l", "/proc"], text=True)
print(shown.split() == [str(n) for n in (status.f_bsize, status.f_frsize, status.f_namemax)], status.f_flag != 0)
