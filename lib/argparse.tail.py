

# Taipan's addition: a module that is run with -m may give itself another name in sys.argv[0].
_name_as_started = _prog_name


def _prog_name(prog: str | None = None) -> str:
    spec = getattr(_sys.modules.get("__main__"), "__spec__", None)
    if prog is None and spec is not None and spec.name != "__main__" and _sys.argv[0] != spec.origin:
        return _os.path.basename(_sys.argv[0])
    return _name_as_started(prog)
