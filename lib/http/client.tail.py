

# Taipan's addition: the value of a tunnel's header need not be a string.
_open_tunnel = HTTPConnection._tunnel


def _open_tunnel_with_any_values(self: HTTPConnection) -> None:
    self._tunnel_headers = {name: str(value) for name, value in self._tunnel_headers.items()}
    _open_tunnel(self)


HTTPConnection._tunnel = _open_tunnel_with_any_values
