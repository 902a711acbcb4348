"""Does what most programs do, so that the code cache holds those parts of Taipan already compiled."""

import argparse
import dataclasses
import json
import logging
import pathlib
import re
import typing


@dataclasses.dataclass
class Sample:
    name: str
    sizes: list[float]


def exercise(count: int) -> typing.Iterator[str]:
    for index in range(count):
        sample = Sample(f"n{index:03}", [index / 2, index**2 + 0.5])
        yield re.sub(r"\d+", "#", json.dumps(dataclasses.asdict(sample))).upper()


argparse.ArgumentParser().parse_args([])
logging.getLogger().debug(sorted(set(exercise(2000))))
print(pathlib.Path(__file__).read_text()[:0], end="")
