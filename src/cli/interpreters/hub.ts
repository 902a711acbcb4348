/**
 * `concurrent.interpreters`. Each interpreter but the main one is a worker thread. They all talk to one more thread,
 * the hub, which runs no Python and so always answers. It knows who is running, passes tasks on, and holds the queues.
 */
import { SHARE_ENV, Worker, type WorkerOptions } from "node:worker_threads";
import { type LinkEnd, linkEnds, openLink } from "../../host/node/isolation/port-link.ts";
import type { JitMode } from "../../jit/modes.ts";
import type { InterpreterOptions } from "../../vm/interpreter.ts";
import { Queues, Refusal } from "./queues.ts";

export type Settings = Omit<InterpreterOptions, "host" | "nativeModules" | "jit"> & { jit: JitMode };
/** What a thread starts from. The hub's `id` is null. */
export type Role = { id: number | null; end: LinkEnd; settings: Settings };
export type Request = [serial: number, operation: string, args: unknown[]];
/** `error` names a Python exception, whose message `value` then is. */
export type Reply = [serial: number, error: string | null, value: unknown];

export const MAIN = 0;

type Answer = (error: string | null, value: unknown) => void;

interface Member {
  references: number;
  /** The call that it is working on, until it takes the task and after. */
  call: { task: unknown; answer: Answer } | null;
  /** It is waiting for a task. None tells it to end. */
  idle: Answer | null;
  /** Who waits for it to end. */
  closer: Answer | null;
}

export function startThread(role: Role): Worker {
  const options: WorkerOptions = {
    workerData: role,
    transferList: [role.end.port],
    env: SHARE_ENV,
    trackUnmanagedFds: false,
  };
  return new Worker(`${role.settings.prefix}/interpreters.cjs`, options);
}

export class Hub {
  private readonly members = new Map<number, Member>();
  private readonly queues = new Queues();
  private lastId = MAIN;

  constructor(private readonly role: Role) {
    this.connect(MAIN, role.end);
  }

  private connect(id: number, end: LinkEnd): void {
    const link = openLink<Request | Reply>(end);
    link.listen((message) => {
      const [serial, operation, args] = message as Request;
      const answer: Answer = (error, value) => link.send([serial, error, value]);
      try {
        const value = this.perform(id, operation, args, answer);
        if (value !== undefined) answer(null, value);
      } catch (error) {
        if (error instanceof Refusal) answer(error.type, error.message);
        else answer("InterpreterError", (error as Error).message);
      }
    });
  }

  /** Gives undefined if the answer comes later. */
  private perform(sender: number, operation: string, args: unknown[], answer: Answer): unknown {
    if (operation.startsWith("queue.")) return this.queues.perform(sender, operation.slice("queue.".length), args);
    const [id, argument] = args as [number, unknown];
    switch (operation) {
      case "create":
        return this.create();
      case "list":
        return [MAIN, ...this.members.keys()];
      case "is_running":
        return id === MAIN || this.member(id).call !== null;
      case "refer":
        return id === MAIN ? 1 : (this.member(id).references += argument as number);
      case "call":
        this.available(id, "interpreter already running").call = { task: argument, answer };
        return this.dispatch(this.member(id));
      case "destroy":
        this.available(id, "interpreter running").closer = answer;
        return this.dispatch(this.member(id));
      case "next": {
        const member = this.member(sender);
        // What it sends is the outcome of its last task, if it has had one.
        if (args.length > 0) {
          member.call!.answer(null, args[0]);
          member.call = null;
        }
        member.idle = answer;
        return this.dispatch(member);
      }
      default:
        throw new Refusal("InterpreterError", `unknown operation ${operation}`);
    }
  }

  private create(): number {
    const id = ++this.lastId;
    const [near, end] = linkEnds();
    const member: Member = { references: 0, call: null, idle: null, closer: null };
    let problem = "its thread ended";
    startThread({ id, end, settings: this.role.settings })
      .on("error", (error) => (problem = error.message))
      .on("exit", () => {
        this.members.delete(id);
        this.queues.unbindItemsOf(id);
        member.call?.answer("InterpreterError", `interpreter ${id} was lost: ${problem}`);
        member.closer?.(null, null);
      });
    this.members.set(id, member);
    this.connect(id, near);
    return id;
  }

  private dispatch(member: Member): void {
    const { idle, call, closer } = member;
    if (idle === null || (call === null && closer === null)) return;
    member.idle = null;
    idle(null, call?.task ?? null);
  }

  private member(id: number): Member {
    const member = this.members.get(id);
    if (member === undefined) throw new Refusal("InterpreterNotFoundError", `unrecognized interpreter ID ${id}`);
    return member;
  }

  private available(id: number, problem: string): Member {
    const member = id === MAIN ? undefined : this.member(id);
    if (member === undefined || member.call !== null || member.closer !== null)
      throw new Refusal("InterpreterError", problem);
    return member;
  }
}
