

# Taipan's addition: keys that are not strings are skipped, or refused, before sorting can stumble on them.
class _StringKeys(dict):
    """A dict without its other keys. It is not empty to a writer if the whole dict was not."""

    def __bool__(self) -> bool:
        return True


def _with_string_keys(writer: object, value: object) -> object:
    if not isinstance(value, (dict, frozendict)) or all(isinstance(key, str) for key in value):
        return value
    if not writer._skipkeys:
        raise TypeError("keys must be strings")
    # The binary writer knows containers by identity, so each has one copy.
    copies = vars(writer).setdefault("_copies", {})
    if id(value) not in copies:
        copies[id(value)] = value, _StringKeys((key, item) for key, item in value.items() if isinstance(key, str))
    return copies[id(value)][1]


def _given_string_keys(method: object) -> object:
    return lambda self, value: method(self, _with_string_keys(self, value))


_PlistWriter.write_dict = _given_string_keys(_PlistWriter.write_dict)
_BinaryPlistWriter._flatten = _given_string_keys(_BinaryPlistWriter._flatten)
_BinaryPlistWriter._getrefnum = _given_string_keys(_BinaryPlistWriter._getrefnum)
