

def _locate_no_file(self: Distribution, path: str | os.PathLike[str]) -> SimplePath:
    raise NotImplementedError(f"{type(self).__name__} cannot locate files")


# Abstract in CPython, where the pip 23 and 24.0 that many systems have therefore cannot read a wheel.
Distribution.locate_file = _locate_no_file
abc.update_abstractmethods(Distribution)
