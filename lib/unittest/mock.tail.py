

# Taipan's addition: what is patched may be a lazy import, and a spec must be taken from what that stands for.
_find_original = _patch.get_original


def _find_resolved_original(self: _patch) -> tuple[object, bool]:
    import types

    original, is_local = _find_original(self)
    return original.resolve() if type(original) is types.LazyImportType else original, is_local


_patch.get_original = _find_resolved_original
