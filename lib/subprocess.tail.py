

# Taipan's addition: programs make this error with None as its status.
_describe_failure = CalledProcessError.__str__


def _describe_any_failure(self: CalledProcessError) -> str:
    if isinstance(self.returncode, int):
        return _describe_failure(self)
    return f"Command '{self.cmd}' returned non-zero exit status {self.returncode}."


CalledProcessError.__str__ = _describe_any_failure
