

# Taipan's addition: curl and wget write 0 as the expiry of a session's cookie, and the first line in any case.
NETSCAPE_MAGIC_RGX = re.compile(NETSCAPE_MAGIC_RGX.pattern, re.IGNORECASE | re.ASCII)
_load_lines = MozillaCookieJar._really_load


def _load_with_sessions(
    self: MozillaCookieJar, f: object, filename: str, ignore_discard: bool, ignore_expires: bool
) -> None:
    import io

    text = re.sub(r"(?m)^((?:[^\t\n]*\t){4})0\t", r"\1\t", f.read())
    _load_lines(self, io.StringIO(text), filename, ignore_discard, ignore_expires)


MozillaCookieJar._really_load = _load_with_sessions
