"""Why a standard module is missing, where `traceback` should say more than that it was not found."""

_MISSING_STDLIB_MODULE_MESSAGES: dict[str, str] = {}
