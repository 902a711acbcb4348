

# Taipan's addition: a log file that cannot be opened is reported like any other failure to log.
_emit_to_file = FileHandler.emit


def _open_and_emit(self: FileHandler, record: LogRecord) -> None:
    if self.stream is None and not (self._closed and self.mode == "w"):
        try:
            self.stream = self._open()
        except Exception:
            return self.handleError(record)
    _emit_to_file(self, record)


FileHandler.emit = _open_and_emit
