

# Taipan's addition: programs make this error with None as its status.
_describe_failure = CalledProcessError.__str__


def _describe_any_failure(self: CalledProcessError) -> str:
    if isinstance(self.returncode, int):
        return _describe_failure(self)
    return f"Command '{self.cmd}' returned non-zero exit status {self.returncode}."


CalledProcessError.__str__ = _describe_any_failure


# Taipan's addition: CPython copies each handle and leaves the original for its reference count to close.
if _mswindows:

    def _own_handle(self: Popen, handle: int) -> Handle:
        return handle if isinstance(handle, Handle) else Handle(os.dup(handle))

    Popen._make_inheritable = _own_handle
