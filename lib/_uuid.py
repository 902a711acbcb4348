"""Time-based UUIDs. They come from the generator in `uuid`, since the system's libuuid is not used."""

has_uuid_generate_time_safe = 0
has_stable_extractable_node = 0


def generate_time_safe() -> tuple[bytes, None]:
    """Return a version 1 UUID, and None: it is unknown whether another process could make the same one."""
    import uuid

    # Given a node, `uuid1` does not come back here.
    return uuid.uuid1(uuid.getnode()).bytes, None
