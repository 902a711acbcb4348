/** A host that gives nothing of the machine's but the time and random bytes. It runs on any JavaScript engine. */
import type { Clocks, Environment, Files, Host } from "../host.ts";

/** What `crypto.getRandomValues` fills in one call. */
const RANDOM_CHUNK = 65_536;

function privateEnvironment(initial: Record<string, string>): Environment {
  const variables = new Map(Object.entries(initial));
  return {
    get: (name) => variables.get(name),
    set: (name, value) => void variables.set(name, value),
    unset: (name) => void variables.delete(name),
    entries: () => [...variables],
  };
}

/** A page's main thread may not block, and without isolation headers no thread can wait on shared memory. */
function blockingSleep(): Clocks["sleepMs"] {
  if (typeof document !== "undefined") return undefined;
  if (typeof SharedArrayBuffer === "undefined") return undefined;
  return (milliseconds) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

export function fillRandom(into: Uint8Array): void {
  for (let at = 0; at < into.length; at += RANDOM_CHUNK)
    into.set(crypto.getRandomValues(new Uint8Array(Math.min(RANDOM_CHUNK, into.length - at))), at);
}

export function createMemoryHost(files: Files, environment: Record<string, string>): Host {
  const started = performance.now();
  return {
    platform: "linux",
    pid: 1,
    files,
    environment: privateEnvironment(environment),
    clocks: {
      wallNs: () => BigInt(Date.now()) * 1_000_000n,
      monotonicMs: () => performance.now(),
      processorUs: () => ({ user: Math.round((performance.now() - started) * 1000), system: 0 }),
      sleepMs: blockingSleep(),
    },
    randomBytes: fillRandom,
    identity: () => ({ sysname: "Linux", nodename: "taipan", release: "", version: "", machine: "js", cpuCount: 1 }),
  };
}
