/** `_stat`: reading a file's mode. The constants are in the library's `stat`, which takes these in place of its own. */
import { S_IFBLK, S_IFCHR, S_IFDIR, S_IFIFO, S_IFLNK, S_IFMT, S_IFREG, S_IFSOCK } from "../host/file-constants.ts";
import { overflowError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { toIndex } from "../objects/protocol/number.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";

/** Each kind of file, its bits, and its letter in a listing. Linux has no doors, ports or whiteouts. */
const KINDS: [name: string, bits: number, letter: string][] = [
  ["DIR", S_IFDIR, "d"],
  ["CHR", S_IFCHR, "c"],
  ["BLK", S_IFBLK, "b"],
  ["REG", S_IFREG, "-"],
  ["FIFO", S_IFIFO, "p"],
  ["LNK", S_IFLNK, "l"],
  ["SOCK", S_IFSOCK, "s"],
  ["DOOR", -1, "D"],
  ["PORT", -1, "P"],
  ["WHT", -1, "w"],
];

function toMode(value: Value): Resumable<number> {
  const mode = wait(toIndex(value));
  if (mode < 0) throw overflowError("can't convert negative value to unsigned int");
  if (mode > 0xffffffff) throw overflowError("mode out of range");
  return mode as number;
}

function filemode(mode: number): string {
  let text = KINDS.find(([, bits]) => bits === (mode & S_IFMT))?.[2] ?? "?";
  for (let group = 2; group >= 0; group--) {
    const bits = mode >> (3 * group);
    const letters = mode & (0o1000 << group) ? (group === 0 ? "Tt" : "Ss") : "-x";
    text += (bits & 4 ? "r" : "-") + (bits & 2 ? "w" : "-") + letters[bits & 1];
  }
  return text;
}

export default function fill(m: ModuleBuilder): void {
  for (const [name, bits] of KINDS) {
    m.function(`S_IS${name}(mode, /)`, (mode: Value) => (wait(toMode(mode)) & S_IFMT) === bits);
    m.value(name === "FIFO" ? "S_IFIFO" : `S_IF${name}`, Math.max(bits, 0));
  }
  m.function("S_IMODE(mode, /)", (mode: Value) => wait(toMode(mode)) & 0o7777);
  m.function("S_IFMT(mode, /)", (mode: Value) => wait(toMode(mode)) & S_IFMT);
  m.function("filemode(mode, /)", (mode: Value) => filemode(wait(toMode(mode))));
  m.values({ S_ISUID: 0o4000, S_ISGID: 0o2000, S_ENFMT: 0o2000, S_ISVTX: 0o1000 });
  m.values({ S_IREAD: 0o400, S_IWRITE: 0o200, S_IEXEC: 0o100, S_IRWXU: 0o700, S_IRWXG: 0o70, S_IRWXO: 0o7 });
  ["OTH", "GRP", "USR"].forEach((who, group) => {
    ["X", "W", "R"].forEach((right, bit) => m.value(`S_I${right}${who}`, 1 << (3 * group + bit)));
  });
  "MODE INO DEV NLINK UID GID SIZE ATIME MTIME CTIME".split(" ").forEach((name, i) => m.value(`ST_${name}`, i));
}
