

# Taipan's addition: a key of the wrong type is refused whatever its length.
_digest_in_python = _compute_digest_fallback


def _compute_digest_fallback(key: bytes, msg: bytes, digest: object) -> bytes:
    if not isinstance(key, (bytes, bytearray)):
        raise TypeError(f"key: expected bytes or bytearray, but got {type(key).__name__!r}")
    return _digest_in_python(key, msg, digest)
