/** Capsules. They are residents, so that a destructor can still read one that Python has lost. */
import { capsuleType } from "../../modules/types.ts";
import { attributeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, type Int, type PyObject } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { address as shownAddress } from "../../objects/protocol/identity.ts";
import { getAttr } from "../../objects/protocol/plain.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { callUnraisable } from "../calls.ts";
import { api } from "../declare.ts";
import { CompiledInstance, residents, typeAddress } from "../links.ts";
import { allocate, free, readOptionalText, WORD, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";
import { noteNewResident } from "../pressure.ts";
import { Resident } from "../residents.ts";

class Capsule extends Resident {
  context: Int = 0;

  constructor(
    public pointer: Int,
    public name: Address,
    public destructor: Address,
  ) {
    super(allocate(2 * WORD));
    writeWord(this.address, 1);
    writeWord(this.address + WORD, typeAddress(capsuleType));
  }

  protected create(): PyObject {
    noteNewResident();
    return this.attach(new CompiledInstance(capsuleType.rootShape, this));
  }

  protected destroy(): void {
    if (this.destructor !== 0) callUnraisable(this.destructor, this.address, "a capsule's destructor");
    free(this.address);
  }
}

declareMembers(capsuleType, (t) => {
  t.method("__repr__(self, /) -> str", (self: CompiledInstance) => {
    const name = readOptionalText((self.link as Capsule | null)?.name ?? 0);
    return `<capsule object ${name === undefined ? "NULL" : `"${name}"`} at ${shownAddress(self)}>`;
  });
});

function capsuleAt(address: Address, caller: string): Capsule {
  const link = residents.get(address);
  if (link instanceof Capsule) return link;
  throw valueError(`PyCapsule_${caller} called with invalid PyCapsule object`);
}

function nonNull(pointer: Int, caller: string): Int {
  if (pointer === 0) throw valueError(`PyCapsule_${caller} called with null pointer`);
  return pointer;
}

const isNamed = (link: unknown, name: string | undefined): link is Capsule =>
  link instanceof Capsule && readOptionalText(link.name) === name;

api(
  "raw PyCapsule_New(opaque, const char *, PyCapsule_Destructor)",
  (pointer: Int, name: Address, destructor: Address) => new Capsule(nonNull(pointer, "New"), name, destructor).address,
);
api("int PyCapsule_IsValid(raw, text?) or 0", (capsule: Address, name?: string) =>
  isNamed(residents.get(capsule), name),
);
api("void *PyCapsule_GetPointer(raw, text?)", (address: Address, name?: string) => {
  const capsule = capsuleAt(address, "GetPointer");
  if (isNamed(capsule, name)) return capsule.pointer;
  throw valueError("PyCapsule_GetPointer called with incorrect name");
});
api(
  "int PyCapsule_SetPointer(raw, opaque)",
  (capsule: Address, pointer: Int) => void (capsuleAt(capsule, "SetPointer").pointer = nonNull(pointer, "SetPointer")),
);
for (const [field, name, cType] of [
  ["name", "Name", "const char *"],
  ["context", "Context", "opaque"],
  ["destructor", "Destructor", "PyCapsule_Destructor"],
] as const) {
  api(`${cType} PyCapsule_Get${name}(raw)`, (capsule: Address) => capsuleAt(capsule, `Get${name}`)[field]);
  api(
    `int PyCapsule_Set${name}(raw, ${cType})`,
    (capsule: Address, value: number) => void (capsuleAt(capsule, `Set${name}`)[field] = value),
  );
}
api("void *PyCapsule_Import(text, int)", (name: string) => {
  const [module, ...path] = name.split(".");
  const found = path.reduce(
    getAttr,
    barrier(() => current.interpreter.importModule(module)),
  );
  const link = found instanceof CompiledInstance ? found.link : null;
  if (isNamed(link, name)) return link.pointer;
  throw attributeError(`PyCapsule_Import "${name}" is not valid`);
});
