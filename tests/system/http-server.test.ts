import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { connect } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { ROOT, run, scratchFolder } from "../support/taipan.ts";
import { start } from "./running.ts";

const certificate = (name: string): string => join(ROOT, `tests/support/certificates/${name}.pem`);
const HAS_CURL = (await run("curl", ["--version"])).status === 0;
const LARGE = "0123456789".repeat(300_000);

for (const client of [http, https]) {
  const isSecure = client === https;
  test(`-m http.server serves a folder over ${isSecure ? "HTTPS" : "HTTP"}`, async (t) => {
    const folder = scratchFolder(t);
    mkdirSync(join(folder, "site/inner"), { recursive: true });
    writeFileSync(join(folder, "site/large.txt"), LARGE);
    writeFileSync(join(folder, "site/inner/a&b.txt"), "small");
    writeFileSync(join(folder, "outside.txt"), "private");
    const args = [
      "-m",
      "http.server",
      "--bind",
      "127.0.0.1",
      "--directory",
      join(folder, "site"),
      "--protocol",
      "HTTP/1.1",
      "0",
    ];
    if (isSecure) args.push("--tls-cert", certificate("localhost"), "--tls-key", certificate("key"));
    const { child, firstLine, ended } = await start(t, args);
    const port = Number(/port (\d+)/.exec(firstLine)![1]);
    const get = async (path: string): Promise<{ status?: number; location?: string; body: string }> => {
      const request = client.get({
        host: "127.0.0.1",
        port,
        path,
        agent: false,
        ca: readFileSync(certificate("authority")),
      });
      const [response] = (await once(request, "response")) as [http.IncomingMessage];
      return { status: response.statusCode, location: response.headers.location, body: await text(response) };
    };

    const silent = connect(port, "127.0.0.1").on("error", () => {});
    t.after(() => silent.destroy());
    await once(silent, "connect");

    assert.ok((await get("/large.txt")).body === LARGE);
    assert.equal((await get("/inner/a%26b.txt")).body, "small");
    assert.deepEqual(await get("/inner"), { status: 301, location: "/inner/", body: "" });
    assert.match((await get("/inner/")).body, /<a href="a%26b.txt">a&amp;b.txt<\/a>/);
    for (const path of ["/missing", "/../outside.txt", "/%2e%2e/outside.txt", "/inner/..%2f..%2foutside.txt"])
      assert.equal((await get(path)).status, 404, path);

    await t.test("to curl", { skip: !HAS_CURL && "curl is not installed" }, async () => {
      const paths = ["/inner/a%26b.txt", "/inner", "/missing", "/../outside.txt"];
      const options = ["-q", "-sSL", "--noproxy", "*", "--path-as-is", "--cacert", certificate("authority")];
      const urls = paths.map((path) => `${isSecure ? "https" : "http"}://127.0.0.1:${port}${path}`);
      const { stdout, stderr } = await run("curl", [...options, "-w", "[%{http_code} %{num_redirects}]", ...urls]);
      assert.match(stdout, /^small\[200 0\][^]*a&amp;b\.txt[^]*\[200 1\][^]*\[404 0\][^]*\[404 0\]$/, stderr);
    });

    child.kill("SIGINT");
    assert.equal((await ended).status, 0);
  });
}
