/** A link carries its program in the fragment, which no server sees: `#code=` and deflated UTF-8 as base64url. */
import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";

const PREFIX = "#code=";

export function fragmentFor(source: string): string {
  const base64 = btoa(strFromU8(deflateSync(strToU8(source), { level: 9 }), true));
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Null if the fragment is not a program's. Throws if it is damaged. */
export function sourceIn(fragment: string): string | null {
  if (!fragment.startsWith(PREFIX)) return null;
  const base64 = fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
  return strFromU8(inflateSync(strToU8(atob(base64), true)));
}
