/** The C that derives from the API's declarations: the prototypes of `Python.h`, and the stubs that call TypeScript. */
import { type Declaration, declarations, kindOf } from "./declare.ts";
import { Request } from "./native.ts";
import { EXCEPTION_SYMBOLS, OBJECT_SYMBOLS, TYPE_SYMBOLS } from "./symbols.ts";
import { SLOT_NUMBERS } from "./types/slot-numbers.ts";

const NAMES = "abcdefghijklmnopqr";

const spaced = (cType: string): string => (cType.endsWith("*") ? cType : `${cType} `);

export function errorValueOf({ result, errorValue }: Declaration): number {
  if (errorValue !== undefined) return Number(errorValue);
  return /\*$|^void$|Destructor$|Function$/.test(kindOf(result).cType) ? 0 : -1;
}

/** The name is in brackets because some are macros too. */
function signature({ name, parameters }: Declaration, isNamed: boolean): string {
  const list = parameters.map((parameter, i) => {
    const { cType } = kindOf(parameter);
    return isNamed && cType !== "..." ? spaced(cType) + NAMES[i] : cType;
  });
  return `(${name})(${list.join(", ") || "void"})`;
}

const objectType = (name: string): string => (typeof OBJECT_SYMBOLS[name] === "boolean" ? "PyLongObject" : "PyObject");

/** The variables that the files of native/ define. */
const VARIABLES = {
  Py_Version: "const unsigned long",
  PyStructSequence_UnnamedField: "const char *const",
  Py_FileSystemDefaultEncoding: "const char *",
  Py_FileSystemDefaultEncodeErrors: "const char *",
};

const FULL_API_TYPES =
  /^_?Py(None|NotImplemented|MethodWrapper|AsyncGen|Cell|ClassMethod|Code|Coro|Frame|FrozenDict|Function|Gen|(Instance|Static)?Method)_Type$/;

/** Whether a module that keeps to the stable ABI may need it. */
export function isStable(symbol: string): boolean {
  if (symbol.startsWith("PyExc_")) return symbol.slice("PyExc_".length) in EXCEPTION_SYMBOLS;
  return (
    ([TYPE_SYMBOLS, OBJECT_SYMBOLS, VARIABLES].some((table) => symbol in table) && !FULL_API_TYPES.test(symbol)) ||
    declarations.some(({ name, isFullApi }) => name === symbol && !isFullApi)
  );
}

export function headerText(): string {
  return [
    "/* The part of Python.h that is generated from the API's declarations. */",
    ...Object.entries(SLOT_NUMBERS).map(([name, number]) => `#define Py_${name} ${number}`),
    ...Object.keys(TYPE_SYMBOLS).map((name) => `PyAPI_DATA(PyTypeObject) ${name};`),
    ...Object.entries(VARIABLES).map(([name, cType]) => `PyAPI_DATA(${cType}) ${name};`),
    ...Object.keys(OBJECT_SYMBOLS).map((name) => `PyAPI_DATA(${objectType(name)}) ${name};`),
    ...Object.keys(EXCEPTION_SYMBOLS).map((name) => `PyAPI_DATA(PyObject *) PyExc_${name};`),
    ...declarations.map((declared) => `PyAPI_FUNC(${kindOf(declared.result).cType}) ${signature(declared, false)};`),
    "",
  ].join("\n");
}

function forwarding(declaration: Declaration, index: number): string[] {
  const { parameters, result, code } = declaration;
  const { cType } = kindOf(result);
  const last = parameters.at(-1);
  const isVariadic = last === "..." || last === "va_list";
  const words = parameters.map((parameter, i) => {
    if (isVariadic && i === parameters.length - 1) return "(intptr_t)&rest";
    return parameter === "double" ? `(Word){.real = ${NAMES[i]}}.integer` : `(intptr_t)${NAMES[i]}`;
  });
  const errorValue = result === "double" ? "(Word){.real = -1}.integer" : errorValueOf(declaration);
  const numbers = [Request.FirstFunction + index, errorValue, words.length];
  const crossing = `cross(__func__, ${[...numbers, ...words].join(", ")})`;
  return [
    /\bhere\b/.test(code!) ? `PyInterpreterState *here = interpreter_for(__func__); ${code}` : code!,
    isVariadic
      ? `va_list rest; ${last === "..." ? "va_start" : "va_copy"}(rest, ${NAMES[parameters.length - (last === "..." ? 2 : 1)]});`
      : "",
    cType === "void" ? `${crossing};` : `Word result = {${crossing}};`,
    isVariadic ? "va_end(rest);" : "",
    cType === "void" ? "" : `return (${cType})result.${result === "double" ? "real" : "integer"};`,
  ];
}

export function stubsText(): string {
  const functions = declarations.map((declaration, index) => {
    if (declaration.code === null) return "";
    const lines = declaration.body === null ? [declaration.code] : forwarding(declaration, index);
    return `${spaced(kindOf(declaration.result).cType)}${signature(declaration, true)} {\n${lines.join("\n")}\n}`;
  });
  const exceptions = Object.keys(EXCEPTION_SYMBOLS);
  return [
    '#include "layer.h"',
    ...Object.keys(TYPE_SYMBOLS).map((name) => `PyTypeObject ${name};`),
    ...Object.keys(OBJECT_SYMBOLS).map((name) => `${objectType(name)} ${name};`),
    ...[...new Set(Object.values(EXCEPTION_SYMBOLS))].map((type) => `static PyTypeObject type_${type.name};`),
    ...exceptions.map((name) => `PyObject *PyExc_${name} = (PyObject *)&type_${EXCEPTION_SYMBOLS[name].name};`),
    ...functions,
    "",
  ].join("\n");
}
