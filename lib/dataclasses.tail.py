

# Taipan's addition: looking for ClassVar in an annotation that is a string must not fail on a lazy import.
_follow_annotation = _get_type_from_annotation


def _get_type_from_annotation(annotation: str, cls: type) -> object:
    try:
        return _follow_annotation(annotation, cls)
    except Exception:
        return None
