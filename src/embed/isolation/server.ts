/** The interpreter's side of isolated mode: an ordinary session, whose host is a stand-in. */
import type { Link } from "../../host/link.ts";
import type { PythonOptions, RunOptions } from "../api.ts";
import type { Platform } from "../platform.ts";
import { createSession } from "../session.ts";
import { type Message, Peer } from "./peer.ts";

const BEAT_MS = 50;

/** A signal cannot cross, so a call that has one is given a number, by which the host can stop it. */
export interface RemotePython {
  run(code: string, options: RunOptions, call: number | null): unknown;
  runAsync(code: string, options: RunOptions, call: number | null): Promise<unknown>;
  abort(call: number): void;
  import(name: string): unknown;
  dispose(): void;
}

export function serve(platform: Platform, link: Link<Message>, beat: () => void): void {
  const controllers = new Map<number | null, AbortController>();
  const stoppable = (options: RunOptions, call: number | null): RunOptions => {
    if (call === null) return options;
    controllers.set(call, new AbortController());
    return { ...options, signal: controllers.get(call)!.signal };
  };
  const peer = new Peer(link, false, async (given: PythonOptions): Promise<RemotePython> => {
    const python = await createSession(platform, given);
    peer.onProgress = beat;
    setInterval(beat, BEAT_MS);
    return {
      run(code, options, call) {
        try {
          return python.run(code, stoppable(options, call));
        } finally {
          controllers.delete(call);
        }
      },
      runAsync: (code, options, call) =>
        python.runAsync(code, stoppable(options, call)).finally(() => controllers.delete(call)),
      abort: (call) => controllers.get(call)?.abort(),
      import: python.import,
      dispose: python.dispose,
    };
  });
}
