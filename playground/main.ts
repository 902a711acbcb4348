/** The playground's page. */
import { markBytecode, showBytecode } from "./bytecode.ts";
import { DebuggerPane } from "./debugger.ts";
import { withDependency } from "./dependencies.ts";
import { Editor } from "./editor.ts";
import { byId } from "./elements.ts";
import { EXAMPLES } from "./examples.ts";
import { Files } from "./files.ts";
import { fragmentFor, sourceIn } from "./link.ts";
import { FILENAME, type Problem, type Report, type Step } from "./messages.ts";
import { Pictures } from "./pictures.ts";
import { Prompt } from "./prompt.ts";
import { PythonWorker } from "./python-worker.ts";
import { SavedPrograms } from "./saved-programs.ts";
import { Terminal } from "./terminal.ts";

const TYPING_PAUSE_MS = 400;
const FROM_LINK = "This program came from a link. It runs when you press Run.";

function describeFailure({ line, status }: Problem): string {
  if (status !== undefined) return `Failed with exit status ${status}`;
  return line === null ? "Failed" : `Failed at line ${line}`;
}

class Playground {
  private readonly stopButton = byId<HTMLButtonElement>("stop");
  private readonly jit = byId<HTMLInputElement>("jit");
  private readonly bytecode = byId("bytecode");
  private readonly programList = byId<HTMLSelectElement>("programs");
  private readonly terminal = new Terminal(byId("output"), byId("dropped"), () => this.interrupt());
  private readonly saved = new SavedPrograms();
  private readonly editor: Editor;
  private readonly worker = new PythonWorker((report) => this.receive(report));
  private readonly pictures = new Pictures();
  private readonly debugger = new DebuggerPane((step) => this.step(step));
  private readonly prompt = new Prompt({
    enter: (sign, line) => this.enter(sign, line),
    complete: (word) => this.running || this.worker.send({ kind: "complete", word, turtle: this.canvasIfNone() }),
  });
  private readonly files = new Files({
    show: (text) => (this.editor.showFile(text), this.listPrograms()),
    mainSource: () => this.editor.source,
    complain: (problem) => this.say(problem, true),
  });
  private running: { source: string; jit: boolean } | null = null;
  /** The source whose run failed. Its error stays marked until it is edited. */
  private failedSource: string | null = null;
  private typing: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    const source = this.linkedSource() ?? this.saved.reopen() ?? Object.values(EXAMPLES)[0];
    this.editor = new Editor(byId("editor"), source, {
      edited: () => this.edited(),
      moved: () => markBytecode(this.bytecode, this.editor.line),
    });
    this.worker.send({ kind: "disassemble", source: this.editor.source });
    this.listPrograms();
    this.listen();
  }

  private listen(): void {
    byId("run").addEventListener("click", () => this.run());
    byId("debug").addEventListener("click", () => this.run(this.editor.breakpoints));
    byId("add-package").addEventListener("click", () => this.addPackage());
    this.stopButton.addEventListener("click", () => this.stop());
    byId("share").addEventListener("click", () => void this.share());
    const examples = byId<HTMLSelectElement>("examples");
    examples.append(...Object.keys(EXAMPLES).map((name) => new Option(name)));
    examples.addEventListener("change", () => {
      this.forgetLink();
      this.open(null, EXAMPLES[examples.value]);
      examples.value = "";
    });
    this.programList.addEventListener("change", () => (this.forgetLink(), this.open(this.programList.value)));
    byId("delete").addEventListener("click", () => this.deleteProgram());
    addEventListener("storage", () => this.listPrograms());
    addEventListener("hashchange", () => this.openLink());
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
      if (source !== null) this.say(FROM_LINK);
      return source;
    } catch {
      this.say("This link is damaged: it may have been cut short.", true);
      return null;
    }
  }

  /** Shows the saved program `key`, or else `source`, which is saved only if it is edited. */
  private open(key: string | null, source = ""): void {
    this.stop();
    this.worker.ignoreStopped();
    this.terminal.clear();
    this.say("");
    this.pictures.clear();
    this.files.open(FILENAME);
    this.editor.open(this.saved.open(key) ?? source);
    this.listPrograms();
    this.worker.send({ kind: "disassemble", source: this.editor.source });
  }

  private openLink(): void {
    const source = this.linkedSource();
    if (source === null) return;
    this.open(null, source);
    this.say(FROM_LINK);
  }

  private listPrograms(): void {
    const programs = this.saved.list().map(([key, title]) => new Option(title, key));
    this.programList.replaceChildren(Object.assign(new Option("My programs", ""), { hidden: true }), ...programs);
    this.programList.disabled = programs.length === 0;
    byId<HTMLButtonElement>("delete").disabled = this.saved.key === null && this.files.current === FILENAME;
  }

  private deleteProgram(): void {
    if (this.files.current !== FILENAME) return void this.files.remove();
    if (!confirm("Delete this program from the browser?")) return;
    this.saved.removeOpen();
    this.open(this.saved.list()[0]?.[0] ?? null, Object.values(EXAMPLES)[0]);
  }

  private forgetLink(): void {
    if (location.hash !== "") history.replaceState(null, "", location.pathname + location.search);
  }

  private addPackage(): void {
    const requirement = prompt("The name of a package on PyPI that is written in Python alone:")?.trim();
    if (!requirement) return;
    this.files.open(FILENAME);
    this.editor.replace(withDependency(this.editor.source, requirement));
  }

  private edited(): void {
    if (this.files.current !== FILENAME) return void this.files.save(this.editor.shownText);
    if (!this.saved.save(this.editor.source))
      this.say("This browser cannot keep your work. Copy a link to keep it.", true);
    this.listPrograms();
    // A reload must show what was typed, not what the link held.
    this.forgetLink();
    clearTimeout(this.typing);
    this.typing = setTimeout(
      () => this.worker.send({ kind: "disassemble", source: this.editor.source }),
      TYPING_PAUSE_MS,
    );
  }

  private run(breakpoints?: number[]): void {
    this.stop();
    this.running = { source: this.editor.source, jit: this.jit.checked };
    this.stopButton.disabled = false;
    this.terminal.clear();
    this.editor.mark(null);
    this.say("Running…");
    this.worker.send({ kind: "run", ...this.running, breakpoints, turtle: this.pictures.prepare() });
    this.prompt.needsMore = false;
  }

  private canvasIfNone(): MessagePort | undefined {
    return this.worker.hasProgram ? undefined : this.pictures.prepare();
  }

  private enter(sign: string, line: string): boolean {
    if (this.running !== null) return false;
    this.running = { source: line, jit: true };
    this.stopButton.disabled = false;
    this.terminal.write("stdin", `${sign} ${line}\n`);
    this.worker.send({ kind: "enter", line, turtle: this.canvasIfNone() });
    return true;
  }

  private step(step: Step): void {
    this.say("Running…");
    this.editor.showPause(null);
    this.worker.send({ kind: "answer", answer: [step, this.editor.breakpoints] });
  }

  private stop(): void {
    if (this.running === null) return;
    this.worker.stop();
    this.worker.send({ kind: "disassemble", source: this.editor.source });
    this.finish("Stopped.");
  }

  private interrupt(): void {
    if (this.running !== null) this.terminal.write("stdin", "^C\n");
    this.stop();
  }

  private finish(status: string, hasFailed = false): void {
    if (document.activeElement === this.stopButton) byId("run").focus();
    this.running = null;
    this.stopButton.disabled = true;
    this.terminal.input.reset();
    this.debugger.hide();
    this.editor.showPause(null);
    this.files.refresh().catch(() => {});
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
    if (report.kind === "output") {
      for (const [stream, text] of report.pieces) terminal.write(stream, text);
      if (report.hasDropped) terminal.noteDropped();
    } else if (report.kind === "image") this.pictures.showImage(report.type, report.data);
    else if (report.kind === "table") this.pictures.showTable(report.heads, report.rows);
    else if (report.kind === "paused") {
      const [[, line]] = report.stack;
      this.files.open(FILENAME);
      this.debugger.show(report.stack);
      editor.showPause(line);
      this.say(`Paused at line ${line}`);
    } else if (report.kind === "entered") {
      this.finish("");
      this.prompt.needsMore = report.needsMore;
      this.prompt.focus();
    } else if (report.kind === "completions") {
      this.prompt.complete(report.word, report.choices);
      if (report.choices.length > 1) terminal.write("stdout", `${report.choices.join("  ")}\n`);
    } else if (report.kind === "unloaded") {
      this.finish("Python could not be loaded. Press Run to try again.", true);
    } else if (report.kind === "question") {
      this.say("Waiting for input…");
      terminal.ask(
        (text) => (this.say("Running…"), this.worker.send({ kind: "answer", answer: text })),
        report.isSecret,
      );
    } else if (report.kind === "finished") {
      const { problem, milliseconds } = report;
      const { source, jit } = this.running!;
      this.failedSource = problem && source;
      if (source === editor.source) editor.mark(problem, true);
      const time = `${Math.round(milliseconds).toLocaleString("en")} ms, JIT ${jit ? "on" : "off"}`;
      if (problem === null) this.finish(`Finished in ${time}`);
      else this.finish(describeFailure(problem), true);
    } else if (report.source === editor.source) {
      if (report.source !== this.failedSource) editor.mark(report.problem);
      this.bytecode.classList.toggle("stale", report.listings === null);
      if (report.listings !== null) showBytecode(this.bytecode, report.listings);
      markBytecode(this.bytecode, editor.line);
    }
  }

  private say(text: string, hasFailed = false): void {
    Object.assign(byId("status"), { textContent: text, className: hasFailed ? "failed" : "" });
  }
}

export const playground = new Playground();
