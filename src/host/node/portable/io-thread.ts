// The portable host's pipes, sockets and children live on a second thread, whose event loop is always turning. Calls to
// it are synchronous and quick, like system calls that do not block, so the interpreter needs no event loop for I/O.

import type { MessagePort } from "node:worker_threads";
import { HostError } from "../../host.ts";
import { builtinModule } from "../builtin-modules.ts";
import type { Answer, Call, ThreadData } from "./io/launcher.ts";
import type { Service } from "./io/service.ts";

/** The methods of an object on the I/O thread, which wait for their promises. */
export type Remote<T> = {
  [Name in keyof T]: T[Name] extends (...args: infer Args) => infer Result ? (...args: Args) => Awaited<Result> : never;
};

/** The most bytes that cross in one call. */
export const LARGEST_MESSAGE = 1 << 18;
const EXIT_PATIENCE_MS = 5000;

export class IoThread {
  readonly service = this.object<Service>(0);
  private readonly answered = new Int32Array(new SharedArrayBuffer(4));
  private line: { port: MessagePort; receive(): Answer } | undefined;

  get hasStarted(): boolean {
    return this.line !== undefined;
  }

  object<T>(id: number): Remote<T> {
    return new Proxy({} as Remote<T>, {
      get:
        (_, method: string) =>
        (...args: unknown[]) =>
          this.call([id, method, args]),
    });
  }

  private call(call: Call): unknown {
    const { port, receive } = (this.line ??= this.start());
    Atomics.store(this.answered, 0, 0);
    port.postMessage(call);
    while (Atomics.load(this.answered, 0) === 0) Atomics.wait(this.answered, 0, 0);
    const answer = receive();
    if ("errno" in answer) throw new HostError(answer.errno, answer.message);
    return answer.value;
  }

  private start(): NonNullable<IoThread["line"]> {
    const { MessageChannel, receiveMessageOnPort, Worker } = builtinModule("node:worker_threads");
    const { port1: port, port2 } = new MessageChannel();
    const workerData: ThreadData = { port: port2, answered: this.answered };
    // In a chunk, this is a path.
    const script = builtinModule("node:path").join(import.meta.url, "../../io-thread.cjs");
    new Worker(script, { workerData, transferList: [port2], execArgv: [], stdout: true, stderr: true }).unref();
    process.on("exit", () => this.service.finish(EXIT_PATIENCE_MS));
    return { port, receive: () => receiveMessageOnPort(port)!.message as Answer };
  }
}
