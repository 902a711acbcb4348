import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { scratchFolder, taipan } from "../support/taipan.ts";

test("a script and its modules run however they were saved", async (t) => {
  const folder = join(scratchFolder(t), "données 日本");
  mkdirSync(folder);
  const main = "\ufeffimport größe, kana\r\nif größe.text:\r\n\tprint(ascii(größe.text + kana.text))";
  writeFileSync(join(folder, "é.py"), main);
  writeFileSync(join(folder, "größe.py"), Buffer.from("# coding: cp1252\rtext = '\x80\xe9'\r", "latin1"));
  // The second byte of the character is a backslash in ASCII.
  writeFileSync(join(folder, "kana.py"), Buffer.from("# coding: shift_jis\ntext = '\x83\x5c'\n", "latin1"));
  assert.deepEqual(await taipan([join(folder, "é.py")]), { status: 0, stdout: "'\\u20ac\\xe9\\u30bd'\n", stderr: "" });
});

const REFUSED: [name: string, bytes: Buffer, message: RegExp][] = [
  ["UTF-16", Buffer.from("\ufeffprint(1)\n", "utf16le"), /Non-UTF-8 code starting with '\\xff'.*saved as UTF-16/s],
  ["undeclared Latin-1", Buffer.from("print(1)\n'é'\n", "latin1"), /'\\xe9' in file .*main\.py on line 2, but no enc/],
  ["a NUL byte", Buffer.from("print(1)\nx = 1\0\n"), /line 2.*source code cannot contain null bytes/s],
  [
    "mixed indentation",
    Buffer.from("if 1:\n\tprint(1)\n        pass\n"),
    /line 3.*TabError: inconsistent use of tabs/s,
  ],
];

for (const [name, bytes, message] of REFUSED) {
  test(`a script with ${name} is refused, with the cause`, async (t) => {
    const path = join(scratchFolder(t), "main.py");
    writeFileSync(path, bytes);
    const { status, stdout, stderr } = await taipan([path]);
    assert.deepEqual([status, stdout], [1, ""]);
    assert.match(stderr, message);
  });
}
