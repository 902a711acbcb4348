/** The REPL that needs no terminal: it reads lines until they make a statement, and runs that. */
import { CodeFlag } from "../bytecode/code-unit.ts";
import { flushStandardStreams } from "../modules/io/standard-streams.ts";
import { isClosed, send } from "../modules/io/stream.ts";
import type { PyDict } from "../objects/dict/dict.ts";
import {
  incompleteInputErrorType,
  isError,
  keyboardInterruptType,
  syntaxErrorType,
  systemExitType,
  toPythonError,
} from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { fromJs } from "../objects/model/text.ts";
import { call, importFrom } from "../objects/protocol/call.ts";
import { str } from "../objects/protocol/display.ts";
import type { Task } from "../objects/protocol/suspension.ts";
import { CompileFlag, CompileJob } from "../vm/compile.ts";
import { evaluate } from "../vm/evaluate.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import { writeToStderr } from "../vm/reporting.ts";
import { showUncaught } from "./uncaught.ts";

const PROMPTS = { ps1: ">>> ", ps2: "... " };
/** So many failures to read in a row mean that input has gone for good, as when a terminal hangs up. */
const MOST_READ_FAILURES = 16;

function promptText(name: keyof typeof PROMPTS): string {
  try {
    return str(currentInterpreter().sys.get(name) ?? "");
  } catch (thrown) {
    toPythonError(thrown);
    return "";
  }
}

export class BasicPrompt {
  private input: Value = currentInterpreter().sys.get("__stdin__") ?? null;
  /** What `from __future__` has turned on so far. */
  private futureFlags = 0;
  private statementCount = 0;
  private readFailures = 0;

  constructor(private readonly globals: PyDict) {}

  /** Ends at the end of input, or by raising SystemExit. */
  *run(): Task<void> {
    const { sys } = currentInterpreter();
    for (const [name, text] of Object.entries(PROMPTS)) if (!sys.has(name)) sys.set(name, text);
    while (this.readFailures < MOST_READ_FAILURES) {
      try {
        const source = yield* this.readStatement();
        if (source === undefined) return;
        if (!/^\s*(#.*\s*)?$/.test(source)) yield* this.execute(source);
      } catch (thrown) {
        if (isError(thrown, systemExitType)) throw thrown;
        yield* showUncaught(toPythonError(thrown));
      }
      flushStandardStreams({ isQuiet: true });
    }
  }

  /** Empty at the end of input. */
  private *readLine(prompt: keyof typeof PROMPTS): Task<string> {
    // `exit()` closes `sys.stdin`, and under `-i` the prompt comes all the same.
    if (this.input === null || isClosed(this.input))
      this.input = call(importFrom("_io", "open"), [0, false], ["closefd"]);
    try {
      writeToStderr(promptText(prompt));
      const line = str(yield send(this.input, "readline"));
      this.readFailures = 0;
      if (line === "") writeToStderr("\n");
      return line;
    } catch (thrown) {
      if (isError(thrown, keyboardInterruptType)) writeToStderr("\n");
      else this.readFailures++;
      throw thrown;
    }
  }

  private *readStatement(): Task<string | undefined> {
    let source = yield* this.readLine("ps1");
    if (source === "") return undefined;
    if (/^\s*(#|$)/.test(source)) return source;
    while (this.needsMore(source.replace(/\n$/, ""))) {
      const line = yield* this.readLine("ps2");
      if (line === "") break;
      source += line;
    }
    return source;
  }

  /** Whether it is no statement as it stands, but is or begins one once its line has ended. */
  private needsMore(source: string): boolean {
    const failure = (text: string): unknown => {
      const job = new CompileJob(
        "<stdin>",
        this.futureFlags | CompileFlag.AllowIncompleteInput | CompileFlag.DontImplyDedent,
      );
      job.isSilent = true;
      try {
        return void job.parse(text, "single");
      } catch (thrown) {
        if (!isError(thrown, syntaxErrorType)) throw thrown;
        return thrown;
      }
    };
    if (failure(source) === undefined) return false;
    const later = failure(`${source}\n`);
    return later === undefined || isError(later, incompleteInputErrorType);
  }

  private *execute(source: string): Task<void> {
    const tree = new CompileJob("<stdin>", this.futureFlags).parse(source, "single");
    // Each statement is a file of its own, so that a traceback can show its lines.
    const code = new CompileJob(`<stdin-${this.statementCount++}>`, this.futureFlags).compile(tree);
    this.futureFlags |= code.flags & CodeFlag.FutureMask;
    call(importFrom("linecache", "_register_code"), [code, fromJs(source), "<stdin>"]);
    yield () => evaluate(code, this.globals);
  }
}
