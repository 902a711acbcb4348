"""Every way into a handshake refuses a wrong name, a missing name, an expired certificate and an unknown authority."""
import asyncio
import http.client
import os
import socket
import ssl
import threading
import urllib.error
import urllib.request

CERTIFICATES = os.path.join(os.path.dirname(__file__), "../../support/certificates")


def serving(certificate):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(f"{CERTIFICATES}/{certificate}.pem", f"{CERTIFICATES}/key.pem")
    return context


class Server:
    def __init__(self, certificate):
        self.context = serving(certificate)
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.address = self.listener.getsockname()
        threading.Thread(target=self.serve, daemon=True).start()

    def serve(self):
        while True:
            plain, _ = self.listener.accept()
            try:
                with plain, self.context.wrap_socket(plain, server_side=True) as secured:
                    if secured.recv(4096):
                        secured.sendall(b"HTTP/1.0 200 OK\r\n\r\n")
            except OSError:
                pass


def connected_socket(context, server, name):
    with socket.create_connection(server.address) as plain, context.wrap_socket(plain, server_hostname=name):
        pass


def connect(context, server, name):
    with socket.socket() as plain, context.wrap_socket(plain, server_hostname=name) as secured:
        secured.connect(server.address)


def connect_ex(context, server, name):
    with socket.socket() as plain, context.wrap_socket(plain, server_hostname=name) as secured:
        assert secured.connect_ex(server.address) == 0


def handshake_at_first_write(context, server, name):
    with socket.create_connection(server.address) as plain:
        with context.wrap_socket(plain, server_hostname=name, do_handshake_on_connect=False) as secured:
            secured.send(b"secret")


def memory(context, server, name):
    to_client, to_server = ssl.MemoryBIO(), ssl.MemoryBIO()
    client = context.wrap_bio(to_client, to_server, server_hostname=name)
    for side in [client, server.context.wrap_bio(to_server, to_client, server_side=True)] * 3:
        try:
            side.do_handshake()
        except ssl.SSLWantReadError:
            pass
    assert client.version()


def open_connection(context, server, name):
    async def main():
        _, writer = await asyncio.open_connection(*server.address, ssl=context, server_hostname=name or "")
        writer.transport.abort()

    asyncio.run(main())


def start_tls(context, server, name):
    async def main():
        _, writer = await asyncio.open_connection(*server.address)
        try:
            await writer.start_tls(context, server_hostname=name)
        finally:
            writer.transport.abort()

    asyncio.run(main())


def connection_to(server, name, **options):
    connection = http.client.HTTPSConnection(name or "", **options)
    connection._create_connection = lambda *_: socket.create_connection(server.address)
    return connection


def http_client(context, server, name):
    connection = connection_to(server, name, context=context)
    try:
        connection.connect()
    finally:
        connection.close()


def urlopen(context, server, name):
    class Handler(urllib.request.HTTPSHandler):
        def https_open(self, request):
            return self.do_open(lambda host, **options: connection_to(server, name, **options), request, context=context)

    try:
        urllib.request.build_opener(urllib.request.ProxyHandler({}), Handler).open("https://localhost/").close()
    except urllib.error.URLError as error:
        raise error.reason


good, expired = Server("localhost"), Server("expired")
trusting = ssl.create_default_context(cafile=f"{CERTIFICATES}/authority.pem")
for path in connected_socket, connect, connect_ex, handshake_at_first_write, memory, open_connection, start_tls, http_client, urlopen:
    for fault, *arguments in [
        ("none", trusting, good, "localhost"),
        ("wrong name", trusting, good, "elsewhere.test"),
        ("no name", trusting, good, None),
        ("expired", trusting, expired, "localhost"),
        ("unknown authority", ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT), good, "localhost"),
    ]:
        try:
            path(*arguments)
            outcome = "accepted"
        except ssl.SSLCertVerificationError as error:
            outcome = error.verify_message
        except ValueError as error:
            outcome = repr(error)
        print(f"{path.__name__}, {fault}: {outcome}")

checking = serving("localhost")
checking.check_hostname = True
for context, options in (checking, {"server_side": True}), (trusting, {"server_hostname": ""}):
    try:
        context.wrap_bio(ssl.MemoryBIO(), ssl.MemoryBIO(), **options)
        print("accepted")
    except ValueError as error:
        print(error)
