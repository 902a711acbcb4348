/** `_interphub`: an interpreter's line to the hub. `lib/_interpreters.py` and `lib/_interpqueues.py` are built on it. */
import { toJavaScript } from "../../embed/to-js.ts";
import { toPython } from "../../embed/to-python.ts";
import type { Link } from "../../host/link.ts";
import { type LinkEnd, linkEnds, openLink } from "../../host/node/isolation/port-link.ts";
import type { Value } from "../../objects/model/object.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { currentInterpreter } from "../../vm/interpreter.ts";
import { waitUntil } from "../../vm/threads/blocking.ts";
import { currentScheduler } from "../../vm/threads/scheduler.ts";
import { MAIN, type Reply, type Request, startThread } from "./hub.ts";

/** The scheduler cannot wait on a link, so a wait takes turns between the two. */
const QUICK_REPLY_MS = 1;
const LONGEST_TURN_MS = 20;
const LONGEST_SHARED_TURN_MS = 4;

function startHub(): LinkEnd {
  const {
    host: _host,
    nativeModules: _modules,
    extensions: _extensions,
    jit,
    ...settings
  } = currentInterpreter().options;
  const [near, end] = linkEnds();
  startThread({ id: null, end, settings: { ...settings, jit: jit === null ? "off" : "on" } }).unref();
  return near;
}

/** The main interpreter has no `end` until it first needs the hub. */
export function fillHubModule(m: ModuleBuilder, id: number, end?: LinkEnd): void {
  let link: Link<Request | Reply> | undefined;
  let serial = 0;
  const replies = new Map<number, Reply>();
  const collect = (timeoutMs: number): void => {
    for (let reply; (reply = link!.receive(timeoutMs) as Reply | undefined); timeoutMs = 0)
      replies.set(reply[0], reply);
  };
  const awaitReply = (wanted: number): Resumable => {
    const scheduler = currentScheduler();
    for (let turnMs = 0; ;) {
      scheduler.signals.collect();
      scheduler.sharing?.giveWay();
      const isAlone = scheduler.threads.length === 1;
      if (!replies.has(wanted)) collect(isAlone ? LONGEST_TURN_MS : turnMs === 0 ? QUICK_REPLY_MS : 0);
      const reply = replies.get(wanted);
      if (replies.delete(wanted)) return toPython(reply!.slice(1));
      turnMs = Math.min(LONGEST_SHARED_TURN_MS, turnMs + 0.25);
      wait(waitUntil(() => replies.has(wanted), isAlone ? 0 : turnMs));
    }
  };
  m.value("ID", id);
  m.function("request(operation: text, /, *args)", (operation: string, args: Value[]) => {
    link ??= openLink(end ?? startHub());
    link.send([++serial, operation, args.map(toJavaScript)]);
    return awaitReply(serial);
  });
}

export default function fill(m: ModuleBuilder): void {
  fillHubModule(m, MAIN);
}
