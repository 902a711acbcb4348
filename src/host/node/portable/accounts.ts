// Users and groups: this process's own from Node, and the others from the files in /etc where there are any.

import { readFileSync } from "node:fs";
import { HostError } from "../../host.ts";
import type { Accounts, Group, User } from "../../posix.ts";
import { builtinModule } from "../builtin-modules.ts";
import { attempt } from "../system-error.ts";
import { unsupported } from "./unsupported.ts";

/** The lines of a system table, less comments, in fields. */
export function readTable(path: string, separator: string | RegExp): string[][] {
  try {
    const lines = readFileSync(path, "utf8").split("\n");
    return lines
      .map((line) =>
        line
          .replace(/(^|\s)#.*/, "")
          .trim()
          .split(separator),
      )
      .filter((fields) => fields.length > 1);
  } catch {
    return [];
  }
}

function ownUser(): User | undefined {
  try {
    const { username: name, uid, gid, homedir: home, shell } = builtinModule("node:os").userInfo();
    return { name, password: "*", uid, gid, description: "", home, shell: shell ?? "" };
  } catch {
    return undefined;
  }
}

function users(): User[] {
  const listed = readTable("/etc/passwd", ":").map(([name, password, uid, gid, description, home, shell]) => {
    return { name, password, uid: Number(uid) >>> 0, gid: Number(gid) >>> 0, description, home, shell };
  });
  const own = ownUser();
  return own === undefined || listed.some(({ uid }) => uid === own.uid) ? listed : [...listed, own];
}

function groups(): Group[] {
  return readTable("/etc/group", ":").map(([name, password, gid, members]) => {
    return { name, password, gid: Number(gid) >>> 0, members: members ? members.split(",") : [] };
  });
}

export const accounts: Accounts = {
  ids: () => ({
    uid: process.getuid?.() ?? 0,
    euid: process.geteuid?.() ?? 0,
    gid: process.getgid?.() ?? 0,
    egid: process.getegid?.() ?? 0,
  }),
  allIds: unsupported("reading saved ids"),
  memberships: () => process.getgroups?.() ?? [],
  groupsOf: (user, group) => [
    ...new Set([group, ...groups().flatMap(({ gid, members }) => (members.includes(user) ? gid : []))]),
  ],
  setMemberships: (ids) => attempt(() => (process.setgroups ?? unsupported("setgroups()"))(ids)),
  loginName() {
    const user = ownUser();
    if (user === undefined) throw new HostError("ENXIO");
    return user.name;
  },
  user: (key) => users().find(({ name, uid }) => key === name || key === uid),
  group: (key) => groups().find(({ name, gid }) => key === name || key === gid),
  users,
  groups,
};
