

# Taipan's addition: every breakpoint of a line goes, and not each second one.
_clear_file = Bdb.clear_all_file_breaks


def _clear_whole_file(self: Bdb, filename: str) -> str | None:
    for line in self.get_file_breaks(filename):
        for extra in self.get_breaks(filename, line)[1:]:
            extra.deleteMe()
    return _clear_file(self, filename)


Bdb.clear_all_file_breaks = _clear_whole_file


# Taipan's addition: "until" remembers the line that it was given on, as "next" does, so as not to stop there again.
_run_until = Bdb.set_until


def _run_until_elsewhere(self: Bdb, frame: object, lineno: int | None = None) -> None:
    """Stop at a line past the present one, or at lineno or later, or when the frame returns."""
    _run_until(self, frame, lineno)
    self.cmdframe, self.cmdlineno = frame, frame.f_lineno


Bdb.set_until = _run_until_elsewhere
