/** `grp`: the system's groups. A host without accounts has none. */
import type { Group } from "../../host/posix.ts";
import { keyErrorType, newError } from "../../objects/model/errors.ts";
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

const entryType = defineStructSequence("grp.struct_group", ["gr_name", "gr_passwd", "gr_gid", "gr_mem"]);

function newEntry({ name, password, gid, members }: Group): Value {
  const names = new PyList(members.map((member) => fromHostText(member)));
  return newStructSequence(entryType, [fromHostText(name), fromHostText(password), gid, names]);
}

export default function fill(m: ModuleBuilder): void {
  const accounts = current.interpreter.host.posix?.accounts;
  const find = (key: number | string, missing: string): Value => {
    const group = hostCall(() => accounts?.group(key));
    if (group === undefined) throw newError(keyErrorType, missing);
    return newEntry(group);
  };
  m.doc("The database of groups.");
  m.types(entryType);
  m.function("getgrgid(id)", (given: Value) =>
    find(toId(given, "gid") >>> 0, `getgrgid(): gid not found: ${wait(repr(given))}`),
  );
  m.function("getgrnam(name: str)", (name: Value) =>
    find(wait(toHostText(name)), `getgrnam(): name not found: ${wait(repr(name))}`),
  );
  m.function("getgrall()", () => new PyList(hostCall(() => accounts?.groups() ?? []).map(newEntry)));
}
