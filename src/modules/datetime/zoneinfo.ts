/** `_zoneinfo`. A zone comes from `TZPATH`, else the `tzdata` package, else the engine where there is no database. */
import { isError, newError, type PyException, typeError, valueError } from "../../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  PyObject,
  type PyType,
  typeName,
  typeOf,
  type Value,
  withType,
} from "../../objects/model/object.ts";
import { perInterpreter } from "../../objects/model/state.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { PyTuple } from "../../objects/model/values.ts";
import { requireBytes } from "../../objects/buffer/buffer.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { call, call1, callMethod, importFrom } from "../../objects/protocol/call.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { repr, str } from "../../objects/protocol/display.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { length } from "../../objects/protocol/items.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { periodShowing, type Zone, zoneFromEngine, zoneFromFile, type ZonePeriod } from "../time/zone.ts";
import "./index.ts";
import { foldAt } from "./local-time.ts";
import { momentIn } from "./offsets.ts";
import { asInstanceOf, DateTime, dateTimeAt, type Delta, inRange, MILLION, newDelta, tzinfoType } from "./values.ts";

class ZoneInfo extends PyObject {
  constructor(
    readonly zone: Zone,
    readonly key: Value,
    readonly isCached: boolean,
    /** The repr of the file that the program gave. */
    readonly source: string | null = null,
  ) {
    super();
  }
}

const zoneInfoType = defineType("zoneinfo.ZoneInfo", ZoneInfo, {
  base: tzinfoType,
  subclassable: true,
  hasWeakref: true,
});

const caches = perInterpreter(() => new WeakMap<PyType, PyDict>());

function cacheOf(cls: PyType): PyDict {
  if (!caches().has(cls)) caches().set(cls, new PyDict());
  return caches().get(cls)!;
}

function readZone(file: Value): Resumable<Zone> {
  const zone = zoneFromFile(wait(requireBytes(wait(callMethod(file, "read")))));
  if (zone === undefined) throw valueError("Invalid TZif file");
  return zone;
}

const findFile = (key: Value): Resumable => call1(wait(importFrom("zoneinfo._tzpath", "find_tzfile")), key);

function engineZone(key: Value): Resumable<Zone | undefined> {
  const name = textValue(key) ?? "";
  const isAllowed = wait(length(wait(importFrom("zoneinfo._tzpath", "TZPATH")))) > 0 && wait(findFile("UTC")) === null;
  return isAllowed && /^[A-Z]/.test(name) ? zoneFromEngine(name) : undefined;
}

function load(cls: PyType, key: Value, isCached: boolean): Resumable<ZoneInfo> {
  const path = wait(findFile(key));
  let file: Value;
  try {
    file =
      path === null
        ? wait(call1(wait(importFrom("zoneinfo._common", "load_tzdata")), key))
        : wait(call(wait(importFrom("io", "open")), [path, "rb"]));
  } catch (thrown) {
    const notFound = wait(importFrom("zoneinfo._common", "ZoneInfoNotFoundError")) as PyType;
    if (!isError(thrown, notFound)) throw thrown;
    const zone = wait(engineZone(key));
    if (zone === undefined) throw newError(notFound, `No time zone found with key ${wait(str(key))}`);
    return withType(new ZoneInfo(zone, key, isCached), cls);
  }
  try {
    return withType(new ZoneInfo(wait(readZone(file)), key, isCached), cls);
  } finally {
    wait(callMethod(file, "close"));
  }
}

function cached(cls: PyType, key: Value): Resumable {
  const cache = cacheOf(cls);
  if (!cache.has(key)) cache.set(key, wait(load(cls, key, true)));
  return cache.get(key)!;
}

const deltas = new Map<number, Delta>();

function deltaFor(seconds: number): Delta {
  if (!deltas.has(seconds)) deltas.set(seconds, newDelta(0, seconds * MILLION));
  return deltas.get(seconds)!;
}

const ANSWERS: Record<string, (period: ZonePeriod) => Value> = {
  utcoffset: (period) => deltaFor(period.offset),
  dst: (period) => deltaFor(period.saving),
  tzname: (period) => fromJs(period.name),
};

const unpicklable = (): Resumable<PyException> =>
  newError(wait(importFrom("pickle", "PicklingError")) as PyType, "Cannot pickle a ZoneInfo file from a file stream.");

function show(self: ZoneInfo): Resumable<string> {
  return typeName(self) + (self.key === null ? `.from_file(${self.source})` : `(key=${wait(repr(self.key))})`);
}

declareMembers(zoneInfoType, (t) => {
  t.doc("A zone of the IANA database, such as 'Europe/Paris'.");
  t.classMethod("__new__(cls, key)", cached);
  t.classMethod(
    "no_cache(cls, /, key)",
    (cls: PyType, key: Value) => load(cls, key, false),
    "A new instance, read afresh.",
  );
  t.classMethod("from_file(cls, file_obj, /, key=None)", (cls: PyType, file: Value, key: Value) =>
    withType(new ZoneInfo(wait(readZone(file)), key, false, wait(repr(file))), cls),
  );
  t.classMethod("clear_cache(cls, /, *, only_keys=None)", (cls: PyType, keys: Value) => {
    if (keys === null) cacheOf(cls).clear();
    else for (const key of wait(toArray(keys))) cacheOf(cls).delete(key);
  });
  t.classMethod("_unpickle(cls, key, from_cache, /)", (cls: PyType, key: Value, isCached: Value) =>
    wait(isTrue(isCached)) ? call1(cls, key) : load(cls, key, false),
  );
  for (const [name, answer] of Object.entries(ANSWERS)) {
    t.method(`${name}(self, dt, /)`, ({ zone }: ZoneInfo, moment: Value) => {
      if (moment instanceof DateTime) return answer(periodShowing(zone, moment.seconds, moment.fold));
      if (moment === null) return zone.isFixed ? answer(zone(0)) : null;
      throw typeError(`${name}(dt) argument must be a datetime instance or None, not ${typeName(moment)}`);
    });
  }
  t.method("fromutc(self, dt, /)", (self: ZoneInfo, given: Value) => {
    const { seconds, days, clock } = momentIn(self, given);
    const { offset } = self.zone(seconds);
    const local = dateTimeAt(days, clock + offset * MILLION, self, foldAt(self.zone, seconds, offset));
    return asInstanceOf(typeOf(given), inRange(local));
  });
  t.method("__repr__(self, /) -> str", show);
  t.method("__str__(self, /) -> str", (self: ZoneInfo) => (self.key === null ? show(self) : str(self.key)));
  t.method("__reduce__(self, /)", (self: ZoneInfo) => {
    if (self.source !== null) throw wait(unpicklable());
    return new PyTuple([wait(getAttr(self, "_unpickle")), new PyTuple([self.key, Number(self.isCached)])]);
  });
  t.member("key", (self: ZoneInfo) => self.key);
});

export default function fill(m: ModuleBuilder): void {
  m.types(zoneInfoType);
}
