/**
 * Sends requests on loopback, 50 at a time and one to a connection, to `http.server` and to an asyncio server, under
 * Taipan and under CPython. Each server gets several rounds, so that growth in descriptors or memory shows. Linux only.
 *
 *   npx tsx bench/http-load/run.ts [--python python3] [--requests 10000] [--rounds 3] [--only asyncio]
 */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

const AT_ONCE = 50;
const PATIENCE_MS = 10_000;
const BODY = "x".repeat(1024);
const TICKS_A_SECOND = 100;

const { values: options } = parseArgs({
  options: {
    python: { type: "string", default: "python3" },
    requests: { type: "string", default: "10000" },
    rounds: { type: "string", default: "3" },
    only: { type: "string" },
  },
});
const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

function request(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    let reply = "";
    const socket = connect(port, "127.0.0.1");
    socket.setTimeout(PATIENCE_MS, () => socket.destroy());
    socket.on("data", (data) => (reply += data.toString("latin1")));
    socket.on("error", () => (reply = ""));
    socket.on("close", () => resolve(reply.startsWith("HTTP/1.0 200") && reply.endsWith(BODY)));
    socket.write("GET /page.txt HTTP/1.0\r\n\r\n");
  });
}

function processorSeconds(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  return (Number(fields[11]) + Number(fields[12])) / TICKS_A_SECOND;
}

async function round(port: number, pid: number): Promise<Record<string, number>> {
  const requests = Number(options.requests);
  const [start, startUsed] = [performance.now(), processorSeconds(pid)];
  let [sent, errors] = [0, 0];
  const client = async (): Promise<void> => {
    while (sent++ < requests) if (!(await request(port))) errors++;
  };
  await Promise.all(Array.from({ length: AT_ONCE }, client));
  const seconds = (performance.now() - start) / 1000;
  await pause(100);
  return {
    "requests/s": Math.round(requests / seconds),
    "CPU µs/request": Math.round(((processorSeconds(pid) - startUsed) * 1e6) / requests),
    errors,
    descriptors: readdirSync(`/proc/${pid}/fd`).length,
    "resident MB": Math.round(Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))![1]) / 1024),
  };
}

/** Gives the mean rate of its rounds. */
async function measure(title: string, [command, ...args]: string[]): Promise<number> {
  const server = spawn(command, args, { stdio: ["ignore", "pipe", "ignore"] });
  try {
    let banner = "";
    while (!banner.includes("\n"))
      banner += (await once(server.stdout, "data", { signal: AbortSignal.timeout(60_000) }))[0];
    const port = Number(/port (\d+)/.exec(banner)![1]);
    const rounds = [];
    while (rounds.length < Number(options.rounds)) rounds.push(await round(port, server.pid!));
    console.log(title);
    console.table(rounds);
    return rounds.length / rounds.reduce((sum, each) => sum + 1 / each["requests/s"], 0);
  } finally {
    server.kill();
  }
}

const folder = mkdtempSync(join(tmpdir(), "http-load-"));
writeFileSync(join(folder, "page.txt"), BODY);
const servers = {
  "http.server": ["-u", "-m", "http.server", "--bind", "127.0.0.1", "--directory", folder, "0"],
  asyncio: [here("asyncio_server.py")],
};
try {
  for (const [name, args] of Object.entries(servers)) {
    if (name !== (options.only ?? name)) continue;
    const theirs = await measure(`${name}, CPython`, [options.python!, ...args]);
    const ours = await measure(`${name}, Taipan`, [process.execPath, here("../../dist/taipan.cjs"), ...args]);
    console.log(`${name}: ${(ours / theirs).toFixed(2)} times CPython's throughput\n`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
