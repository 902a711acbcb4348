/** The playground's page. */
import { markBytecode, showBytecode } from "./bytecode.ts";
import { Editor } from "./editor.ts";
import { EXAMPLES } from "./examples.ts";
import { fragmentFor, sourceIn } from "./link.ts";
import type { Report, Request } from "./messages.ts";
import { Terminal } from "./terminal.ts";

const DRAFT = "taipan-playground-draft";
const TYPING_PAUSE_MS = 400;

const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;

/** Storage may be full or forbidden, and the playground works without it. */
function withStorage<T>(use: (storage: Storage) => T): T | null {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

class Playground {
  private readonly stopButton = byId<HTMLButtonElement>("stop");
  private readonly jit = byId<HTMLInputElement>("jit");
  private readonly bytecode = byId("bytecode");
  private readonly terminal = new Terminal(byId("output"), byId("answer"), (text) => {
    this.say("Running…");
    this.send({ kind: "answer", text });
  });
  private readonly editor: Editor;
  private worker = this.startWorker();
  private running: { source: string; jit: boolean } | null = null;
  /** The source whose run failed. Its error stays marked until it is edited. */
  private failedSource: string | null = null;
  private typing: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    const source =
      this.linkedSource() ?? withStorage((storage) => storage.getItem(DRAFT)) ?? Object.values(EXAMPLES)[0];
    this.editor = new Editor(byId("editor"), source, {
      edited: () => this.edited(),
      moved: () => markBytecode(this.bytecode, this.editor.line),
    });
    this.send({ kind: "disassemble", source: this.editor.source });
    this.listen();
  }

  private listen(): void {
    byId("run").addEventListener("click", () => this.run());
    this.stopButton.addEventListener("click", () => this.stop());
    byId("share").addEventListener("click", () => void this.share());
    const examples = byId<HTMLSelectElement>("examples");
    examples.append(...Object.keys(EXAMPLES).map((name) => new Option(name)));
    examples.addEventListener("change", () => this.open(EXAMPLES[examples.value]));
    addEventListener("hashchange", () => this.open(this.linkedSource()));
    addEventListener("keydown", (event) => {
      if (!(event.ctrlKey || event.metaKey) || (event.key !== "Enter" && event.key !== ".")) return;
      event.preventDefault();
      if (event.key === "Enter") this.run();
      else this.stop();
    });
  }

  private linkedSource(): string | null {
    try {
      const source = sourceIn(location.hash);
      if (source !== null) this.say("This program came from a link. It runs when you press Run.");
      return source;
    } catch {
      this.say("This link is damaged: it may have been cut short.", true);
      return null;
    }
  }

  private open(source: string | null): void {
    if (source === null) return;
    this.stop();
    this.terminal.clear();
    this.editor.source = source;
  }

  private edited(): void {
    withStorage((storage) => storage.setItem(DRAFT, this.editor.source));
    // A reload must show what was typed, not what the link held.
    if (location.hash !== "") history.replaceState(null, "", location.pathname + location.search);
    clearTimeout(this.typing);
    this.typing = setTimeout(() => this.send({ kind: "disassemble", source: this.editor.source }), TYPING_PAUSE_MS);
  }

  private run(): void {
    this.stop();
    this.running = { source: this.editor.source, jit: this.jit.checked };
    this.stopButton.disabled = false;
    this.terminal.clear();
    this.editor.mark(null);
    this.say("Running…");
    this.send({ kind: "run", ...this.running });
  }

  private stop(): void {
    if (this.running === null) return;
    this.worker.terminate();
    this.worker = this.startWorker();
    this.send({ kind: "disassemble", source: this.editor.source });
    this.finish("Stopped.");
  }

  private finish(status: string, hasFailed = false): void {
    if (document.activeElement === this.stopButton) byId("run").focus();
    this.running = null;
    this.stopButton.disabled = true;
    this.terminal.stopAsking();
    this.say(status, hasFailed);
  }

  private async share(): Promise<void> {
    history.replaceState(null, "", fragmentFor(this.editor.source));
    try {
      await navigator.clipboard.writeText(location.href);
      this.say("The link has been copied.");
    } catch {
      this.say("The link is in the address bar.");
    }
  }

  private receive(report: Report): void {
    const { editor, terminal } = this;
    if (report.kind === "output") for (const [stream, text] of report.pieces) terminal.write(stream, text);
    else if (report.kind === "question") {
      this.say("Waiting for input…");
      terminal.ask();
    } else if (report.kind === "finished") {
      const { problem, milliseconds } = report;
      const { source, jit } = this.running!;
      this.failedSource = problem && source;
      if (source === editor.source) editor.mark(problem, true);
      const time = `${Math.round(milliseconds).toLocaleString("en")} ms, JIT ${jit ? "on" : "off"}`;
      if (problem === null) this.finish(`Finished in ${time}`);
      else this.finish(problem.line === null ? "Failed" : `Failed at line ${problem.line}`, true);
    } else if (report.source === editor.source) {
      if (report.source !== this.failedSource) editor.mark(report.problem);
      this.bytecode.classList.toggle("stale", report.listings === null);
      if (report.listings !== null) showBytecode(this.bytecode, report.listings);
      markBytecode(this.bytecode, editor.line);
    }
  }

  private startWorker(): Worker {
    const worker = new Worker("worker.js", { type: "module" });
    worker.addEventListener(
      "message",
      ({ data }: MessageEvent<Report>) => worker === this.worker && this.receive(data),
    );
    worker.addEventListener("error", () =>
      this.finish("Python could not be loaded. Reload the page to try again.", true),
    );
    return worker;
  }

  private send(request: Request): void {
    this.worker.postMessage(request);
  }

  private say(text: string, hasFailed = false): void {
    Object.assign(byId("status"), { textContent: text, className: hasFailed ? "failed" : "" });
  }
}

export const playground = new Playground();
