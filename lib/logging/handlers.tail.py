

# Taipan's addition: a log file that cannot be opened again is reported like any other failure to log.
def _reopen_and_emit(self: WatchedFileHandler, record: logging.LogRecord) -> None:
    try:
        self.reopenIfNeeded()
    except Exception:
        self.handleError(record)
    else:
        logging.FileHandler.emit(self, record)


WatchedFileHandler.emit = _reopen_and_emit
