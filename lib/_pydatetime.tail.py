

# Taipan's addition: int() also takes signs, spaces, underscores and other scripts' digits, and ISO 8601 does not.
_parse_loose_date, _parse_loose_clock = _parse_isoformat_date, _parse_hh_mm_ss_ff


def _parse_isoformat_date(dtstr: str) -> list[int]:
    if dtstr.strip("0123456789-W") or "--" in dtstr or "W-" in dtstr or dtstr.startswith("-"):
        raise ValueError(f"Invalid isoformat string: {dtstr!r}")
    return _parse_loose_date(dtstr)


def _parse_hh_mm_ss_ff(tstr: str) -> list[int]:
    if not tstr.isascii() or any(mark in "+-_" or mark.isspace() for mark in tstr):
        raise ValueError(f"Invalid isoformat string: {tstr!r}")
    return _parse_loose_clock(tstr)
