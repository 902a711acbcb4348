/** `_pickle`. */
import { emptyBytes } from "../../objects/bytes/builder.ts";
import { attributeError, runtimeError, typeError, valueError } from "../../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  PyObject,
  type PyType,
  typeName,
  type Value,
  withType,
} from "../../objects/model/object.ts";
import { PyBoundBuiltin } from "../../objects/native/builtin.ts";
import type { ModuleBuilder, TypeBuilder } from "../../objects/native/declare.ts";
import { findAttr, genericFindAttr, genericSetAttr, getAttr } from "../../objects/protocol/attribute.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { iterate } from "../../objects/protocol/iteration.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import {
  HIGHEST_PROTOCOL,
  pickleErrorType,
  picklingError,
  picklingErrorType,
  unpicklingError,
  unpicklingErrorType,
} from "./format.ts";
import { findGlobal } from "./globals.ts";
import { Input } from "./input.ts";
import { PicklerMemo, UnpicklerMemo } from "./memo-proxy.ts";
import { pickleBufferType } from "./pickle-buffer.ts";
import { noPersistentLoad, Reader, type Settings as ReaderSettings } from "./reader.ts";
import { type Settings as WriterSettings, Writer } from "./writer.ts";

const WRITING = "protocol=None, *, fix_imports: bool = True, buffer_callback=None";
const READING = "*, fix_imports: bool = True, encoding: text = 'ASCII', errors: text = 'strict', buffers=None";
type Writing = [protocol: Value, fixesImports: boolean, bufferCallback: Value];
type Reading = [fixesImports: boolean, encoding: string, errors: string, buffers: Value];

/** `file` is undefined if the pickle is wanted as bytes. */
function writerSettings(
  file: Value | undefined,
  ...[given, fixesImports, bufferCallback]: Writing
): Resumable<WriterSettings> {
  const asked = given === null ? -1 : wait(toSize(given));
  if (asked > HIGHEST_PROTOCOL) throw valueError(`pickle protocol must be <= ${HIGHEST_PROTOCOL}`);
  const protocol = asked < 0 ? HIGHEST_PROTOCOL : asked;
  const write = file === undefined ? null : wait(findAttr(file, "write"));
  if (write === undefined) throw typeError("file must have a 'write' attribute");
  if (bufferCallback !== null && protocol < 5) throw valueError("buffer_callback needs protocol >= 5");
  return { protocol, fixesImports, write, bufferCallback, isFast: false, memo: new Map() };
}

function readerSettings(...[fixesImports, encoding, errors, buffers]: Reading): Resumable<ReaderSettings> {
  return {
    protocol: 0,
    fixesImports,
    encoding,
    errors,
    buffers: buffers === null ? null : wait(iterate(buffers)),
    memo: new Map(),
  };
}

function fileInput(file: Value): Resumable<Input> {
  const [read, readline] = [wait(findAttr(file, "read")), wait(findAttr(file, "readline"))];
  if (read === undefined || readline === undefined) throw typeError("file must have 'read' and 'readline' attributes");
  return new Input(emptyBytes.data, { read, readline });
}

class Machine<Settings> extends PyObject {
  /** Null until `__init__`. */
  settings: Settings | null = null;
  isRunning = false;
  /** What was assigned to `persistent_id` or `persistent_load`, which an instance keeps even without a `__dict__`. */
  persistence: Value | undefined = undefined;

  ready(): Settings {
    if (this.settings !== null) return this.settings;
    const isPickler = this instanceof Pickler;
    const message = `${isPickler ? "Pickler" : "Unpickler"}.__init__() was not called by ${typeName(this)}.__init__()`;
    throw isPickler ? picklingError(message) : unpicklingError(message);
  }

  exclusively<T>(action: () => Resumable<T>): Resumable<T> {
    if (this.isRunning)
      throw runtimeError(`${this instanceof Pickler ? "Pickler" : "Unpickler"} object is already used`);
    this.isRunning = true;
    try {
      return wait(action());
    } finally {
      this.isRunning = false;
    }
  }

  /** A method, unless it is the native one. */
  overridden(name: string): Resumable<Value | undefined> {
    const method = wait(getAttr(this, name));
    return method instanceof PyBoundBuiltin && method.self === this && method.builtin.name === name
      ? undefined
      : method;
  }
}

class Pickler extends Machine<WriterSettings> {
  dispatchTable: Value | undefined = undefined;
}

class Unpickler extends Machine<ReaderSettings> {
  input: Input | null = null;
}

const picklerType = defineType("_pickle.Pickler", Pickler, { subclassable: true });
const unpicklerType = defineType("_pickle.Unpickler", Unpickler, { subclassable: true });

