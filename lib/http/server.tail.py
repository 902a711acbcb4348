

# Taipan's addition: CPython shakes hands in accept(), where one silent client holds up every other.
def _activate_without_handshakes(self: ThreadingHTTPSServer) -> None:
    super(ThreadingHTTPSServer, self).server_activate()
    self.socket.do_handshake_on_connect = False


def _shake_hands_then_process(self: ThreadingHTTPSServer, request: socket.socket, client_address: tuple) -> None:
    try:
        request.do_handshake()
    except OSError:
        self.shutdown_request(request)
    else:
        super(ThreadingHTTPSServer, self).process_request_thread(request, client_address)


ThreadingHTTPSServer.server_activate = _activate_without_handshakes
ThreadingHTTPSServer.process_request_thread = _shake_hands_then_process
