import { HostError } from "../../host.ts";

/** A call that Node offers no way to make. */
export function unsupported(what: string): () => never {
  return () => {
    throw new HostError("ENOSYS", `${what} needs Taipan's Linux host`);
  };
}

/** A whole group of such calls. */
export function allUnsupported<T extends object>(what: string): T {
  return new Proxy({} as T, { get: () => unsupported(what) });
}
