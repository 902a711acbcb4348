"""What sysconfig asks of the interpreter on Windows."""

import os


def config_vars() -> dict[str, str | int]:
    return {"EXT_SUFFIX": ".taipan-315.pyd", "SOABI": "taipan-315", "Py_DEBUG": 0, "Py_GIL_DISABLED": 0}


def get_platform() -> str:
    return "win-arm64" if os.environ.get("PROCESSOR_ARCHITECTURE") == "ARM64" else "win-amd64"
