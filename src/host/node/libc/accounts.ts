// Users and groups.

import { HostError } from "../../host.ts";
import type { Accounts, Group, User } from "../../posix.ts";
import { checked, cString, declare, errno, peek, type Pointer, pointerAt, textAt, textsAt } from "./foreign.ts";

const c = declare({
  getgroups: "int(int, void*)",
  setgroups: "int(size_t, void*)",
  getresuid: "int(void*, void*, void*)",
  getresgid: "int(void*, void*, void*)",
  getgrouplist: "int(void*, uint, void*, void*)",
  getlogin: "void*()",
  getpwuid: "void*(uint)",
  getpwnam: "void*(void*)",
  setpwent: "void()",
  getpwent: "void*()",
  endpwent: "void()",
  getgrgid: "void*(uint)",
  getgrnam: "void*(void*)",
  setgrent: "void()",
  getgrent: "void*()",
  endgrent: "void()",
});

const MOST_GROUPS = 65536;

function userAt(address: Pointer): User {
  const entry = peek(address, 48);
  const [name, password, description, home, shell] = [0, 8, 24, 32, 40].map((at) => textAt(pointerAt(entry, at)));
  return { name, password, uid: entry.getUint32(16, true), gid: entry.getUint32(20, true), description, home, shell };
}

function groupAt(address: Pointer): Group {
  const entry = peek(address, 32);
  const [name, password] = [0, 8].map((at) => textAt(pointerAt(entry, at)));
  return { name, password, gid: entry.getUint32(16, true), members: textsAt(pointerAt(entry, 24)) };
}

function readAll<T>(rewind: () => void, next: () => Pointer | null, end: () => void, read: (at: Pointer) => T): T[] {
  const entries: T[] = [];
  rewind();
  for (let address = next(); address !== null; address = next()) entries.push(read(address));
  end();
  return entries;
}

export const accounts: Accounts = {
  // `site` asks at every start, so these come from Node.
  ids: () => ({
    uid: process.getuid?.() ?? 0,
    euid: process.geteuid?.() ?? 0,
    gid: process.getgid?.() ?? 0,
    egid: process.getegid?.() ?? 0,
  }),
  allIds(kind) {
    const ids = [0, 0, 0].map(() => new Uint32Array(1));
    checked(c[`getres${kind}`](...ids));
    return ids.map(([id]) => id);
  },
  groupsOf(user, group) {
    const groups = new Uint32Array(MOST_GROUPS);
    const count = Int32Array.of(groups.length);
    c.getgrouplist(cString(user), group, groups, count);
    return [...groups.subarray(0, count[0])];
  },
  memberships() {
    const groups = new Uint32Array(checked(c.getgroups(0, null)));
    return [...groups.subarray(0, checked(c.getgroups(groups.length, groups)))];
  },
  setMemberships: (groups) => void checked(c.setgroups(groups.length, Uint32Array.from(groups))),
  loginName() {
    const name = c.getlogin();
    if (name === null) throw new HostError(errno() || "ENXIO");
    return textAt(name);
  },
  user(key) {
    const address = typeof key === "number" ? c.getpwuid(key) : c.getpwnam(cString(key));
    return address === null ? undefined : userAt(address);
  },
  group(key) {
    const address = typeof key === "number" ? c.getgrgid(key) : c.getgrnam(cString(key));
    return address === null ? undefined : groupAt(address);
  },
  users: () => readAll(c.setpwent, c.getpwent, c.endpwent, userAt),
  groups: () => readAll(c.setgrent, c.getgrent, c.endgrent, groupAt),
};
