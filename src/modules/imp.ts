/** `_imp`: what importlib needs from the interpreter. */
import { PyCode } from "../objects/code/code.ts";
import { importErrorType, newError, runtimeError } from "../objects/model/errors.ts";
import type { Int, Value } from "../objects/model/object.ts";
import { textValue } from "../objects/model/text.ts";
import { newTuple, PyBytes, PyList, PyModule } from "../objects/model/values.ts";
import { current } from "../objects/model/state.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { getAttr } from "../objects/protocol/attribute.ts";
import { call, importFrom } from "../objects/protocol/call.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import {
  BOOTSTRAP_MODULES,
  defaultFrozenNames,
  frozenCode,
  isFrozen,
  isFrozenPackage,
  OPTIONAL_FROZEN_MODULES,
  optionalFrozen,
  renameFile,
} from "../vm/imports/frozen.ts";
import { lazyImports } from "../vm/imports/lazy.ts";
import { EXTENSION_SUFFIXES } from "../vm/imports/direct.ts";
import { currentInterpreter, type ExtensionLoader } from "../vm/interpreter.ts";
import { PYC_MAGIC } from "../vm/marshal/format.ts";
import { createNativeModule, isNativeModule } from "../vm/native-modules.ts";
import { waitUntil } from "../vm/threads/blocking.ts";
import { currentScheduler } from "../vm/threads/scheduler.ts";

/** SipHash-1-3, which the format of hash-based `.pyc` files fixes. */
function sourceHash(key: Int, source: Uint8Array): PyBytes {
  const k = BigInt.asUintN(64, BigInt(key));
  const v = BigUint64Array.of(
    k ^ 0x736f6d6570736575n,
    0x646f72616e646f6dn,
    k ^ 0x6c7967656e657261n,
    0x7465646279746573n,
  );
  const rotate = (word: bigint, by: bigint): bigint => (word << by) | (word >> (64n - by));
  const mix = (a: number, b: number, by: bigint): void => {
    v[a] += v[b];
    v[b] = rotate(v[b], by) ^ v[a];
  };
  const round = (): void => {
    mix(0, 1, 13n);
    v[0] = rotate(v[0], 32n);
    mix(2, 3, 16n);
    mix(0, 3, 21n);
    mix(2, 1, 17n);
    v[2] = rotate(v[2], 32n);
  };
  const padded = new Uint8Array((source.length & ~7) + 8);
  padded.set(source);
  padded[padded.length - 1] = source.length;
  for (const word of new BigUint64Array(padded.buffer)) {
    v[3] ^= word;
    round();
    v[0] ^= word;
  }
  v[2] ^= 0xffn;
  for (let i = 0; i < 3; i++) round();
  return new PyBytes(new Uint8Array(BigUint64Array.of(v[0] ^ v[1] ^ v[2] ^ v[3]).buffer));
}

function declareLock(m: ModuleBuilder): void {
  let owner: object | null = null;
  let count = 0;
  const take = (): null => {
    owner = currentScheduler().identity;
    count++;
    return null;
  };
  m.function("acquire_lock()", () =>
    count === 0 || owner === currentScheduler().identity
      ? take()
      : (wait(waitUntil(() => count === 0, Infinity)), take()),
  );
  m.function("release_lock()", () => {
    if (count === 0 || owner !== currentScheduler().identity) throw runtimeError("not holding the import lock");
    count--;
  });
  m.function("lock_held()", () => count > 0);
}

function declareFrozen(m: ModuleBuilder): void {
  const required = (name: string): string => {
    if (!isFrozen(name)) throw newError(importErrorType, `No such frozen object named '${name}'`, { name });
    return name;
  };
  m.function("is_frozen(name: text, /)", isFrozen);
  m.function("is_frozen_package(name: text, /)", (name: string) => isFrozenPackage(required(name)));
  m.function("find_frozen(name: text, /, *, withdata=False)", (name: string) =>
    isFrozen(name) ? newTuple([null, isFrozenPackage(name), BOOTSTRAP_MODULES.get(name) ?? name]) : null,
  );
  m.function("get_frozen_object(name: text, data=None, /)", (name: string) => frozenCode(required(name)));
  m.function("_frozen_module_names()", () => new PyList([...BOOTSTRAP_MODULES.keys(), ...optionalFrozen().names]));
  m.function("_override_frozen_modules_for_tests(override: int32, /)", (override: number) => {
    optionalFrozen().names = override === 0 ? defaultFrozenNames() : override > 0 ? OPTIONAL_FROZEN_MODULES : [];
  });
}

/** importlib calls this after every import. */
function finishImport(module: Value, name: Value): Resumable<void> {
  lazyImports().names.delete(name);
  if (currentInterpreter().options.extensions === undefined || !/(^|\.)packaging\.tags$/.test(textValue(name) ?? ""))
    return;
  wait(call(wait(importFrom("_wheel_tags", "extend")), [module]));
}

function declareExtensions(m: ModuleBuilder): void {
  const { extensions } = currentInterpreter().options;
  const loader = (): ExtensionLoader => {
    const msg = "C extensions can be loaded only on Linux, by the taipan command or with the option 'extensions'";
    if (extensions === undefined) throw newError(importErrorType, msg, { msg });
    return extensions();
  };
  m.function("extension_suffixes()", () => new PyList(extensions === undefined ? [] : [...EXTENSION_SUFFIXES]));
  m.function("create_dynamic(spec, file=?, /)", (spec: Value) => loader().create(spec));
  m.function("_has_python_api()", () => extensions !== undefined && loader().isLoaded());
  m.function(
    "_call_python_api(address: size, returns_object: bool, /, *args)",
    (address: number, returnsObject: boolean, args: Value[]) => loader().call(address, returnsObject, args),
  );
  m.function("exec_dynamic(mod, /)", (module: Value) => (loader().execute(module), 0));
}

export default function fill(m: ModuleBuilder): void {
  declareLock(m);
  m.values({
    check_hash_based_pycs: currentInterpreter().tuning.checkHashBasedPycs,
    pyc_magic_number_token: PYC_MAGIC,
  });
  m.function("source_hash(key: int, source: buffer)", sourceHash);
  m.function("_fix_co_filename(code, path: text, /)", (code: Value, path: string) => {
    if (code instanceof PyCode) renameFile(code, code.filename, path);
  });
  m.function("is_builtin(name: text, /)", (name: string) =>
    name === "sys" || name === "builtins" ? -1 : Number(isNativeModule(name)),
  );
  m.function("create_builtin(spec, /)", (spec: Value) => {
    const name = textValue(wait(getAttr(spec, "name"))) ?? "";
    if (name === "sys" || name === "builtins") return new PyModule(current.interpreter[name]);
    return isNativeModule(name) ? createNativeModule(name) : null;
  });
  // A native module is complete once it has been created.
  m.function("exec_builtin(mod, /)", () => 0);
  declareExtensions(m);
  declareFrozen(m);
  m.function("_set_lazy_attributes(module, name, /)", finishImport);
}
