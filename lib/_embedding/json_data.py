"""What JSON.stringify makes of a proxy."""

import sys
from collections.abc import Mapping, Sequence, Set


def _is(value: object, module: str, name: str) -> bool:
    """Nothing can be an instance of a class whose module has not been imported."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _key(key: object) -> str:
    data = json_data(key)
    if isinstance(data, (list, dict)):
        raise TypeError(f"a key of type {type(key).__name__} is not JSON serializable")
    return {None: "null", True: "true", False: "false"}[data] if data is None or isinstance(data, bool) else str(data)


def json_data(value: object) -> object:
    if _is(value, "enum", "Enum"):
        return json_data(value.value)
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, Mapping):
        return {_key(key): json_data(item) for key, item in value.items()}
    if isinstance(value, (Sequence, Set)):
        return [json_data(item) for item in value]
    if hasattr(type(value), "__dataclass_fields__"):
        fields = sys.modules["dataclasses"].fields(value)
        return {field.name: json_data(getattr(value, field.name)) for field in fields}
    if _is(value, "datetime", "date") or _is(value, "datetime", "time"):
        return value.isoformat()
    if _is(value, "decimal", "Decimal") or _is(value, "uuid", "UUID") or _is(value, "pathlib", "PurePath"):
        return str(value)
    raise TypeError(f"Object of type {type(value).__name__} is not JSON serializable")
