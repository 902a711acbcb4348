

# Taipan's addition: a name may be bound to a lazy import, and a built-in method has no module.
_look_up_reference, _qualified_repr = ForwardRef.evaluate, type_repr


def _evaluate_reference(
    self: ForwardRef,
    *,
    globals: dict | None = None,
    locals: dict | None = None,
    type_params: tuple | None = None,
    owner: object = None,
    format: Format = Format.VALUE,
) -> object:
    value = _look_up_reference(
        self, globals=globals, locals=locals, type_params=type_params, owner=owner, format=format
    )
    if type(value) is not types.LazyImportType:
        return value
    try:
        return value.resolve()
    except Exception:
        if format != Format.FORWARDREF:
            raise
        return self


def type_repr(value: object) -> str:
    """The text for a value in an annotation: the name of a class or a function, and otherwise its repr."""
    if isinstance(value, types.BuiltinFunctionType) and value.__module__ is None:
        return value.__qualname__
    return _qualified_repr(value)


ForwardRef.evaluate = _evaluate_reference
