/** The host's side of isolated mode. */
import { captureContext } from "../../host/node/async-context.ts";
import { spawnLinked } from "../../host/node/isolation/process-link.ts";
import type { ResumeOptions } from "../api.ts";
import { disposedError, LimitError } from "../errors.ts";
import { type Message, Peer, ROOT } from "../isolation/peer.ts";
import { GRACE_MS, type RemoteCall, type RemoteSession } from "../isolation/server.ts";
import { DEFINITION, marked } from "../markers.ts";
import { ConsoleLines } from "../options.ts";
import type { Call, Context, Session, Started } from "../requests.ts";
import { Stops } from "../stops.ts";

export async function startIsolatedSession(
  launcher: string,
  options: ResumeOptions,
  saved?: Uint8Array,
): Promise<Started> {
  const peer = new Peer(spawnLinked<Message>(launcher, { memoryMb: options.limits?.memoryMb }), true, {});
  const stops = new Stops();
  const kill = (reason: unknown): void => {
    stops.announce(reason);
    peer.end(reason, disposedError);
  };
  /** Of each call that is open. */
  const contexts = new Map<number, Context | undefined>();
  peer.copiesDates = options.convert?.dates === true;
  peer.answering = (tag, answer) => stops.during(() => (contexts.get(tag) ?? ((action) => action()))(answer));
  for (const grant of Object.values(options.modules ?? {})) if (!marked(grant, DEFINITION)) peer.pinned.add(grant);
  const consoles = [new ConsoleLines("log"), new ConsoleLines("error")];
  const [stdout, stderr] = [options.stdout ?? consoles[0].write, options.stderr ?? consoles[1].write].map(
    (write) => (text: string) => void write(text),
  );
  const remote = (await peer.callAsync(ROOT, [{ ...options, stdout, stderr }, saved]).catch((error: unknown) => {
    kill(error);
    throw error;
  })) as RemoteSession;
  peer.copiesDates = remote.copiesDates;

  let calls = 0;
  /** Gives the call as the other side takes it, and what to do when it is over. */
  const begin = ({ signal, limits, live }: Call, context?: Context): [RemoteCall, (failure: unknown) => void] => {
    signal?.throwIfAborted();
    const number = ++calls;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const stop = (): void => {
      timer = setTimeout(() => kill(signal!.reason), GRACE_MS);
      stops.announce(signal!.reason);
      peer.callAsync(remote.abort, [number]).catch(() => {});
    };
    signal?.addEventListener("abort", stop);
    contexts.set(number, context);
    const finish = (failure: unknown): void => {
      contexts.delete(number);
      clearTimeout(timer);
      signal?.removeEventListener("abort", stop);
      if (failure instanceof LimitError) stops.announce(failure);
      if (contexts.size === 0 || context !== undefined) consoles.forEach((lines) => lines.flush());
      signal?.throwIfAborted();
    };
    return [{ number, hasSignal: signal !== undefined, limits, live }, finish];
  };
  const session: Session = {
    request(name, args, given) {
      const [call, finish] = begin(given);
      let failure: unknown;
      try {
        return remote.request(name, args, call);
      } catch (thrown) {
        throw (failure = thrown);
      } finally {
        finish(failure);
      }
    },
    async requestAsync(name, args, given) {
      const [call, finish] = begin(given, captureContext());
      let failure: unknown;
      try {
        return await peer.callAsync(remote.requestAsync, [name, args, call]);
      } catch (thrown) {
        throw (failure = thrown);
      } finally {
        finish(failure);
      }
    },
    addWheel: (bytes) => peer.callAsync(remote.addWheel, [bytes]) as Promise<void>,
    save: () => remote.save(),
    dispose() {
      try {
        // A busy interpreter might never answer.
        if (contexts.size === 0 && options.mounts !== undefined) remote.dispose();
      } catch {
        // It has ended already.
      }
      kill(disposedError());
    },
  };
  return { session, pending: remote.pending };
}
