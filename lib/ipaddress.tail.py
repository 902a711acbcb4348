

# Taipan's addition: an address may have a scope, as in fe80::1%eth0.
_explode_unscoped = _BaseV6._explode_shorthand_ip_string


def _explode_with_scope(self: _BaseV6) -> str:
    if getattr(self, "scope_id", None) is None:
        return _explode_unscoped(self)
    prefix = f"/{self._prefixlen}" if isinstance(self, IPv6Interface) else ""
    return f"{_explode_unscoped(IPv6Address(self._ip))}%{self.scope_id}{prefix}"


_BaseV6._explode_shorthand_ip_string = _explode_with_scope
