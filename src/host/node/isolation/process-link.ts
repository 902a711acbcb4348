/**
 * A Link to an interpreter in a process of its own. Both the host and Python must be able to block, so each has a
 * second thread that passes their messages on:
 *
 *   host <-> supervisor | watchdog <-> Python
 *
 * The watchdog runs no Python. It kills its process at the memory limit, when Python stalls, or when the host is gone.
 */
import { fork } from "node:child_process";
import { isMainThread, Worker, workerData } from "node:worker_threads";
import type { Beat, Ended, Link } from "../../link.ts";
import { type LinkEnd, linkEnds, openLink } from "./port-link.ts";

export interface ProcessLimits {
  memoryMb?: number;
}

type Role =
  | { role: "supervisor"; end: LinkEnd; limits: ProcessLimits }
  | { role: "python"; end: LinkEnd; beats: Int32Array };

/** What the Python thread runs. */
export type Serve = (link: Link<never>, beat: Beat) => void;

const WATCH_MS = 5;
const IDLE_WATCH_MS = 20;
const LONGEST_GAP_MS = 25;
/** Roughly what the process takes besides Python's heap. */
const OVERHEAD_MB = 70;

/** `launcher` is a script that calls `playRole`. Closing the link kills the process. */
export function spawnLinked<Message>(launcher: string, limits: ProcessLimits): Link<Message | Ended> {
  const [near, end] = linkEnds();
  const role: Role = { role: "supervisor", end, limits };
  const supervisor = new Worker(launcher, { workerData: role, transferList: [end.port], execArgv: [] });
  supervisor.unref();
  const link = openLink<Message | Ended>(near);
  return {
    ...link,
    listen(listener) {
      link.listen(listener);
      supervisor.on("error", (error) => listener({ kind: "ended", problem: error.message }));
    },
  };
}

function supervise(launcher: string, end: LinkEnd, limits: ProcessLimits): void {
  const host = openLink<object>(end);
  const ended = (reason: Omit<Ended, "kind">): void => host.send({ kind: "ended", ...reason });
  // The host may be blocked, and would never hear of it otherwise.
  process.on("uncaughtException", (error) => ended({ problem: error.message }));
  const child = fork(launcher, [JSON.stringify(limits)], {
    env: {},
    execArgv: [],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  child.on("message", (message) => host.send(message as object));
  child.on("error", (error) => ended({ problem: error.message }));
  child.on("close", (status, signal) => {
    // That is how the engine gives up when one allocation is too large for its heap.
    const isOutOfMemory = limits.memoryMb !== undefined && (signal === "SIGABRT" || signal === "SIGTRAP");
    ended(isOutOfMemory ? { limit: "memoryMb" } : { problem: signal ?? `exit status ${status}` });
  });
  host.listen((message) => child.send(message, () => {}));
  end.port.on("close", () => child.kill("SIGKILL"));
}

function watch(launcher: string, { memoryMb }: ProcessLimits): void {
  const die = (): void => void process.kill(process.pid, "SIGKILL");
  const ended = (reason: Omit<Ended, "kind">): void => {
    process.send!({ kind: "ended", ...reason }, die);
    setTimeout(die, 4 * WATCH_MS);
  };
  process.on("disconnect", die);
  if (!process.connected) die();

  const [near, end] = linkEnds();
  // How many beats there have been, and how long one may take to come: 0 for ever.
  const beats = new Int32Array(new SharedArrayBuffer(8));
  const role: Role = { role: "python", end, beats };
  const resourceLimits = memoryMb === undefined ? {} : { maxOldGenerationSizeMb: Math.max(16, memoryMb - OVERHEAD_MB) };
  new Worker(launcher, { workerData: role, transferList: [end.port], resourceLimits }).on("error", (error) => {
    const isOutOfMemory = (error as NodeJS.ErrnoException).code === "ERR_WORKER_OUT_OF_MEMORY";
    ended(isOutOfMemory ? { limit: "memoryMb" } : { problem: error.message });
  });
  const python = openLink<object>(near);
  python.listen((message) => process.send!(message));
  process.on("message", (message) => python.send(message as object));

  let last = { count: 0, time: performance.now() };
  let silenceMs = 0;
  setInterval(
    () => {
      const now = { count: Atomics.load(beats, 0), time: performance.now() };
      // While this thread could not run, as in a machine that sleeps, Python could not either.
      const elapsedMs = Math.min(now.time - last.time, LONGEST_GAP_MS);
      silenceMs = now.count === last.count ? silenceMs + elapsedMs : 0;
      last = now;
      if (memoryMb !== undefined && process.memoryUsage.rss() > memoryMb * 2 ** 20) ended({ limit: "memoryMb" });
      else if (silenceMs > (Atomics.load(beats, 1) || Infinity)) ended({ limit: "timeMs" });
    },
    memoryMb === undefined ? IDLE_WATCH_MS : WATCH_MS,
  );
}

export function playRole(launcher: string, serve: Serve): void {
  const role = workerData as Role;
  if (isMainThread) watch(launcher, JSON.parse(process.argv[2]) as ProcessLimits);
  else if (role.role === "supervisor") supervise(launcher, role.end, role.limits);
  else {
    serve(openLink(role.end), (stallMs) => {
      Atomics.add(role.beats, 0, 1);
      if (stallMs !== undefined) Atomics.store(role.beats, 1, stallMs < 2 ** 31 ? stallMs : 0);
    });
  }
}
