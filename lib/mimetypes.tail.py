

# Taipan's addition: a system's mime.types need not be UTF-8.
def _read_types(self: MimeTypes, filename: str, strict: bool = True) -> None:
    """Add the types in a mime.types file: to the standard ones if strict, and otherwise to the others."""
    with open(filename, encoding="utf-8", errors="surrogateescape") as lines:
        self.readfp(lines, strict)


def read_mime_types(file: str) -> dict[str, str] | None:
    known = MimeTypes()
    try:
        known.read(file)
    except OSError:
        return None
    return known.types_map[True]


MimeTypes.read = _read_types
