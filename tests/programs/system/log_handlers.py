import logging
import logging.handlers
import pickle
import socket
import struct

logger = logging.getLogger("shop")

with socket.create_server(("127.0.0.1", 0)) as listener:
    handler = logging.handlers.SocketHandler(*listener.getsockname())
    logger.handlers = [handler]
    logger.error("%d items lost", 3)
    connection, _ = listener.accept()
    with connection, connection.makefile("rb") as stream:
        (size,) = struct.unpack(">L", stream.read(4))
        record = logging.makeLogRecord(pickle.loads(stream.read(size)))
    print(record.name, record.levelname, record.getMessage())
    handler.close()

with socket.socket(type=socket.SOCK_DGRAM) as receiver:
    receiver.bind(("127.0.0.1", 0))
    handler = logging.handlers.SysLogHandler(receiver.getsockname())
    logger.handlers = [handler]
    logger.warning("disk is füll")
    print(receiver.recv(100))
    handler.close()
    handler.createSocket()
    logger.critical("opened again")
    print(receiver.recv(100))
    handler.close()
