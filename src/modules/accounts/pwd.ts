/** `pwd`: the system's users. A host without accounts has none. */
import type { User } from "../../host/posix.ts";
import { isError, keyErrorType, newError, overflowErrorType } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { PyList } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { repr } from "../../objects/protocol/display.ts";
import { wait } from "../../objects/protocol/suspension.ts";
import { defineStructSequence, newStructSequence } from "../../objects/tuple/struct-sequence.ts";
import { hostCall } from "../posix/errors.ts";
import { fromHostText, toHostText } from "../posix/paths.ts";
import { toId } from "../posix/system.ts";

const FIELDS = ["pw_name", "pw_passwd", "pw_uid", "pw_gid", "pw_gecos", "pw_dir", "pw_shell"];
const entryType = defineStructSequence("pwd.struct_passwd", FIELDS);

function newEntry({ name, password, uid, gid, description, home, shell }: User): Value {
  const fields = [name, password, uid, gid, description, home, shell];
  return newStructSequence(
    entryType,
    fields.map((field) => (typeof field === "string" ? fromHostText(field) : field)),
  );
}

export default function fill(m: ModuleBuilder): void {
  const accounts = current.interpreter.host.posix?.accounts;
  const find = (key: number | string, missing: string): Value => {
    const user = hostCall(() => accounts?.user(key));
    if (user === undefined) throw newError(keyErrorType, missing);
    return newEntry(user);
  };
  m.doc("The database of users.");
  m.types(entryType);
  m.function("getpwuid(uidobj, /)", (given: Value) => {
    try {
      const uid = toId(given, "uid");
      return find(uid >>> 0, `getpwuid(): uid not found: ${uid}`);
    } catch (thrown) {
      throw isError(thrown, overflowErrorType) ? newError(keyErrorType, "getpwuid(): uid not found") : thrown;
    }
  });
  m.function("getpwnam(name: str, /)", (name: Value) =>
    find(wait(toHostText(name)), `getpwnam(): name not found: ${wait(repr(name))}`),
  );
  m.function("getpwall()", () => new PyList(hostCall(() => accounts?.users() ?? []).map(newEntry)));
}
