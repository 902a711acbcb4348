/** `_thread._local`: an object with a `__dict__` for each thread. */
import { PyDict } from "../../objects/dict/dict.ts";
import { attributeError, typeError } from "../../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  objectType,
  PyObject,
  type PyType,
  typeName,
  typeOf,
  type Value,
  withType,
} from "../../objects/model/object.ts";
import {
  bindDescriptor,
  genericFindAttr,
  genericSetAttr,
  isDataDescriptor,
  missingAttribute,
  overridesInstance,
} from "../../objects/protocol/attribute.ts";
import { callWithDict } from "../../objects/protocol/call.ts";
import { inherits, lookup } from "../../objects/protocol/lookup.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { currentScheduler } from "../../vm/threads/scheduler.ts";

class Local extends PyObject {
  constructor(
    readonly args: readonly Value[],
    readonly keywords: PyDict | null,
  ) {
    super();
  }
}
export const localType = defineType("_thread._local", Local, { subclassable: true, hasWeakref: true });

/** A thread's first use runs `__init__` again. */
function threadDict(self: Local): Resumable<PyDict> {
  const { state } = currentScheduler().identity;
  let dict = state.get(self) as PyDict | undefined;
  if (dict !== undefined) return dict;
  state.set(self, (dict = new PyDict()));
  const type = typeOf(self);
  if (inherits(type, objectType, "__init__")) return dict;
  try {
    wait(callWithDict(wait(bindDescriptor(lookup(type, "__init__")!, self, type)), self.args, self.keywords));
  } catch (thrown) {
    state.delete(self);
    throw thrown;
  }
  return dict;
}

function findAttribute(self: Local, name: string): Resumable<Value | undefined> {
  const dict = wait(threadDict(self));
  if (name === "__dict__") return dict;
  const inherited = lookup(typeOf(self), name);
  const own = inherited !== undefined && overridesInstance(inherited) ? undefined : dict.get(name);
  return own === undefined ? genericFindAttr(self, name) : own;
}

function setAttribute(self: Local, name: string, value: Value | undefined): Resumable<void> {
  const dict = wait(threadDict(self));
  if (name === "__dict__") throw attributeError(`'${typeName(self)}' object attribute '__dict__' is read-only`);
  const inherited = lookup(typeOf(self), name);
  if (inherited !== undefined && isDataDescriptor(inherited)) wait(genericSetAttr(self, name, value));
  else if (value !== undefined) dict.set(name, value);
  else if (dict.delete(name) === undefined) throw missingAttribute(self, name);
}

declareMembers(localType, (t) => {
  t.doc("Attributes that each thread has its own copy of.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType, args: Value[], keywords: PyDict | null) => {
    if ((args.length > 0 || keywords !== null) && inherits(cls, objectType, "__init__")) {
      throw typeError("Initialization arguments are not supported");
    }
    const self = withType(new Local(args, keywords), cls);
    currentScheduler().identity.state.set(self, new PyDict());
    return self;
  });
  t.getAttribute(findAttribute);
  t.method("__setattr__(self, name: name, value, /)", setAttribute);
  t.method("__delattr__(self, name: name, /)", (self: Local, name: string) => setAttribute(self, name, undefined));
});
