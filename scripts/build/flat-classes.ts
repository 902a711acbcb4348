/**
 * Makes classes cheaper to instantiate. Inside a `try`, where all compiled Python code is, V8 will not optimise a call
 * of `super()`, so each float or tuple would cost two calls into the engine. A class whose bases have no constructor
 * loses nothing by becoming a base class itself, with its prototype linked to theirs.
 */
import type { Plugin } from "rolldown";

const WITHOUT_CONSTRUCTOR = "PyObject|PyIterator|ResumableIterator|Resumable|PyDescriptor|PyDataDescriptor|PyCallable";
const CLASS = new RegExp(
  `^((?:export )?(?:abstract )?class \\w+) extends (${WITHOUT_CONSTRUCTOR})\\b(.*\\{)\\n([^]*?^\\})`,
  "gm",
);

function flatten(_whole: string, head: string, base: string, rest: string, body: string): string {
  const link = `static { Object.setPrototypeOf(this.prototype, ${base}.prototype); }`;
  return `${head}${rest} ${link}\n${body.replace(/^ {4}super\(\);$/m, "").replace(/^ {2}override /gm, "  ")}`;
}

export const flatClasses: Plugin = {
  name: "flat-classes",
  transform: { filter: { id: /\.ts$/, code: " extends " }, handler: (code) => code.replace(CLASS, flatten) },
};
