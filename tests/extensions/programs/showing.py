"""With TERSE set, errors are shown without their messages, which differ between versions of CPython."""

import importlib.util
import os
import re

import probe


def show(action, *args, **kwargs):
    try:
        text = ascii(action(*args, **kwargs))
    except Exception as error:
        text = type(error).__name__ if "TERSE" in os.environ else f"{type(error).__name__}: {ascii(str(error))}"
    print(re.sub(r"0x[0-9a-f]{5,}| from \\?'[^']*\.so\\?'", "", text))


def load(name):
    """Another module of the probe's library."""
    spec = importlib.util.spec_from_file_location(name, probe.__file__)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
