/** With no display. CPython's turtle needs Tk, so the expected values come from the documentation. */
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { scratchFolder, taipan } from "../support/taipan.ts";

test("a turtle moves as documented, and its picture is saved without overwriting another", async (t) => {
  const cwd = scratchFolder(t);
  writeFileSync(join(cwd, "turtle.svg"), "mine");
  const program = `from turtle import *
with fill():
    color("red", (0, 1, 0))
    for _ in range(4):
        forward(50)
        left(90)
print(pos(), heading(), color())
circle(120, 180)
print(pos(), heading())
undo()
print(pos(), towards(10, 10), distance(30, 40))
write("<b>&")
ticks = []
def tick(): ticks.append(1); ontimer(tick, 1000)
tick()
done()
mode("logo")
right(90); forward(10)
print(pos(), heading(), len(ticks))
write("<b>&")
with fill():
    color("red", (0, 1, 0)); goto(10, 10); goto(0, 10)
try: color("no such colour")
except Exception as error: print(error)`;
  const { stdout, stderr } = await taipan(["-c", program], { cwd });
  assert.deepEqual(
    stdout.split("\n"),
    [
      "(0.00,0.00) 0.0 ('red', (0.0, 1.0, 0.0))",
      "(0.00,240.00) 180.0",
      "(0.00,0.00) 45.0 50.0",
      "(10.00,0.00) 90.0 11",
      "bad color string: no such colour",
      "",
    ],
    stderr,
  );
  assert.match(stderr, /turtle-2\.svg/);
  assert.equal(readFileSync(join(cwd, "turtle.svg"), "utf8"), "mine");
  const picture = readFileSync(join(cwd, "turtle-2.svg"), "utf8");
  assert.match(picture, /<polygon points="10,0 10,-10 0,-10" fill="#00ff00"/);
  assert.match(picture, />&lt;b&gt;&amp;<\/text>/);
});
