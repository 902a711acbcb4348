

# Taipan's addition: a server's callback that raises, and is not a coroutine, must not leave its connection open.
_begin_connection = StreamReaderProtocol.connection_made


def _begin_connection_or_close(self: StreamReaderProtocol, transport: object) -> None:
    try:
        _begin_connection(self, transport)
    except Exception as error:
        if self._client_connected_cb is None:
            raise
        report = {"message": "Unhandled exception in client_connected_cb", "exception": error, "transport": transport}
        self._loop.call_exception_handler(report)
        transport.close()


StreamReaderProtocol.connection_made = _begin_connection_or_close
