

# Taipan's addition: programs often ask for variables that are not set, and Mapping learns that from two exceptions.
def _get_variable(self: _Environ, key: object, default: object = None) -> object:
    value = self._data.get(self.encodekey(key))
    return default if value is None else self.decodevalue(value)


def _has_variable(self: _Environ, key: object) -> bool:
    return self.encodekey(key) in self._data


_Environ.get, _Environ.__contains__ = _get_variable, _has_variable
