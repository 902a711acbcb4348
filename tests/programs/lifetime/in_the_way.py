"""What a dropped object holds is given back when it is in the way."""
import fcntl, gzip, os, resource, select, signal, socket, sqlite3, subprocess, sys, threading, time, warnings, wave

warnings.simplefilter("ignore")

def case(function):
    try:
        print(function.__name__, function())
    except OSError as error:
        print(function.__name__, error)

@case
def address():
    place = socket.create_server(("127.0.0.1", 0)).getsockname()
    with socket.create_server(place) as held:
        try:
            socket.create_server(place)
        except OSError as error:
            return error.errno

@case
def file_lock():
    fcntl.flock(open("lock", "w"), fcntl.LOCK_EX)
    fcntl.flock(open("lock", "w"), fcntl.LOCK_EX | fcntl.LOCK_NB)

@case
def thread_lock():
    lock = threading.Lock()
    def rows():
        with lock:
            yield
    kept = [rows()]
    next(kept[0])
    kept.clear()
    return lock.acquire()

@case
def end_of_pipe():
    reader, writer = os.pipe()
    open(writer, "w").write("text")
    return open(reader).read()

@case
def transaction():
    import gc
    sqlite3.connect("a.db").execute("create table t(x)")
    sqlite3.connect("a.db").execute("insert into t values (1)")
    if sys.implementation.name == "cpython":
        gc.collect()  # There a connection is part of a cycle.
    with sqlite3.connect("a.db", timeout=30) as db:
        db.execute("insert into t values (2)")
    return db.execute("select * from t").fetchall()

@case
def writers():
    gzip.open("a.gz", "wt").write("for another program")
    unpacked = subprocess.check_output(["gzip", "-dc", "a.gz"])
    with gzip.open("b.gz", "wb") as live:
        live.write(b"one")
        open("b.gz", "rb").close()
        live.write(b"two")
    return unpacked, gzip.open("b.gz").read()

@case
def killed_while_computing():
    code = "import sys\nopen('told', 'w').write('a')\nprint(flush=True)\nopen('later', 'w').write('b')\nwhile True: pass"
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as child:
        child.stdout.readline()
        told = open("told").read()
        while not (os.path.exists("later") and os.path.getsize("later")):
            time.sleep(0.01)
        child.kill()
    return told

@case
def descriptors():
    os.set_inheritable(os.dup2(1, 200), True)
    resource.setrlimit(resource.RLIMIT_NOFILE, (64, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
    listener = socket.create_server(("127.0.0.1", 0))
    for _ in range(40):
        socket.socketpair(), select.epoll(), open(os.dup(0)), [open(end) for end in os.pipe()], os.listdir()
        socket.create_connection(listener.getsockname()), listener.accept()
    return subprocess.check_output(["echo"])
