"""What a program may count on wherever Node runs. CPython on Linux wrote the .out."""
import asyncio, concurrent.futures, http.server, multiprocessing, os, pathlib, pydoc, selectors, shutil, signal, socket
import ssl, subprocess, sys, sysconfig, tempfile, threading, time, urllib.request

import neighbour

CERTIFICATES = pathlib.Path(__file__).resolve().parent.parent / "support" / "certificates"
PYTHON = [sys.executable, "-S", "-c"]


def files():
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "a b", "é.txt")
        path.parent.mkdir()
        path.write_text("one\ntwo\n", encoding="utf-8")
        print(path.read_bytes() == f"one{os.linesep}two{os.linesep}".encode(), path.read_text().split())
        copy = shutil.copytree(path.parent, os.path.join(folder, "copy"))
        print([entry.path == os.path.join(copy, "é.txt") for entry in os.scandir(copy)], os.path.samefile(path, path.resolve()))
        with open(path, "r+b") as file, open(os.dup(file.fileno()), "rb", 0) as twin:
            file.seek(1)
            file.write(b"N")
            file.flush()
            print(twin.tell(), twin.read(1), os.path.isabs(os.path.realpath(path.parent / "missing")))
    with tempfile.NamedTemporaryFile() as file:
        name = file.name
    print(os.path.exists(name), os.path.exists(folder), neighbour.NAME, os.path.isfile(sysconfig.get_path("stdlib") + "/os.py"))
    print("len(obj, /)" in pydoc.plain(pydoc.render_doc(len)), isinstance(urllib.request.getproxies(), dict))


def processes():
    awkward = ["a b", 'say "hi"', "back\\slash\\", "", "%PATH% & $HOME é"]
    code = "import sys, os; print(ascii(sys.argv[1:]), sys.stdin.read().upper(), os.environ['GIVEN'], flush=True); sys.stderr.write('late\\n'); sys.exit(3)"
    done = subprocess.run([*PYTHON, code, *awkward], input="in", text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, env={**os.environ, "GIVEN": "yes"})
    print(done.returncode, repr(done.stdout))
    big = bytes(range(256)) * 2000
    print(subprocess.run([*PYTHON, "import sys; sys.stdout.buffer.write(sys.stdin.buffer.read())"], input=big, capture_output=True).stdout == big)
    with tempfile.TemporaryFile() as file:
        file.write(b"skipped kept")
        file.seek(8)
        file.flush()
        print(subprocess.check_output([*PYTHON, "print(input())"], stdin=file, text=True).split())
    print(subprocess.check_output("echo shell", shell=True, text=True).split())
    with subprocess.Popen([*PYTHON, "import time; time.sleep(60)"]) as sleeper:
        try:
            sleeper.wait(0.05)
        except subprocess.TimeoutExpired:
            sleeper.kill()
    print(sleeper.returncode != 0)
    try:
        subprocess.run(["no-such-program"])
    except FileNotFoundError:
        print("not found")


def sockets():
    with socket.create_server(("127.0.0.1", 0)) as listener, socket.create_connection(listener.getsockname()) as client:
        server, address = listener.accept()
        with server, selectors.DefaultSelector() as selector:
            selector.register(server, selectors.EVENT_READ)
            print(address == client.getsockname(), selector.select(0.01))
            client.sendall(b"hello")
            client.shutdown(socket.SHUT_WR)
            print(len(selector.select(5)), server.recv(2, socket.MSG_PEEK), server.makefile("rb").read())
        closed = listener.getsockname()
    try:
        socket.create_connection(closed)
    except ConnectionRefusedError:
        print("refused")
    with socket.socket(type=socket.SOCK_DGRAM) as one, socket.socket(type=socket.SOCK_DGRAM) as two:
        one.bind(("127.0.0.1", 0))
        two.sendto(b"datagram", one.getsockname())
        print(one.recvfrom(100) == (b"datagram", ("127.0.0.1", two.getsockname()[1])))
    print(socket.getaddrinfo("localhost", 80, socket.AF_INET, socket.SOCK_STREAM)[0][4], socket.inet_ntop(socket.AF_INET6, socket.inet_pton(socket.AF_INET6, "1:0::ff:1.2.3.4")))


def web():
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()
            self.wfile.write(self.path.encode() * 50_000)

        def log_message(self, *args):
            pass

    secure = http.server.ThreadingHTTPSServer(("127.0.0.1", 0), Handler, certfile=CERTIFICATES / "localhost.pem", keyfile=CERTIFICATES / "key.pem")
    threading.Thread(target=secure.serve_forever, args=[0.05]).start()
    context = ssl.create_default_context(cafile=CERTIFICATES / "authority.pem")
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=context))
    with opener.open(f"https://127.0.0.1:{secure.server_port}/path") as response:
        print(response.status, response.read() == b"/path" * 50_000)
    secure.shutdown()
    secure.server_close()


async def event_loop():
    async def shout(reader, writer):
        writer.write((await reader.readline()).upper())
        writer.close()

    async with await asyncio.start_server(shout, "127.0.0.1", 0) as server:
        reader, writer = await asyncio.open_connection(*server.sockets[0].getsockname())
        writer.write(b"quiet\n")
        print(await reader.read(), await asyncio.to_thread(abs, -1))
        writer.close()
    child = await asyncio.create_subprocess_exec(*PYTHON, "print(input()[::-1], end=''); raise SystemExit(2)", stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    print(await child.communicate(b"olleh\n"), child.returncode)


def signals():
    signal.signal(signal.SIGTERM, lambda number, frame: print("caught", signal.Signals(number).name))
    signal.raise_signal(signal.SIGTERM)
    time.sleep(0.01)


def workers():
    context = multiprocessing.get_context("spawn")
    with context.Pool(2) as pool:
        print(pool.map(neighbour.square, range(6), 1))
    with concurrent.futures.ProcessPoolExecutor(1, context) as executor:
        print(repr(executor.submit(neighbour.square, "x").exception()))


if __name__ == "__main__":
    files()
    processes()
    sockets()
    web()
    asyncio.run(event_loop())
    signals()
    workers()
