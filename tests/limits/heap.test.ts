import assert from "node:assert/strict";
import { test } from "node:test";
import { run, TAIPAN } from "../support/taipan.ts";

const PROGRAM = `
import itertools, sys

def hoard(make):
    kept = []
    while True:
        kept.append(make(len(kept)))

def endless():
    endless()

sys.setrecursionlimit(2**31 - 1)
routes = {
    "small objects": lambda: hoard(lambda n: [n, {n: n}]),
    "large lists": lambda: hoard(lambda n: [n] * 100_000),
    "large strings": lambda: hoard(lambda n: (str(n) * 100_000).upper()),
    "one built-in": lambda: list(map(str, itertools.count())),
    "calls": endless,
}
for name, route in routes.items():
    try:
        route()
    except MemoryError:
        print(name)
`;

test("a full heap is a MemoryError, and the program goes on", async () => {
  const outcome = await run(process.execPath, ["--max-old-space-size=256", TAIPAN, "-c", PROGRAM]);
  const stdout = "small objects\nlarge lists\nlarge strings\none built-in\ncalls\n";
  assert.deepEqual(outcome, { status: 0, stdout, stderr: "" });
});
