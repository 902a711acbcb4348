/** Source text to a tree, and a tree to a code object, with the interpreter's settings, codecs and warnings. */
import { CodeFlag } from "../bytecode/code-unit.ts";
import { compileModule, type CompileOptions } from "../compiler/compile.ts";
import { constantValue, type PyCode } from "../objects/code/code.ts";
import { decodeBytes, encodeText } from "../objects/codecs/codecs.ts";
import { intDigitLimit } from "../objects/int/text.ts";
import { isError, keyErrorType, lookupErrorType, valueErrorType } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { fromJs, pointAt, type Str, strLength, toJs } from "../objects/model/text.ts";
import { call, importFrom } from "../objects/protocol/call.ts";
import { str } from "../objects/protocol/display.ts";
import { barrier, type Resumable, wait } from "../objects/protocol/suspension.ts";
import type { Mod } from "../syntax/ast.ts";
import { SourceError } from "../syntax/error.ts";
import { parse, type ParseMode } from "../syntax/parse.ts";
import { decodeSource } from "../syntax/source.ts";
import { currentInterpreter } from "./interpreter.ts";
import { toException, warningHandler } from "./source-errors.ts";

export type CompileMode = "exec" | "eval" | "single";

/** The `flags` of `compile()` besides the future features. */
export const enum CompileFlag {
  DontImplyDedent = 0x200,
  OnlyAst = 0x400,
  TypeComments = 0x1000,
  AllowTopLevelAwait = 0x2000,
  AllowIncompleteInput = 0x4000,
  /** Means something only with `OnlyAst`. */
  Optimized = 0x8000,
}

/** One call of `compile()`. Its steps raise Python's exceptions. */
export class CompileJob {
  readonly options: CompileOptions;
  /** The minor version of Python whose grammar the source must keep to. */
  featureVersion: number | undefined;
  /** The source is the program itself, so messages about its encoding name the file. */
  isScript = false;
  /** The parse is only a trial, and gives no warnings. */
  isSilent = false;

  constructor(
    private readonly filename: string,
    private readonly flags = 0,
    optimize = -1,
    module: Value = null,
  ) {
    if (optimize < 0) optimize = currentInterpreter().options.flags.optimize;
    const omitsColumns = !currentInterpreter().tuning.keepsColumns;
    this.options = { filename, flags, optimize, omitsColumns, warn: warningHandler(filename, module) };
  }

  run<T>(step: () => Resumable<T>): Resumable<T> {
    try {
      return wait(step());
    } catch (thrown) {
      throw thrown instanceof SourceError ? wait(toException(thrown, this.filename)) : thrown;
    }
  }

  parse(source: string | Uint8Array, mode: ParseMode): Resumable<Mod> {
    const { flags } = this;
    // Encoding raises the error for a lone surrogate.
    if (typeof source === "string" && !source.isWellFormed()) wait(encodeText(fromJs(source)));
    return this.run(() =>
      parse(typeof source === "string" ? source : this.decode(source), {
        mode,
        warn: this.isSilent ? undefined : this.options.warn,
        lookupCharacterName,
        typeComments: (flags & CompileFlag.TypeComments) !== 0,
        allowIncompleteInput: (flags & CompileFlag.AllowIncompleteInput) !== 0,
        dontImplyDedent: (flags & CompileFlag.DontImplyDedent) !== 0,
        barryAsFlufl: (flags & CodeFlag.FutureBarryAsBdfl) !== 0,
        featureVersion: this.featureVersion,
        maxIntDigits: intDigitLimit().value,
      }),
    );
  }

  compile(tree: Mod): Resumable<PyCode> {
    return this.run(() => constantValue(compileModule(tree, this.options)) as PyCode);
  }

  private decode(bytes: Uint8Array): string {
    return decodeSource(bytes, { filename: this.isScript ? this.filename : undefined, decode: decodeDeclared });
  }
}

function decodeDeclared(bytes: Uint8Array, encoding: string): string {
  try {
    const text = barrier(() => decodeBytes(bytes, encoding));
    if (typeof text !== "string") barrier(() => encodeText(text));
    return toJs(text);
  } catch (error) {
    if (!isError(error, lookupErrorType) && !isError(error, valueErrorType)) throw error;
    throw new SourceError(
      "SyntaxError",
      barrier(() => str(error)),
      0,
      -1,
    );
  }
}

function lookupCharacterName(name: string): number | null {
  try {
    const found = barrier(() => call(wait(importFrom("unicodedata", "lookup")), [fromJs(name)])) as Str;
    // The rest are named sequences, which `\N` does not take.
    return strLength(found) === 1 ? pointAt(found, 0) : null;
  } catch (error) {
    if (isError(error, keyErrorType)) return null;
    throw error;
  }
}

export function compileSource(
  source: string | Uint8Array,
  filename: string,
  mode: CompileMode,
  flags = 0,
): Resumable<PyCode> {
  const job = new CompileJob(filename, flags);
  return job.compile(wait(job.parse(source, mode)));
}

/** Compiles the file that the command line names. */
export function compileScript(source: Uint8Array, filename: string): Resumable<PyCode> {
  const job = new CompileJob(filename, 0, -1, "__main__");
  job.isScript = true;
  return job.compile(wait(job.parse(source, "exec")));
}
