/** The REPL that needs no terminal: it reads lines until they make a statement, and runs that. */
import { CodeFlag } from "../bytecode/code-unit.ts";
import { flushStandardStreams } from "../modules/io/standard-streams.ts";
import { isClosed } from "../modules/io/stream.ts";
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
import { call, callMethod, importFrom } from "../objects/protocol/call.ts";
import { str } from "../objects/protocol/display.ts";
import { type Anything, type Resumable, wait } from "../objects/protocol/suspension.ts";
import { CompileFlag, CompileJob } from "../vm/compile.ts";
import { evaluate } from "../vm/evaluate.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import { writeToStderr } from "../vm/reporting.ts";
import { showUncaught } from "./uncaught.ts";

const PROMPTS = { ps1: ">>> ", ps2: "... " };
/** So many failures to read in a row mean that input has gone for good, as when a terminal hangs up. */
const MOST_READ_FAILURES = 16;

function promptText(name: keyof typeof PROMPTS): Resumable<string> {
  try {
    return wait(str(currentInterpreter().sys.get(name) ?? ""));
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
  run(): Resumable<void> {
    const { sys } = currentInterpreter();
    for (const [name, text] of Object.entries(PROMPTS)) if (!sys.has(name)) sys.set(name, text);
    while (this.readFailures < MOST_READ_FAILURES) {
      try {
        const source = wait(this.readStatement());
        if (source === undefined) return;
        if (!/^\s*(#.*\s*)?$/.test(source)) wait(this.execute(source));
      } catch (thrown) {
        if (isError(thrown, systemExitType)) throw thrown;
        wait(showUncaught(toPythonError(thrown)));
      }
      wait(flushStandardStreams({ isQuiet: true }));
    }
  }

  /** Empty at the end of input. */
  private readLine(prompt: keyof typeof PROMPTS): Resumable<string> {
    // `exit()` closes `sys.stdin`, and under `-i` the prompt comes all the same.
    if (this.input === null || wait(isClosed(this.input)))
      this.input = wait(call(wait(importFrom("_io", "open")), [0, false], ["closefd"]));
    try {
      wait(writeToStderr(wait(promptText(prompt))));
      const line = wait(str(wait(callMethod(this.input, "readline"))));
      this.readFailures = 0;
      if (line === "") wait(writeToStderr("\n"));
      return line;
    } catch (thrown) {
      if (isError(thrown, keyboardInterruptType)) wait(writeToStderr("\n"));
      else this.readFailures++;
      throw thrown;
    }
  }

  private readStatement(): Resumable<string | undefined> {
    let source = wait(this.readLine("ps1"));
    if (source === "") return undefined;
    if (/^\s*(#|$)/.test(source)) return source;
    while (wait(this.needsMore(source.replace(/\n$/, "")))) {
      const line = wait(this.readLine("ps2"));
      if (line === "") break;
      source += line;
    }
    return source;
  }

  /** Whether it is no statement as it stands, but is or begins one once its line has ended. */
  private needsMore(source: string): Resumable<boolean> {
    const failure = (text: string): Resumable<Anything> => {
      const job = new CompileJob(
        "<stdin>",
        this.futureFlags | CompileFlag.AllowIncompleteInput | CompileFlag.DontImplyDedent,
      );
      job.isSilent = true;
      try {
        return void wait(job.parse(text, "single"));
      } catch (thrown) {
        if (!isError(thrown, syntaxErrorType)) throw thrown;
        return thrown;
      }
    };
    if (wait(failure(source)) === undefined) return false;
    const later = wait(failure(`${source}\n`));
    return later === undefined || isError(later, incompleteInputErrorType);
  }

  private execute(source: string): Resumable<void> {
    const tree = wait(new CompileJob("<stdin>", this.futureFlags).parse(source, "single"));
    // Each statement is a file of its own, so that a traceback can show its lines.
    const code = wait(new CompileJob(`<stdin-${this.statementCount++}>`, this.futureFlags).compile(tree));
    this.futureFlags |= code.flags & CodeFlag.FutureMask;
    wait(call(wait(importFrom("linecache", "_register_code")), [code, fromJs(source), "<stdin>"]));
    wait(evaluate(code, this.globals));
  }
}
