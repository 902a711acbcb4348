/** `compile()`, and the handling of its arguments, which `_symtable` shares. */
import { CodeFlag } from "../../bytecode/code-unit.ts";
import { preprocessModule } from "../../compiler/compile.ts";
import { bytesOf } from "../../objects/buffer/buffer.ts";
import { decodeBytes } from "../../objects/codecs/codecs.ts";
import { typeError, valueError } from "../../objects/model/errors.ts";
import { typeName, type Value } from "../../objects/model/object.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import { fromJs, strValue, textValue, toJs } from "../../objects/model/text.ts";
import { PyBytes } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { audit } from "../../objects/protocol/audit.ts";
import { call, importFrom } from "../../objects/protocol/call.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import type { Mod } from "../../syntax/ast.ts";
import type { ParseMode } from "../../syntax/parse.ts";
import { CompileFlag, CompileJob } from "../../vm/compile.ts";
import { running } from "../../vm/stack.ts";

/** Between the compiler's trees and the objects of `ast`. */
export interface TreeConverter {
  isNode(value: Value): boolean;
  /** Also checks that the tree is one that the parser could have made. */
  fromObjects(root: Value, mode: ParseMode): Resumable<Mod>;
  toObjects(tree: Mod): Value;
}

/** `_ast` fills this in, so that programs that never import it do not load it. */
export const trees = perInterpreter((): { converter: TreeConverter | null } => ({ converter: null }));

const KNOWN_FLAGS =
  CodeFlag.FutureMask |
  CodeFlag.Nested |
  CompileFlag.DontImplyDedent |
  CompileFlag.OnlyAst |
  CompileFlag.TypeComments |
  CompileFlag.AllowTopLevelAwait |
  CompileFlag.AllowIncompleteInput |
  CompileFlag.Optimized;

/** The `from __future__` flags that the caller passes on to code that it compiles. */
export function inheritedFlags(): number {
  return current.depth > 0 ? running.stack.placeAt(current.depth).routine.code.flags & CodeFlag.FutureMask : 0;
}

export function filenameArgument(filename: Value): Resumable<string> {
  const path = strValue(filename) ?? wait(call(wait(importFrom("os", "fspath")), [filename]));
  const name =
    path instanceof PyBytes ? toJs(wait(decodeBytes(path.data, "utf-8", "surrogateescape"))) : textValue(path)!;
  if (name.includes("\0")) throw valueError("embedded null character");
  return name;
}

export function checkModuleArgument(caller: string, module: Value): void {
  if (module !== null && strValue(module) === undefined)
    throw typeError(`${caller}() argument 'module' must be str or None, not ${typeName(module)}`);
}

function checkedMode(mode: string, wantsTree: boolean): ParseMode {
  if (mode === "exec" || mode === "eval" || mode === "single" || (mode === "func_type" && wantsTree)) return mode;
  if (mode === "func_type") throw valueError("compile() mode 'func_type' requires flag PyCF_ONLY_AST");
  throw valueError(`compile() mode must be 'exec', 'eval'${wantsTree ? ", 'single' or 'func_type'" : " or 'single'"}`);
}

function compile(
  source: Value,
  filename: Value,
  modeName: string,
  flags: number,
  dontInherit: boolean,
  optimize: number,
  module: Value,
  featureVersion: number,
): Resumable {
  const name = wait(filenameArgument(filename));
  if (modeName.includes("\0")) throw valueError("embedded null character");
  if (flags & ~KNOWN_FLAGS) throw valueError("compile(): unrecognised flags");
  if (optimize < -1 || optimize > 2) throw valueError("compile(): invalid optimize value");
  checkModuleArgument("compile", module);
  const wantsTree = (flags & CompileFlag.OnlyAst) !== 0;
  const mode = checkedMode(modeName, wantsTree);
  const job = new CompileJob(name, dontInherit ? flags : flags | inheritedFlags(), optimize, module);
  if (wantsTree && featureVersion >= 0) job.featureVersion = featureVersion;
  if (wantsTree && trees().converter === null) wait(current.interpreter.importModule("_ast"));

  wait(audit("compile", source, fromJs(name)));
  const { converter } = trees();
  const text = textValue(source) ?? wait(bytesOf(source));
  let tree: Mod;
  if (text !== undefined) tree = wait(job.parse(text, mode));
  else if (converter?.isNode(source)) tree = wait(job.run(() => converter.fromObjects(source, mode)));
  else throw typeError("compile() arg 1 must be a string, bytes or AST object");
  if (!wantsTree) return job.compile(tree);
  wait(job.run(() => preprocessModule(tree, job.options, (flags & CompileFlag.Optimized) !== 0)));
  return converter!.toObjects(tree);
}

export function declareCompile(m: ModuleBuilder): void {
  m.function(
    "compile(source, filename, mode: text, flags: int32 = 0, dont_inherit: bool = False, optimize: int32 = -1, *, module=None, _feature_version: int32 = -1)",
    compile,
    "Compile source text or a syntax tree into a code object, or source text into a syntax tree.",
  );
}
