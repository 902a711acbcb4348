

# Taipan's addition: a get() that does not block ignores its timeout.
_get_simply = _PySimpleQueue.get
_PySimpleQueue.get = lambda self, block=True, timeout=None: _get_simply(self, block, timeout if block else None)
