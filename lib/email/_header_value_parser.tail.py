

# Taipan's addition: an encoded word must stay encoded if it holds a comma or another special, or one name would become
# two addresses. The function above sees that only in a terminal, so what encloses such a word is opened for it.
_refold_parts = _refold_with_ew


def _hides_special(part: TokenList | Terminal) -> bool:
    if (
        not isinstance(part, TokenList)
        or not part.as_ew_allowed
        or part.token_type in ("comment", "bare-quoted-string", "mime-parameters")
    ):
        return False
    return not SPECIALSNL.isdisjoint(str(part)) if part.token_type == "encoded-word" else any(map(_hides_special, part))


def _opened(parts: TokenList) -> list[TokenList | Terminal]:
    return [inner for part in parts for inner in (_opened(part) if _hides_special(part) else [part])]


def _refold_with_ew(parse_tree: TokenList, lines: list[str], maxlen: int, encoding: str, *, policy: object) -> None:
    _refold_parts(_opened(parse_tree), lines, maxlen, encoding, policy=policy)
