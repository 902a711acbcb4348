/** The page's side of the worker that runs Python. It starts one whenever there is none: at first, after Stop, or after a failure. */
import type { Relayed, Report, Request } from "./messages.ts";

export class PythonWorker {
  /** Whether the worker has an interpreter for the prompt. */
  hasProgram = false;
  private worker: Worker | null = null;
  private relay: Worker | null = null;
  private serial = 0;
  /** Output from this worker, or a later one, is still wanted. */
  private oldestHeard = 0;

  constructor(private readonly receive: (report: Report) => void) {}

  send(request: Request): void {
    this.worker ??= this.start();
    if (request.kind === "run") this.ignoreStopped();
    const turtle = "turtle" in request ? request.turtle : undefined;
    this.hasProgram ||= turtle !== undefined;
    this.worker.postMessage(request, turtle ? [turtle] : []);
  }

  /** What the program had written still arrives. */
  stop(): void {
    this.worker?.terminate();
    this.worker = null;
    this.hasProgram = false;
    this.serial++;
  }

  ignoreStopped(): void {
    this.oldestHeard = this.serial;
  }

  private start(): Worker {
    const { port1, port2 } = new MessageChannel();
    this.relay ??= this.startRelay();
    this.relay.postMessage(this.serial, [port1]);
    const worker = new Worker("worker.js", { type: "module" });
    worker.addEventListener("error", () => worker === this.worker && this.fail());
    worker.postMessage({ kind: "connect" } satisfies Request, [port2]);
    return worker;
  }

  private startRelay(): Worker {
    const relay = new Worker("relay.js", { type: "module" });
    relay.addEventListener("error", () => ((this.relay = null), this.fail()));
    relay.addEventListener("message", ({ data: { worker, report } }: MessageEvent<Relayed>) => {
      if (report.kind === "output" ? worker < this.oldestHeard : worker !== this.serial) return;
      if (report.kind === "unloaded") this.fail();
      else this.receive(report);
    });
    return relay;
  }

  private fail(): void {
    this.stop();
    this.receive({ kind: "unloaded" });
  }
}
