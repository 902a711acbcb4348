/** The interpreter's side of isolated mode: an ordinary session, whose host is a stand-in. */
import type { Beat, Link } from "../../host/link.ts";
import type { CallOptions, Limits, ResumeOptions } from "../api.ts";
import type { Platform } from "../platform.ts";
import type { Call, RequestName, Requests } from "../requests.ts";
import { startSession } from "../session.ts";
import { type Message, Peer } from "./peer.ts";

const BEAT_MS = 50;
const TIMES = ["timeMs", "cpuMs"] as const;
/** How long Python has to stop by itself before its process is killed. */
export const GRACE_MS = 500;

/** Neither a signal nor a context can cross, so each call has a number, which tags what Python asks during it. */
export interface RemoteCall extends Omit<CallOptions, "signal"> {
  number: number;
  hasSignal: boolean;
}

export interface RemoteSession {
  pending: Promise<unknown>[];
  copiesDates: boolean;
  request(name: RequestName, args: Requests[RequestName], call: RemoteCall): unknown;
  requestAsync(name: "run" | "call", args: Requests["run" | "call"], call: RemoteCall): Promise<unknown>;
  abort(number: number): void;
  addWheel(bytes: Uint8Array): Promise<void>;
  save(): Uint8Array;
  dispose(): void;
}

export function serve(platform: Platform, link: Link<Message>, beat: Beat): void {
  const peer = new Peer(link, false, async (given: ResumeOptions, saved?: Uint8Array): Promise<RemoteSession> => {
    let patienceMs = Infinity;
    /** Python is not stuck while it sleeps, and looks at its own deadline meanwhile. */
    const whileSleeping = (sleep: () => void): void => {
      beat(Infinity);
      sleep();
      beat(patienceMs);
    };
    const { session, pending, options } = await startSession({ ...platform, whileSleeping }, given, saved);
    const open = new Map<number, { controller: AbortController | undefined; stallMs: number }>();
    const stallOf = (own?: Limits): number =>
      Math.min(...TIMES.map((name) => own?.[name] ?? options.limits?.[name] ?? Infinity)) + GRACE_MS;
    const setPatience = (): void =>
      beat(
        (patienceMs = open.size === 0 ? stallOf() : Math.max(...Array.from(open.values(), ({ stallMs }) => stallMs))),
      );
    const begin = ({ number, hasSignal, limits, live }: RemoteCall): Call => {
      const controller = hasSignal ? new AbortController() : undefined;
      open.set(number, { controller, stallMs: stallOf(limits) });
      setPatience();
      return { limits, live, signal: controller?.signal, context: (action) => peer.tagged(number, action) };
    };
    const finish = ({ number }: RemoteCall): void => {
      open.delete(number);
      setPatience();
    };
    peer.onProgress = () => beat();
    setPatience();
    setInterval(peer.onProgress, BEAT_MS);
    return {
      pending,
      copiesDates: options.convert?.dates === true,
      request(name, args, call) {
        try {
          return session.request(name, args, begin(call));
        } finally {
          finish(call);
        }
      },
      requestAsync: (name, args, call) => session.requestAsync(name, args, begin(call)).finally(() => finish(call)),
      abort: (number) => open.get(number)?.controller?.abort(),
      // Unpacking is one long step, and no sign of a stall.
      addWheel: (bytes) => (beat(Infinity), session.addWheel(bytes).finally(setPatience)),
      save: () => session.save(),
      dispose: () => session.dispose(),
    };
  });
}
