"""Evaluates cases. Run as a program, it reads them as JSON and prints their outcomes as JSON."""
import functools
import json
import math
import sys


@functools.cache
def function(expression):
    return eval(f"lambda a, b=None, c=None: {expression}")


def outcome(expression, operands):
    try:
        return ascii(function(expression)(*eval(operands, {"inf": math.inf, "nan": math.nan})))
    except Exception as error:
        return type(error).__name__


if __name__ == "__main__":
    json.dump([outcome(*case) for case in json.load(sys.stdin)], sys.stdout)
