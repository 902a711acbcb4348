/** Environment variables, and what every host can say of the system. */
import { strerror } from "../../host/errno.ts";
import type { Host } from "../../host/host.ts";
import { allocateBytes } from "../../objects/bytes/builder.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { PyBytes, PyFloat } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { wait } from "../../objects/protocol/suspension.ts";
import { defineStructSequence, newStructSequence } from "../../objects/tuple/struct-sequence.ts";
import { currentInterpreter } from "../../vm/interpreter.ts";
import { osError } from "./errors.ts";
import { fromHostText, toHostText } from "./paths.ts";

const UNAME_FIELDS = ["sysname", "nodename", "release", "version", "machine"] as const;
const unameResultType = defineStructSequence("posix.uname_result", UNAME_FIELDS);
const timesResultType = defineStructSequence("posix.times_result", [
  "user",
  "system",
  "children_user",
  "children_system",
  "elapsed",
]);
export const terminalSizeType = defineStructSequence("os.terminal_size", ["columns", "lines"]);

function createEnviron({ environment }: Host): PyDict {
  return PyDict.from(
    environment.entries().map(([name, value]) => [fromHostText(name, true), fromHostText(value, true)]),
  );
}

export function declareEnvironment(m: ModuleBuilder): void {
  const { host } = current.interpreter;
  m.types(unameResultType, timesResultType, terminalSizeType);
  m.value("environ", createEnviron(host));
  m.function("_create_environ()", () => createEnviron(host));
  m.function("putenv(name, value, /)", (givenName: Value, givenValue: Value) => {
    const [name, value] = [wait(toHostText(givenName)), wait(toHostText(givenValue))];
    if (name.includes("=")) throw valueError("illegal environment variable name");
    if (name === "") throw osError("EINVAL");
    host.environment.set(name, value);
  });
  m.function("unsetenv(name, /)", (given: Value) => {
    const name = wait(toHostText(given));
    if (name === "" || name.includes("=")) throw osError("EINVAL");
    host.environment.unset(name);
  });
  m.function("getpid()", () => host.pid);
  m.function("cpu_count()", () => {
    const chosen = currentInterpreter().tuning.cpuCount;
    return chosen > 0 ? chosen : host.identity().cpuCount;
  });
  m.function("uname()", () => {
    const identity = host.identity();
    const values = UNAME_FIELDS.map((field) => fromHostText(identity[field]));
    return newStructSequence(unameResultType, values);
  });
  m.function("times()", () => {
    const { user, system } = host.clocks.processorUs();
    // A host does not count its children's time.
    const microseconds = [user, system, 0, 0, host.clocks.monotonicMs() * 1000];
    return newStructSequence(
      timesResultType,
      microseconds.map((time) => new PyFloat(time / 1e6)),
    );
  });
  m.function("strerror(code: int32, /)", strerror);
  m.function(
    "urandom(size: size, /)",
    (size: number) => {
      if (size < 0) throw valueError("negative argument not allowed");
      const data = allocateBytes(size);
      host.randomBytes(data);
      return new PyBytes(data);
    },
    "Return random bytes that are fit for cryptography.",
  );
}
