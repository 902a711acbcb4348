"""Teaches `packaging`, and pip's copy of it, that wheels for CPython fit. It offers them only to an interpreter of that name."""

import sys
from collections.abc import Iterable, Iterator
from types import ModuleType


def extend(tags: ModuleType) -> None:
    """Called with each module named packaging.tags, once it has been imported."""
    generic_tags = getattr(tags, "generic_tags", None)
    if generic_tags is None:
        return

    def with_cpython_abis(
        interpreter: str | None = None,
        abis: Iterable[str] | None = None,
        platforms: Iterable[str] | None = None,
        **options: bool,
    ) -> Iterator[object]:
        platforms = list(platforms or tags.platform_tags())
        yield from generic_tags(interpreter, abis, platforms, **options)
        major, newest = sys.version_info[:2]
        if abis is not None or interpreter not in (None, f"{sys.implementation.name}{major}{newest}"):
            return
        this = f"cp{major}{newest}"
        older = [(f"cp{major}{minor}", "abi3") for minor in range(newest - 1, 1, -1)]
        for python, abi in [(this, this), (this, "abi3"), (this, "none"), *older]:
            for platform in platforms:
                yield tags.Tag(python, abi, platform)

    tags.generic_tags = with_cpython_abis
