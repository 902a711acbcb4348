/** The replacement of `sub` and `expand`: literal pieces with groups between them. */
import { bytesOf } from "../../objects/buffer/buffer.ts";
import { newBytes } from "../../objects/bytes/builder.ts";
import { runtimeError } from "../../objects/model/errors.ts";
import { defineType, PyObject, type Value } from "../../objects/model/object.ts";
import { strValue } from "../../objects/model/text.ts";
import { call, importFrom } from "../../objects/protocol/call.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import type { Hit } from "./engine.ts";
import type { Pattern } from "./objects.ts";
import { groupPiece, isText, joinPieces, unitsOf } from "./subject.ts";

export class Template extends PyObject {
  /** The same, for `String.prototype.replace`; null if it cannot be written so. */
  readonly forRegExp: string | null;

  constructor(
    /** One more than there are groups. */
    private readonly literals: readonly Value[],
    private readonly groups: readonly number[],
  ) {
    super();
    const canBeWritten =
      literals.every((literal) => typeof literal === "string") && groups.every((group) => group < 100);
    const reference = (group: number | undefined): string =>
      group === undefined ? "" : group === 0 ? "$&" : `$${String(group).padStart(2, "0")}`;
    this.forRegExp = canBeWritten
      ? literals.map((literal, i) => literal.replaceAll("$", "$$$$") + reference(groups[i])).join("")
      : null;
  }

  expand(subject: Value, hit: Hit): Resumable {
    const { literals, groups } = this;
    if (groups.length === 0) return literals[0];
    const pieces = [literals[0]];
    for (let i = 0; i < groups.length; i++) {
      const text = wait(groupPiece(subject, hit, groups[i], null));
      if (text !== null) pieces.push(text);
      pieces.push(literals[i + 1]);
    }
    return joinPieces(pieces, isText(literals[0]));
  }
}
export const templateType = defineType("_sre.SRE_Template", Template);

function hasBackslash(source: Value): Resumable<boolean> {
  const units = wait(unitsOf(source));
  return typeof units === "string" ? units.includes("\\") : units.includes(92);
}

function parse(pattern: Pattern, source: Value): Resumable<Template> {
  // `re` caches templates by their source, which must therefore be hashable.
  const data = isText(source) ? undefined : wait(bytesOf(source));
  const plain = data === undefined ? (strValue(source) ?? source) : newBytes(data.slice());
  if ((data !== undefined || isText(source)) && !wait(hasBackslash(plain))) return new Template([plain], []);
  const template = wait(call(wait(importFrom("re", "_compile_template")), [pattern, plain]));
  if (template instanceof Template) return template;
  throw runtimeError("the result of compiling a replacement string is not a template");
}

export function templateFor(pattern: Pattern, source: Value): Resumable<Template> {
  if (typeof source !== "string") return parse(pattern, source);
  if (pattern.lastTemplate?.source !== source)
    pattern.lastTemplate = { source, template: wait(parse(pattern, source)) };
  return pattern.lastTemplate.template;
}
