import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, scratchFolder, taipan } from "../support/taipan.ts";

test("with readline, input() edits, recalls and completes", async () => {
  const { stdout, stderr } = await taipan([join(ROOT, "tests/library/terminal.py")]);
  assert.equal(stderr, "");
  const lines = ["hello!", "hello?", "eat banana", "apricot", "two one ", "hello!", String.raw`\xe9\u65e5`, "macro"];
  assert.equal(stdout, `${[...lines, "hook", "given more"].map((line) => `'${line}'\n`).join("")}0 True\n`);
});

test("curses draws, reads keys and restores the terminal", async (t) => {
  if ((await taipan(["-c", "import curses.panel"])).stderr.includes("cannot open shared object file"))
    return t.skip("the system has no ncurses");
  const { stdout, stderr } = await taipan([join(ROOT, "tests/library/screen.py")]);
  assert.equal(stderr, "");
  assert.equal(stdout, readFileSync(join(ROOT, "tests/library/screen.out"), "utf8"));
});

const LOG = `
import socket, syslog
syslog._ADDRESS = "log"
syslog.syslog("nobody listens")
with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as logger:
    logger.bind("log")
    syslog.openlog("app", syslog.LOG_PERROR, syslog.LOG_LOCAL0)
    syslog.setlogmask(syslog.LOG_UPTO(syslog.LOG_WARNING))
    syslog.syslog("masked")
    syslog.syslog(syslog.LOG_ERR, "100%s")
    print(logger.recv(100).decode())
`;

test("syslog sends what its mask allows", async (t) => {
  const { stdout, stderr } = await taipan(["-c", LOG], { cwd: scratchFolder(t) });
  assert.equal(stderr, "app: 100%s\n");
  assert.match(stdout, /^<131>\w{3} [ \d]\d \d\d:\d\d:\d\d app: 100%s\n$/);
});

test("decimal works when _decimal is blocked", async () => {
  const program = "import sys; sys.modules['_decimal'] = None; import decimal; print(decimal.Decimal(1) / 8)";
  assert.equal((await taipan(["-c", program])).stdout, "0.125\n");
});
