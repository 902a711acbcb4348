import errno
import os
import select
import selectors
import socket
import tempfile
import threading


def failure(action):
    try:
        action()
    except (OSError, OverflowError, TypeError, ValueError) as error:
        return f"{type(error).__name__}: {error}"


def echo_lines(listener):
    connection, _ = listener.accept()
    with connection, connection.makefile("rwb") as stream:
        for line in stream:
            stream.write(line.upper())
            stream.flush()


with socket.create_server(("127.0.0.1", 0)) as listener:
    address = listener.getsockname()
    server = threading.Thread(target=echo_lines, args=[listener])
    server.start()
    with socket.create_connection(address) as client, client.makefile("rb") as replies:
        client.sendall(b"one\ntwo\n")
        print(replies.readline(), replies.readline(), client.getpeername() == address)
        client.settimeout(0.005)
        print(failure(lambda: client.recv(1)))
        client.setblocking(False)
        print(failure(lambda: client.recv(1)))
    server.join()
    with socket.socket() as second:
        print(failure(lambda: second.bind(address)))

with socket.socket() as silent, socket.socket() as client:
    silent.bind(("127.0.0.1", 0))
    print(errno.errorcode[client.connect_ex(silent.getsockname())])
    print(failure(lambda: client.bind(("127.0.0.1", 70000))))
    print(failure(lambda: client.bind("127.0.0.1")))
print(failure(lambda: client.recv(1)), client.fileno())

# More than the kernel buffers, so that both sides have to wait.
left, right = socket.socketpair()
with left, right:
    data = bytes(range(256)) * 8192
    sender = threading.Thread(target=left.sendall, args=[data])
    sender.start()
    print(right.recv(len(data), socket.MSG_WAITALL) == data)
    sender.join()
    print([len(ready) for ready in select.select([left, right], [left], [], 0)])
    left.send(b"x")
    for kind in (selectors.SelectSelector, selectors.PollSelector, selectors.EpollSelector):
        with kind() as selector:
            selector.register(left, selectors.EVENT_READ, "left")
            selector.register(right, selectors.EVENT_READ, "right")
            print(kind.__name__, [key.data for key, _ in selector.select(5)])
    right.recv(1)
    right.close()
    print(failure(lambda: left.send(b"x")))

with socket.socket(type=socket.SOCK_DGRAM) as receiver, socket.socket(type=socket.SOCK_DGRAM) as sender:
    receiver.bind(("127.0.0.1", 0))
    sender.sendto(b"datagram", receiver.getsockname())
    message, (host, port) = receiver.recvfrom(100)
    print(message, host, port == sender.getsockname()[1])

with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as listener:
    path = os.path.join(folder, "socket")
    listener.bind(path)
    listener.listen()
    with socket.socket(socket.AF_UNIX) as client:
        client.connect(path)
        print(client.getpeername() == path, repr(client.getsockname()), client.get_inheritable())

print(socket.getaddrinfo("127.0.0.1", 80, type=socket.SOCK_STREAM))
print(failure(lambda: socket.getaddrinfo("not a number", 80, flags=socket.AI_NUMERICHOST)))
print(socket.inet_ntop(socket.AF_INET6, socket.inet_pton(socket.AF_INET6, "0:0::1")), socket.inet_aton("127.1"))
print(socket.htons(1), socket.ntohl(0x80))

left, right = socket.socketpair()
with left, right:
    reader, writer = os.pipe()
    print(socket.send_fds(left, [b"take ", b"", b"this"], [writer]))
    message, [copy], flags, _ = socket.recv_fds(right, 100, 4)
    os.write(copy, b"through a passed descriptor")
    print(message, flags, os.read(reader, 100), socket.CMSG_LEN(5), socket.CMSG_SPACE(5))
    left.sendmsg([b"scattered"])
    parts = [bytearray(4), bytearray(8)]
    print(right.recvmsg_into(parts), parts)
