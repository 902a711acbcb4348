

# Taipan's addition: as for any stream, no size means the present position.
_truncate_at = _SpoofOut.truncate
_SpoofOut.truncate = lambda self, size=None: _truncate_at(self, self.tell() if size is None else size)
