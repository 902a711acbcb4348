/** The exception types that add a few attributes or a message of their own. */
import { PyDict } from "../dict/dict.ts";
import {
  attributeErrorType,
  importErrorType,
  keyErrorType,
  nameErrorType,
  type PyException,
  stopIterationType,
  syntaxErrorType,
  systemExitType,
  typeError,
} from "../model/errors.ts";
import { declareMembers, strType, typeOf, type Value } from "../model/object.ts";
import { textValue } from "../model/text.ts";
import { repr, reprObject, str } from "../protocol/display.ts";
import { toArray } from "../protocol/iteration.ts";
import { declareField, describe, field, initException, reduceException, setFields } from "./base.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { mapEach } from "../protocol/each.ts";

type Args = Value[];
type Keywords = PyDict | null;

/** The field, or what `__init__` would have made of the arguments if a native made the error without it. */
function fieldOr(error: PyException, name: string, fallback: Value): Value {
  const value = error.fields?.[name];
  return value === undefined ? fallback : value;
}

/** The dict, with those of the named fields that are set. */
function stateWith(error: PyException, names: readonly string[]): PyDict {
  const state = error.dict?.copy() ?? new PyDict();
  for (const name of names) if (field(error, name) !== null) state.set(name, field(error, name));
  return state;
}

declareMembers(stopIterationType, (t) => {
  t.method("__init__(self, /, *args, **kwargs)", (self: PyException, args: Args, keywords: Keywords) => {
    initException(self, args, keywords);
    setFields(self, { value: args[0] ?? null });
  });
  declareField(t, "value");
});

function exitCode({ args }: PyException): Value {
  return args.items.length > 1 ? args : (args.items[0] ?? null);
}

declareMembers(systemExitType, (t) => {
  t.method("__init__(self, /, *args, **kwargs)", (self: PyException, args: Args, keywords: Keywords) => {
    initException(self, args, keywords);
    setFields(self, { code: exitCode(self) });
  });
  declareField(t, "code", (self) =>
    typeOf(self).isHeap ? field(self, "code") : fieldOr(self, "code", exitCode(self)),
  );
});

declareMembers(keyErrorType, (t) => {
  t.method("__str__(self, /)", (self: PyException) =>
    self.args.items.length === 1 ? reprObject(self.args.items[0]) : describe(self),
  );
});

declareMembers(nameErrorType, (t) => {
  t.method("__init__(self, /, *args, name=None)", (self: PyException, args: Args, name: Value) => {
    initException(self, args);
    setFields(self, { name });
  });
  declareField(t, "name");
});

/** `obj` is left out, since it often cannot be pickled. */
function attributeErrorState(self: PyException): PyDict {
  const state = stateWith(self, ["name"]);
  state.set("args", self.args);
  return state;
}

declareMembers(attributeErrorType, (t) => {
  t.method(
    "__init__(self, /, *args, name=None, obj=None)",
    (self: PyException, args: Args, name: Value, obj: Value) => {
      initException(self, args);
      setFields(self, { name, obj });
    },
  );
  t.method("__getstate__(self, /)", attributeErrorState);
  t.method("__reduce__(self, /)", (self: PyException) => reduceException(self, self.args, attributeErrorState(self)));
  declareField(t, "name");
  declareField(t, "obj");
});

const IMPORT_FIELDS = ["name", "path", "name_from"];

function messageOf(error: PyException): Value {
  return fieldOr(error, "msg", typeOf(error).isHeap ? null : (error.args.items[0] ?? null));
}

declareMembers(importErrorType, (t) => {
  t.method(
    "__init__(self, /, *args, name=None, path=None, name_from=None)",
    (self: PyException, args: Args, name: Value, path: Value, source: Value) => {
      initException(self, args);
      setFields(self, { msg: args.length === 1 ? args[0] : null, name, path, name_from: source });
    },
  );
  t.method("__repr__(self, /) -> str", (self: PyException) => {
    const parts = wait(mapEach(self.args.items, repr));
    for (const name of ["name", "path"])
      if (field(self, name) !== null) parts.push(`${name}=${wait(repr(field(self, name)))}`);
    return `${typeOf(self).name}(${parts.join(", ")})`;
  });
  t.method("__str__(self, /)", (self: PyException) =>
    typeOf(messageOf(self)) === strType ? messageOf(self) : describe(self),
  );
  t.method("__reduce__(self, /)", (self: PyException) =>
    reduceException(self, self.args, stateWith(self, IMPORT_FIELDS)),
  );
  declareField(t, "msg", messageOf);
  for (const name of IMPORT_FIELDS) declareField(t, name);
});

const LOCATION_FIELDS = ["filename", "lineno", "offset", "text", "end_lineno", "end_offset", "_metadata"];

function initSyntaxError(self: PyException, args: Args, keywords: Keywords): Resumable<void> {
  initException(self, args, keywords);
  if (args.length > 0) setFields(self, { msg: args[0] });
  if (args.length !== 2) return;
  const location = wait(toArray(args[1]));
  const count = location.length;
  if (count < 4 || count > 7)
    throw typeError(`function takes at ${count < 4 ? "least 4" : "most 7"} arguments (${count} given)`);
  setFields(self, Object.fromEntries(LOCATION_FIELDS.map((name, i) => [name, location[i] ?? null])));
  if (count === 5) throw typeError("end_offset must be provided when end_lineno is provided");
}

declareMembers(syntaxErrorType, (t) => {
  t.method("__init__(self, /, *args, **kwargs)", initSyntaxError);
  t.method("__str__(self, /) -> str", (self: PyException) => {
    const path = textValue(field(self, "filename"));
    const line = field(self, "lineno");
    const place = path === undefined ? [] : [path.slice(path.lastIndexOf("/") + 1)];
    if (typeof line === "number") place.push(`line ${line}`);
    return wait(str(messageOf(self))) + (place.length > 0 ? ` (${place.join(", ")})` : "");
  });
  declareField(t, "msg", messageOf);
  for (const name of [...LOCATION_FIELDS, "print_file_and_line"]) declareField(t, name);
});
