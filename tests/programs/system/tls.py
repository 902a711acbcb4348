import asyncio
import os
import socket
import ssl
import threading

CERTIFICATES = os.path.join(os.path.dirname(__file__), "../../support/certificates")


def serving(certificate):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(f"{CERTIFICATES}/{certificate}.pem", f"{CERTIFICATES}/key.pem")
    context.set_alpn_protocols(["second", "third"])
    return context


def shake_hands(client_context, server_context, name):
    to_client, to_server = ssl.MemoryBIO(), ssl.MemoryBIO()
    client = client_context.wrap_bio(to_client, to_server, server_hostname=name)
    server = server_context.wrap_bio(to_server, to_client, server_side=True)
    for side in [client, server] * 3:
        try:
            side.do_handshake()
        except ssl.SSLWantReadError:
            pass
    return client, server


good = serving("localhost")
good.sni_callback = lambda connection, name, context: print("asked for", name)
trusting = ssl.create_default_context(cafile=f"{CERTIFICATES}/authority.pem")
trusting.set_alpn_protocols(["first", "second"])
print(repr(trusting.verify_mode), trusting.check_hostname, trusting.cert_store_stats())

client, server = shake_hands(trusting, good, "localhost")
print(client.version(), client.cipher(), client.selected_alpn_protocol(), server.getpeercert())
print(client.getpeercert())
client.write(b"secret")
print(server.read(2), server.pending(), server.read())
good.sni_callback = None

for client_context, server_context, name in [
    (trusting, good, "elsewhere.test"),
    (trusting, good, "127.0.0.2"),
    (trusting, serving("expired"), "localhost"),
    (ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT), good, "localhost"),
]:
    try:
        shake_hands(client_context, server_context, name)
    except ssl.SSLCertVerificationError as error:
        print(isinstance(error, ValueError), error.reason, error.verify_code, error.verify_message)

for certificate, key in [("missing", "key"), ("authority", "key")]:
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(f"{CERTIFICATES}/{certificate}.pem", f"{CERTIFICATES}/{key}.pem")
    except OSError as error:
        print(type(error).__name__, getattr(error, "reason", None))

data = bytes(range(256)) * 4096


def count_then_go_plain(listener):
    connection, _ = listener.accept()
    with connection, connection.makefile("rb") as stream:
        connection.sendall(b"same" if stream.read(len(data)) == data else b"different")
        connection.unwrap().sendall(b"plain again")


with good.wrap_socket(socket.create_server(("127.0.0.1", 0)), server_side=True) as listener:
    thread = threading.Thread(target=count_then_go_plain, args=[listener])
    thread.start()
    with trusting.wrap_socket(socket.socket(), server_hostname="127.0.0.1") as connection:
        connection.connect(listener.getsockname())
        connection.settimeout(0.005)
        try:
            connection.recv(1)
        except TimeoutError as error:
            print(error)
        connection.settimeout(None)
        connection.sendall(data)
        print(connection.recv(100), connection.unwrap().recv(100))
    thread.join()


async def main():
    async def greet(reader, writer):
        writer.write(b"hello " + await reader.readline())
        writer.close()

    async with await asyncio.start_server(greet, "127.0.0.1", 0, ssl=good) as server:
        reader, writer = await asyncio.open_connection(*server.sockets[0].getsockname(), ssl=trusting)
        writer.write(b"asyncio\n")
        print(await reader.read(), writer.get_extra_info("peercert")["subject"])
        writer.close()
        await writer.wait_closed()


asyncio.run(main())