function declarePersistence(t: TypeBuilder, hook: string): void {
  t.getAttribute((self: Pickler, name) =>
    name === hook && self.persistence !== undefined ? self.persistence : genericFindAttr(self, name),
  );
  const assign = (self: Pickler, name: string, value?: Value): Resumable<void> => {
    if (name === hook) self.persistence = value;
    else wait(genericSetAttr(self, name, value));
  };
  t.method("__setattr__(self, name: name, value, /)", assign);
  t.method("__delattr__(self, name: name, /)", assign);
}

declareMembers(picklerType, (t) => {
  t.doc("Writes pickles to a binary file.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new Pickler(), cls));
  t.method(`__init__(self, /, file, ${WRITING})`, (self: Pickler, file: Value, ...options: Writing) =>
    self.exclusively(() => {
      self.settings = wait(writerSettings(file, ...options));
      self.dispatchTable ??= wait(findAttr(self, "dispatch_table"));
    }),
  );
  t.method("dump(self, obj, /)", (self: Pickler, object: Value) => {
    const hooks = {
      persistentId: wait(self.overridden("persistent_id")),
      reducerOverride: wait(findAttr(self, "reducer_override")),
    };
    const settings = Object.assign(self.ready(), hooks, { dispatchTable: self.dispatchTable });
    return self.exclusively(() => new Writer(settings).dump(object));
  });
  t.method("persistent_id(self, obj, /)", () => null);
  t.method("clear_memo(self, /)", (self: Pickler) => self.settings?.memo.clear(), "Forget which objects were pickled.");
  declarePersistence(t, "persistent_id");
  t.property(
    "memo",
    (self: Pickler) => new PicklerMemo(self.ready().memo),
    (self, given) => void (self.ready().memo = wait(PicklerMemo.contentsOf(given))),
  );
  t.member("bin", (self: Pickler) => Number((self.settings?.protocol ?? 0) > 0));
  t.member(
    "fast",
    (self: Pickler) => Number(self.settings?.isFast ?? false),
    (self, given) => (self.ready().isFast = wait(isTrue(given))),
  );
  t.member(
    "dispatch_table",
    (self: Pickler) => {
      if (self.dispatchTable === undefined)
        throw attributeError(`'${typeName(self)}' object has no attribute 'dispatch_table'`);
      return self.dispatchTable;
    },
    (self, given) => (self.dispatchTable = given),
    (self) => (self.dispatchTable = undefined),
  );
});

declareMembers(unpicklerType, (t) => {
  t.doc("Reads pickles from a binary file.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new Unpickler(), cls));
  t.method(`__init__(self, /, file, ${READING})`, (self: Unpickler, file: Value, ...options: Reading) =>
    self.exclusively(() => {
      self.input = wait(fileInput(file));
      self.settings = wait(readerSettings(...options));
    }),
  );
  t.method("load(self, /)", (self: Unpickler) => {
    const hooks = {
      findClass: wait(self.overridden("find_class")),
      persistentLoad: wait(self.overridden("persistent_load")),
    };
    const settings = Object.assign(self.ready(), hooks);
    return self.exclusively(() => new Reader(self.input!, settings).load());
  });
  t.method("find_class(self, module_name, global_name, /)", ({ settings }: Unpickler, module: Value, name: Value) =>
    findGlobal(module, name, settings?.protocol ?? 0, settings?.fixesImports ?? false),
  );
  t.method("persistent_load(self, pid, /)", () => {
    throw noPersistentLoad();
  });
  declarePersistence(t, "persistent_load");
  t.property(
    "memo",
    (self: Unpickler) => new UnpicklerMemo(self.ready().memo),
    (self, given) => void (self.ready().memo = wait(UnpicklerMemo.contentsOf(given))),
  );
});

export default function fill(m: ModuleBuilder): void {
  m.types(picklerType, unpicklerType, pickleBufferType, pickleErrorType, picklingErrorType, unpicklingErrorType);
  m.function(
    `dump(obj, file, ${WRITING})`,
    (object: Value, file: Value, ...options: Writing) =>
      new Writer(wait(writerSettings(file, ...options))).dump(object),
    "Write an object's pickle to a binary file.",
  );
  m.function(
    `dumps(obj, ${WRITING})`,
    (object: Value, ...options: Writing) => new Writer(wait(writerSettings(undefined, ...options))).dump(object),
    "An object's pickle, as bytes.",
  );
  m.function(
    `load(file, ${READING})`,
    (file: Value, ...options: Reading) => new Reader(wait(fileInput(file)), wait(readerSettings(...options))).load(),
    "Read the next pickle of a binary file. A pickle can run any code: read only those that you trust.",
  );
  m.function(
    `loads(data: buffer, /, ${READING})`,
    (data: Uint8Array, ...options: Reading) =>
      new Reader(new Input(data, null), wait(readerSettings(...options))).load(),
    "Read a pickle from bytes. A pickle can run any code: read only those that you trust.",
  );
}
