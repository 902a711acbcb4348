/** CPython's wording for a native called with the wrong arguments, which depends on the form of its signature. */
import { type PyException, typeError } from "../model/errors.ts";
import { intType, type KeywordNames, strType } from "../model/object.ts";
import { fromJs, textValue } from "../model/text.ts";
import { PyList } from "../model/values.ts";
import { call, importFrom } from "../protocol/call.ts";
import { type PyBuiltin, wrapperDescriptorType } from "./builtin.ts";
import { barrier } from "../protocol/suspension.ts";

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

function qualifiedName({ owner, kind, name, moduleName, displayName }: PyBuiltin): string {
  if (owner !== null) return kind === "new" || name === "__init__" ? displayName : `${owner.name}.${name}`;
  return typeof moduleName === "string" && moduleName !== "builtins" ? `${moduleName}.${name}` : name;
}

export function arityError(builtin: PyBuiltin, count: number, names?: KeywordNames): PyException {
  const { parameters, positional, positionalOnly, required, varargs, kwargs } = builtin.signature;
  const skipped = builtin.kind === "function" ? 0 : 1;
  const [given, fewest, most] = [count - skipped, required - skipped, positional - skipped];
  const name = builtin.displayName;
  const limit = given < fewest ? fewest : most;
  const isExact = fewest === most && varargs === null;
  if (positionalOnly === parameters.length && kwargs === null) {
    const isConstructor = name !== builtin.name;
    if (builtin.shape.type === wrapperDescriptorType && !isConstructor && isExact && most < 2) {
      return typeError(`expected ${counted(most, "argument")}, got ${given}`);
    }
    if (/^__[ri]?pow__$/.test(name) && most === 2) return typeError(`expected 1 or 2 arguments, got ${given}`);
    if (isExact && most === 0)
      return typeError(`${qualifiedName(builtin)}() takes no arguments${isConstructor ? "" : ` (${given} given)`}`);
    if (isExact && most === 1 && !isConstructor)
      return typeError(`${qualifiedName(builtin)}() takes exactly one argument (${given} given)`);
    const bound = isExact ? "" : given < fewest ? "at least " : "at most ";
    return typeError(`${name} expected ${bound}${counted(limit, "argument")}, got ${given}`);
  }
  const total = given + (names?.length ?? 0);
  if (given < fewest) {
    const needed = Math.min(fewest, positionalOnly - skipped);
    return typeError(
      `${name}() takes ${needed < most || varargs ? "at least" : "exactly"} ${counted(needed, "positional argument")} (${given} given)`,
    );
  }
  if (names === undefined && builtin.kind === "new" && (builtin.owner === strType || builtin.owner === intType))
    return typeError(`${name} expected at most ${counted(most, "argument")}, got ${given}`);
  if (total > parameters.length - skipped && kwargs === null) {
    return typeError(`${name}() takes at most ${counted(parameters.length - skipped, "argument")} (${total} given)`);
  }
  if (most === 0) return typeError(`${name}() takes no positional arguments`);
  return typeError(
    `${name}() takes ${isExact ? "exactly" : "at most"} ${counted(most, "positional argument")} (${given} given)`,
  );
}

/** The complaint about a keyword, with the parameter that was probably meant. */
export function unexpectedKeyword(keyword: string, candidates: readonly string[]): string {
  const suggest = barrier(() => importFrom("_suggestions", "_generate_suggestions"));
  const closest = textValue(barrier(() => call(suggest, [new PyList(candidates.map(fromJs)), fromJs(keyword)])));
  return `got an unexpected keyword argument '${keyword}'${closest ? `. Did you mean '${closest}'?` : ""}`;
}

/** `index` is the parameter that the keyword names, or past the last one. */
export function keywordError(builtin: PyBuiltin, keyword: string, index: number, count: number): PyException {
  const { parameters, positionalOnly, required } = builtin.signature;
  const name = builtin.displayName;
  if (positionalOnly === parameters.length) {
    const isSlot = builtin.shape.type === wrapperDescriptorType && name === builtin.name;
    return typeError(`${isSlot ? `wrapper ${name}` : qualifiedName(builtin)}() takes no keyword arguments`);
  }
  if (count < Math.min(required, positionalOnly)) return arityError(builtin, count);
  if (count === parameters.length && builtin.signature.varargs === null) return arityError(builtin, count, [keyword]);
  if (index === parameters.length) {
    const candidates = parameters.slice(positionalOnly).map((parameter) => parameter.name);
    return typeError(`${name}() ${unexpectedKeyword(keyword, candidates)}`);
  }
  const position = index + (builtin.kind === "function" ? 1 : 0);
  return typeError(`argument for ${name}() given by name ('${keyword}') and position (${position})`);
}

export function missingError(builtin: PyBuiltin, index: number, count: number): PyException {
  const { parameters, positionalOnly } = builtin.signature;
  if (index < positionalOnly) return arityError(builtin, count);
  const position = index + (builtin.kind === "function" ? 1 : 0);
  return typeError(`${builtin.displayName}() missing required argument '${parameters[index].name}' (pos ${position})`);
}
