/** Putting an interpreter and a journal together, for a new session or a saved one. */
import { O_RDONLY } from "../../host/file-constants.ts";
import type { VirtualFiles } from "../../host/memory/files.ts";
import { FolderVolume } from "../../host/memory/folder-volume.ts";
import { fillRandom } from "../../host/memory/host.ts";
import { collector } from "../../objects/lifetime/collector.ts";
import { rota } from "../../vm/threads/rota.ts";
import type { PythonOptions, ResumeOptions } from "../api.ts";
import { currentBridge } from "../bridge.ts";
import { ResumeError } from "../errors.ts";
import { ConsoleLines } from "../options.ts";
import type { Platform } from "../platform.ts";
import type { Session, Started } from "../requests.ts";
import { LocalSession, type Substitutes } from "../session.ts";
import { digestBytes, digestText } from "./digests.ts";
import { readSaved, type Saved, type Setup, writeSaved } from "./format.ts";
import { journaledModule } from "./grants.ts";
import { Journal } from "./journal.ts";
import type { StreamName } from "./readings.ts";
import { Replay } from "./replay.ts";

/** The fine clocks count in steps of this share of a millisecond, so that a loop that watches one fills few lines. */
const STEPS_A_MS = 20;
/** Of a larger mounted file, only the size and this much are compared. */
const COMPARED_BYTES = 2 ** 20;

function setupOf({ files = {}, path = [], env = {}, convert, limits }: PythonOptions): Setup {
  const bytesOf = (content: string | Uint8Array): Uint8Array =>
    typeof content === "string" ? new TextEncoder().encode(content) : new Uint8Array(content);
  return {
    files: Object.entries(files).map(([name, content]) => [name, bytesOf(content)]),
    path: [...path],
    env: Object.entries(env),
    convert: { ...convert },
    limits: { ...limits },
    hashSeed: crypto.getRandomValues(new Uint32Array(1))[0] >>> 1,
  };
}

function substitutesOf(journal: Journal): Substitutes {
  // In a resumed session a fine clock goes on from its last reading.
  const fineMs = (name: "monotonic" | "processor"): (() => number) => {
    let offset: number | undefined;
    const real = (): number => {
      const steps = Math.ceil(performance.now() * STEPS_A_MS);
      return steps + (offset ??= journal.readings.clocks[name] + 1 - steps);
    };
    return () => journal.clock(name, real) / STEPS_A_MS;
  };
  const processorMs = fineMs("processor");
  return {
    clocks: {
      wallNs: () => BigInt(journal.clock("wall", Date.now)) * 1_000_000n,
      monotonicMs: fineMs("monotonic"),
      processorUs: () => ({ user: Math.round(processorMs() * 1000), system: 0 }),
    },
    fileTimeNs: () => BigInt(journal.clock("files", Date.now)) * 1_000_000n,
    randomBytes: (into) => journal.random(into, fillRandom),
    hashSeed: journal.setup.hashSeed,
  };
}

/** The numbers are not kept on the objects, since all interpreters share the built-in ones. */
function numbering(): (object: object) => number {
  const numbers = new WeakMap<object, number>();
  let last = 0x10000;
  return (object) => numbers.get(object) ?? (numbers.set(object, ++last), last);
}

/** Zero for a file that cannot be read. */
function digestFile(files: VirtualFiles, path: string): number {
  try {
    const fd = files.open(path, O_RDONLY, 0);
    try {
      const { size } = files.stat(fd);
      const start = new Uint8Array(Math.min(size, COMPARED_BYTES));
      return digestText(`${size} ${digestBytes(start.subarray(0, files.read(fd, start)))}`);
    } finally {
      files.close(fd);
    }
  } catch {
    return 0;
  }
}

/** What is mounted is not saved, so a replay must find the same there. */
function watchMounts(files: VirtualFiles, journal: Journal, saved: Saved | undefined): void {
  for (const [path, digest] of saved?.mounted ?? []) {
    if (digestFile(files, path) !== digest)
      throw new ResumeError(
        "diverged",
        `the saved session read the mounted file '${path}', which is now missing or different`,
      );
    journal.mounted.set(path, digest);
  }
  files.onOpenMounted = (path, volume) => {
    if (!(volume instanceof FolderVolume) || journal.mounted.has(path) || path.includes("/__pycache__/")) return;
    journal.mounted.set(path, 0).set(path, digestFile(files, path));
  };
}

export async function startJournaledSession(
  platform: Platform,
  given: ResumeOptions,
  bytes: Uint8Array | undefined,
): Promise<Started & { options: PythonOptions }> {
  const saved = bytes && readSaved(bytes);
  const setup = saved?.setup ?? setupOf(given);
  const grants = given.modules ?? {};
  const missing = saved?.modules.find((name) => !Object.hasOwn(grants, name));
  if (missing !== undefined)
    throw new ResumeError(
      "diverged",
      `the saved session had the module '${missing}', which is not in the option 'modules'`,
    );
  const journal = new Journal(setup, Object.keys(grants), given.globals ?? {});
  const { crossing } = journal;
  if (saved !== undefined) {
    journal.replay = new Replay(journal, saved, () => {
      const { budget } = inner.gate;
      if (given.limits !== undefined) journal.limits.push([journal.entries.length, { ...given.limits }]);
      budget.renew({ ...(given.limits ?? budget.limits) });
      budget.ignoresTime = false;
    });
  }

  const consoles = { stdout: new ConsoleLines("log"), stderr: new ConsoleLines("error") };
  const output = (stream: StreamName) => (text: string) =>
    journal.write(stream, text, given[stream] ?? consoles[stream].write);
  const options: PythonOptions = {
    ...setup,
    files: Object.fromEntries(setup.files),
    env: Object.fromEntries(setup.env),
    mounts: given.mounts,
    jit: given.jit,
    isolated: given.isolated,
    resumable: true,
    stdout: output("stdout"),
    stderr: output("stderr"),
    stdin: crossing.root("stdin", given.stdin ?? (() => null)),
    modules: Object.fromEntries(
      Object.entries(grants).map(([name, grant]) => [name, journaledModule(crossing, name, grant)]),
    ),
  };
  const inner: LocalSession = await rota.take(() => new LocalSession(platform, options, substitutesOf(journal)));
  const { budget, scheduler } = inner.gate;
  watchMounts(inner.files, journal, saved);
  inner.interpreter.ownNumbering = numbering();
  budget.isAlwaysCounting = true;
  budget.ignoresTime = saved !== undefined;
  scheduler.entered(() => {
    collector().immortals = [];
    currentBridge().observer = journal;
  });
  await inner.start(false);
  journal.attach(inner);
  const { replay } = journal;
  if (replay !== null) journal.nudge();
  const pending = (await replay?.finished) ?? [];

  const flush = (): void => Object.values(consoles).forEach((lines) => lines.flush());
  for (const result of pending) result.then(flush, flush);
  const session: Session = {
    request(name, args, call) {
      try {
        return journal.request(name, args, call);
      } finally {
        if (name === "run") flush();
      }
    },
    requestAsync: (name, args, call) =>
      journal.requestAsync(name, args, { context: platform.captureContext?.(), ...call }).finally(flush),
    addWheel: async (wheel) => void journal.request("addWheel", [wheel], {}),
    save: () => writeSaved(journal.save()),
    dispose() {
      journal.dispose();
      flush();
    },
  };
  return { session, pending, options: { ...options, limits: budget.limits } };
}
