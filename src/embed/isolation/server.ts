/** The interpreter's side of isolated mode: an ordinary session, whose host is a stand-in. */
import type { Link } from "../../host/link.ts";
import type { PythonOptions, RunOptions } from "../api.ts";
import type { Platform } from "../platform.ts";
import { createSession } from "../session.ts";
import { type Message, Peer } from "./peer.ts";

const BEAT_MS = 50;

/** The globals cross as pairs, since a function in an object would be called with that object as `this`. */
interface RemoteOptions {
  filename: string | undefined;
  globals: [string, unknown][];
}

/** A signal cannot cross, so a call that has one is given a number, by which the host can stop it. */
export interface RemotePython {
  run(code: string, options: RemoteOptions, call: number | null): unknown;
  runAsync(code: string, options: RemoteOptions, call: number | null): Promise<unknown>;
  abort(call: number): void;
  import(name: string): unknown;
  dispose(): void;
}

export function serve(platform: Platform, link: Link<Message>, beat: () => void): void {
  const controllers = new Map<number | null, AbortController>();
  const stoppable = ({ filename, globals }: RemoteOptions, call: number | null): RunOptions => {
    if (call !== null) controllers.set(call, new AbortController());
    return { filename, globals: Object.fromEntries(globals), signal: controllers.get(call)?.signal };
  };
  const peer = new Peer(link, false, async (given: PythonOptions): Promise<RemotePython> => {
    const python = await createSession(platform, given);
    peer.onProgress = beat;
    // The watch for stalls must have begun before the first call, which may never return.
    beat();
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
