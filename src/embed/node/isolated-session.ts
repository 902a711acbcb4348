/** The host's side of isolated mode. */
import { spawnLinked } from "../../host/node/isolation/process-link.ts";
import type { Python, PythonOptions, RunOptions } from "../api.ts";
import { disposedError } from "../gate.ts";
import { DEFINITION, marked } from "../markers.ts";
import { checkRun, ConsoleLines } from "../options.ts";
import { type Message, Peer, ROOT } from "../isolation/peer.ts";
import type { RemotePython } from "../isolation/server.ts";

/** How long Python has to stop by itself before its process is killed. */
const GRACE_MS = 500;

export async function createIsolatedSession(launcher: string, options: PythonOptions): Promise<Python> {
  const { timeMs, memoryMb } = options.limits ?? {};
  const stallMs = timeMs === undefined || timeMs === Infinity ? undefined : timeMs + GRACE_MS;
  const peer = new Peer(spawnLinked<Message>(launcher, { memoryMb, stallMs }), true, {});
  const kill = (reason: unknown): void => peer.end(reason, disposedError);
  for (const grant of Object.values(options.modules ?? {})) if (!marked(grant, DEFINITION)) peer.pinned.add(grant);
  const consoles = [new ConsoleLines("log"), new ConsoleLines("error")];
  const [stdout, stderr] = [options.stdout ?? consoles[0].write, options.stderr ?? consoles[1].write].map(
    (write) => (text: string) => void write(text),
  );
  const remote = (await peer.callAsync(ROOT, [{ ...options, stdout, stderr }]).catch((error: unknown) => {
    kill(error);
    throw error;
  })) as RemotePython;

  let calls = 0;
  let pendingCalls = 0;
  /** Gives the arguments for the other side, and what to call when the call is over. */
  const begin = (code: string, given: RunOptions): [Parameters<RemotePython["run"]>, () => void] => {
    checkRun(code, given);
    const { signal, filename, globals = {} } = given;
    signal?.throwIfAborted();
    const call = signal === undefined ? null : ++calls;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const stop = (): void => {
      timer = setTimeout(() => kill(signal!.reason), GRACE_MS);
      peer.callAsync(remote.abort, [call]).catch(() => {});
    };
    signal?.addEventListener("abort", stop);
    pendingCalls++;
    const finish = (): void => {
      pendingCalls--;
      clearTimeout(timer);
      signal?.removeEventListener("abort", stop);
      consoles.forEach((lines) => lines.flush());
      signal?.throwIfAborted();
    };
    return [[code, { filename, globals: Object.entries(globals) }, call], finish];
  };
  return {
    run(code, given = {}) {
      const [args, finish] = begin(code, given);
      try {
        return remote.run(...args);
      } finally {
        finish();
      }
    },
    async runAsync(code, given = {}) {
      const [args, finish] = begin(code, given);
      try {
        return await peer.callAsync(remote.runAsync, args);
      } finally {
        finish();
      }
    },
    import: (name) => remote.import(name),
    dispose() {
      try {
        // A busy interpreter might never answer.
        if (pendingCalls === 0 && options.mounts !== undefined) remote.dispose();
      } catch {
        // It has ended already.
      }
      kill(disposedError());
    },
  };
}
