/** Capsules. They are C's own objects (layer.h), so that a destructor can still read one that Python has lost. */
import { capsuleType } from "../../modules/types.ts";
import { attributeError } from "../../objects/model/errors.ts";
import { declareMembers, type Value, typeOf } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { address as shownAddress } from "../../objects/protocol/identity.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { findAttr } from "../../objects/protocol/plain.ts";
import { api, inC } from "../declare.ts";
import { linkOf } from "../links.ts";
import { readOptionalText, readWord } from "../memory.ts";
import { addDateTimeApi } from "./datetimes.ts";

const POINTER = 16;
const NAME = 24;

const nameOf = (capsule: Value): string | undefined => readOptionalText(readWord(linkOf(capsule).address + NAME));

declareMembers(capsuleType, (t) => {
  t.method("__repr__(self, /) -> str", (self: Value) => {
    const name = nameOf(self);
    return `<capsule object ${name === undefined ? "NULL" : `"${name}"`} at ${shownAddress(self)}>`;
  });
});

const refuse = (condition: string, complaint: string, result: string): string =>
  `if (${condition}) return PyErr_Format(PyExc_ValueError, "%s called with ${complaint}", __func__), ${result};`;
const checked = (result: string): string =>
  `${refuse("a == NULL || !PyCapsule_CheckExact(a)", "invalid PyCapsule object", result)} Capsule *capsule = (Capsule *)a;`;

inC(
  "raw PyCapsule_New(void *, const char *, PyCapsule_Destructor)",
  `${refuse("a == NULL", "null pointer", "NULL")}
  Capsule *capsule = (Capsule *)new_object(&PyCapsule_Type, sizeof *capsule);
  if (capsule != NULL) *capsule = (Capsule){capsule->ob_base, a, b, NULL, c};
  return (PyObject *)capsule;`,
);
inC(
  "int PyCapsule_IsValid(raw, const char *)",
  `if (a == NULL || !PyCapsule_CheckExact(a)) return 0;
  const char *name = ((Capsule *)a)->name;
  return name == NULL || b == NULL ? name == b : strcmp(name, b) == 0;`,
);
inC(
  "void *PyCapsule_GetPointer(raw, const char *)",
  `${checked("NULL")} ${refuse("!PyCapsule_IsValid(a, b)", "incorrect name", "NULL")} return capsule->pointer;`,
);
inC(
  "int PyCapsule_SetPointer(raw, void *)",
  `${checked("-1")} ${refuse("b == NULL", "null pointer", "-1")} capsule->pointer = b; return 0;`,
);
for (const [name, cType] of Object.entries({
  Name: "const char *",
  Context: "void *",
  Destructor: "PyCapsule_Destructor",
})) {
  inC(`${cType} PyCapsule_Get${name}(raw)`, `${checked("NULL")} return capsule->${name.toLowerCase()};`);
  inC(`int PyCapsule_Set${name}(raw, ${cType})`, `${checked("-1")} capsule->${name.toLowerCase()} = b; return 0;`);
}
api("void *PyCapsule_Import(text, int)", (name: string) => {
  if (name === "datetime.datetime_CAPI") addDateTimeApi();
  const [module, ...path] = name.split(".");
  let found: Value | undefined = barrier(() => current.interpreter.importModule(module));
  for (const part of path) found = found === undefined ? found : findAttr(found, part);
  if (found !== undefined && typeOf(found) === capsuleType && nameOf(found) === name)
    return readWord(linkOf(found).address + POINTER);
  throw attributeError(`PyCapsule_Import "${name}" is not valid`);
});
