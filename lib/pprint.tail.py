

# Taipan's addition: with expand=True, whether a value fits on its line depends on the key before it too.
# _child_indent() is told the key's width just before the value is formatted.
_indent_for_child, _format_value = PrettyPrinter._child_indent, PrettyPrinter._format


class _IndentAfterKey(int):
    key_width: int


def _indent_noting_key(self: PrettyPrinter, indent: int, prefix_len: int) -> int:
    if not self._expand:
        return _indent_for_child(self, indent, prefix_len)
    noted = _IndentAfterKey(indent)
    noted.key_width = prefix_len
    return noted


def _format_after_key(
    self: PrettyPrinter, object: object, stream: object, indent: int, allowance: int, context: dict, level: int
) -> None:
    if type(indent) is _IndentAfterKey:
        key_width, indent = indent.key_width, int(indent)
        room = self._width - indent - allowance
        if id(object) not in context and room - key_width < len(self._repr(object, context, level)) <= room:
            if expand := self._dispatch.get(type(object).__repr__):
                return expand(self, object, stream, indent, allowance, context | {id(object): 1}, level + 1)
            allowance += key_width
    _format_value(self, object, stream, indent, allowance, context, level)


PrettyPrinter._child_indent, PrettyPrinter._format = _indent_noting_key, _format_after_key
