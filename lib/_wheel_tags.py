"""Teaches `packaging`, and pip's copy of it, that abi3 wheels fit. It offers them only to an interpreter named CPython."""

import sys
from collections.abc import Iterable, Iterator
from types import ModuleType


def extend(tags: ModuleType) -> None:
    """Called with each module named packaging.tags, once it has been imported."""
    generic_tags = getattr(tags, "generic_tags", None)
    if generic_tags is None:
        return

    def with_stable_abi(
        interpreter: str | None = None,
        abis: Iterable[str] | None = None,
        platforms: Iterable[str] | None = None,
        **options: bool,
    ) -> Iterator[object]:
        platforms = list(platforms or tags.platform_tags())
        yield from generic_tags(interpreter, abis, platforms, **options)
        major, newest = sys.version_info[:2]
        if abis is None and interpreter in (None, f"{sys.implementation.name}{major}{newest}"):
            for minor in range(newest, 1, -1):
                for platform in platforms:
                    yield tags.Tag(f"cp{major}{minor}", "abi3", platform)

    tags.generic_tags = with_stable_abi
