/** In the worker: one run of the program, in an interpreter of its own, which stays for the prompt afterwards. */
import type * as Taipan from "../src/embed/index.ts";
import { type PersistentFolder, persistentFolder } from "../src/embed/page/folder.ts";
import { turtleModules } from "../src/embed/page/turtle.ts";
import { dependenciesOf } from "./dependencies.ts";
import { FILENAME, FOLDER, type PausedFrame, type Problem, type Run } from "./messages.ts";
import debuggerSource from "./python/_debugger.py";
import session from "./python/_session.py";
import getpass from "./python/getpass.py";
import playground from "./python/playground.py";
import { ask, createPython, problemOf, report } from "./worker-line.ts";

const SUPPORT = {
  "_debugger.py": debuggerSource,
  "_session.py": session,
  "getpass.py": getpass,
  "playground.py": playground,
};

/** The wheels that each list of requirements led to, so that the next run downloads nothing. */
const downloads = new Map<string, Uint8Array[]>();

export class Program {
  python!: Taipan.Python;
  private folder: PersistentFolder | undefined;
  private files: Record<string, Uint8Array> = {};
  private isSecret = false;
  private waitedMs = 0;

  async start({ source, jit, turtle }: Pick<Run, "source" | "jit" | "turtle">): Promise<this> {
    this.folder = await persistentFolder(FOLDER).catch(() => undefined);
    this.files = { ...(await this.folder?.readAll()), [FILENAME]: new TextEncoder().encode(source) };
    const support = Object.entries(SUPPORT).map(([name, text]) => [`/playground/${name}`, text]);
    const page = {
      hide_next_line: () => void (this.isSecret = true),
      show_image: (type: string, data: Uint8Array) => report({ kind: "image", type, data }),
      show_table: (heads: string[], rows: string[][]) => report({ kind: "table", heads, rows }),
      pause: (stack: PausedFrame[]) => this.waitFor(ask({ kind: "paused", stack })),
    };
    this.python = await createPython({
      jit,
      stdin: () => {
        const { isSecret } = this;
        this.isSecret = false;
        return this.waitFor(ask({ kind: "question", isSecret })) as Promise<string | null>;
      },
      stdout: (text) => report(["stdout", text]),
      stderr: (text) => report(["stderr", text]),
      env: { USER: "learner" },
      files: { ...this.files, ...Object.fromEntries(support) },
      modules: { _playground: page, ...turtleModules(turtle) },
    });
    const preparation =
      "sys.argv[:] = [path]; sys.path.insert(0, '/playground'); sys.modules['__main__'].__file__ = path";
    await this.python.runAsync(`exec("import sys; ${preparation}", {"path": "/app/${FILENAME}"})`);
    return this;
  }

  /** The time taken is the program's, not the learner's. */
  private async waitFor(answer: Promise<unknown>): Promise<unknown> {
    const asked = performance.now();
    return answer.finally(() => (this.waitedMs += performance.now() - asked));
  }

  async run({ source, breakpoints }: Run): Promise<void> {
    let problem = await this.attempt(() => this.install(source));
    const started = performance.now();
    if (problem === null) {
      if (breakpoints)
        await this.python.runAsync(`__import__("_debugger").start("${FILENAME}", [${breakpoints.map(Number)}])`);
      // A line at the margin keeps `runAsync` from taking away an indentation that all the others share.
      problem = await this.attempt(() =>
        this.python.runAsync(/^\s*[ \t]\S/.test(source) ? `${source}\n#` : source, { filename: FILENAME, live: true }),
      );
    }
    const milliseconds = performance.now() - started - this.waitedMs;
    problem = (await this.attempt(() => this.support("shut_down"))) ?? problem;
    await this.attempt(() => this.keepFiles());
    report({ kind: "finished", milliseconds, problem });
  }

  async enter(line: string): Promise<void> {
    let needsMore = false;
    await this.attempt(async () => (needsMore = await this.support("enter", line)));
    await this.attempt(() => this.keepFiles());
    report({ kind: "entered", needsMore });
  }

  /** Calls a function of python/_session.py. */
  async support(name: string, ...args: string[]): Promise<Taipan.PythonValue> {
    return this.python.callAsync(await this.python.runAsync(`__import__("_session").${name}`), args);
  }

  private async install(source: string): Promise<void> {
    const { packages, index } = dependenciesOf(source);
    const uploaded = Object.entries(this.files).flatMap(([name, content]) => (name.endsWith(".whl") ? [content] : []));
    if (packages.length + uploaded.length === 0) return;
    const key = JSON.stringify([packages, index, uploaded.map(({ length }) => length)]);
    if (!downloads.has(key) && packages.length > 0) report(["stderr", `Installing ${packages.join(", ")}…\n`]);
    const installed = await this.python.install(downloads.get(key) ?? [...uploaded, ...packages], { index });
    downloads.set(
      key,
      installed.map(({ wheel }) => wheel),
    );
  }

  private async keepFiles(): Promise<void> {
    const { files } = this.python;
    // The editor has the program, whatever that has done to its own file.
    files.write(FILENAME, this.files[FILENAME]);
    for (const path of (await this.folder?.keepChanges(files, this.files)) ?? []) this.files[path] = files.read(path);
  }

  /** Reports an exception as `python` would. */
  private async attempt(step: () => Promise<unknown>): Promise<Problem | null> {
    try {
      await step();
      return null;
    } catch (thrown) {
      const error = thrown as Taipan.PythonError;
      if (error.type === "SystemExit") return this.describeExit(error);
      report(["stderr", error.traceback ?? `${error.message}\n`]);
      return problemOf(error);
    }
  }

  private describeExit({ exception, message }: Taipan.PythonError): Problem | null {
    const code: unknown = this.python.live(exception).code;
    if (code === null || code === 0 || code === false) return null;
    const isStatus = typeof code === "number" || code === true;
    if (!isStatus) report(["stderr", `${message}\n`]);
    return { line: null, summary: message, status: isStatus ? Number(code) : 1 };
  }
}
