

# Taipan's addition: a file's name need not be UTF-8.
_to_path, _to_url = url2pathname, pathname2url


def url2pathname(url: str) -> str:
    """The Windows path for the path of a file: URL."""
    import os
    from urllib.parse import unquote_to_bytes

    # Escaping the percent signs has the escapes come through whole.
    return os.fsdecode(unquote_to_bytes(os.fsencode(_to_path(url.replace("%", "%25")))))


def pathname2url(p: str) -> str:
    """The path of a file: URL for a Windows path."""
    import os
    from urllib.parse import quote, unquote

    # As Latin-1, each byte is one character, which the function above leaves as two escapes.
    return (
        quote(unquote(_to_url(os.fsencode(p).decode("latin-1"))), safe="/:", encoding="latin-1")
        if not p.isascii()
        else _to_url(p)
    )
