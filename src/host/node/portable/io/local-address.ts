import { randomUUID } from "node:crypto";
import { tmpdir } from "node:os";

/** A new address that only this machine can reach, and that nobody can guess. */
export function localAddress(): string {
  const name = `taipan-${randomUUID()}`;
  if (process.platform === "win32") return `\\\\?\\pipe\\${name}`;
  // The path of a socket has room for about a hundred bytes.
  return `${tmpdir().length < 55 ? tmpdir() : "/tmp"}/${name}`;
}
