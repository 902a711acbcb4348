/** Unicode 3.2, to which IDNA and stringprep are tied. */
import { type Property, propertyOf } from "./properties.ts";

/** What has changed since: `first[-last]:value` as it was then. */
const FORMER_VALUES: Partial<Record<Property, string>> = {
  category:
    "a7:So aa:Ll ad:Pd b6:So ba:Ll 294-295:Ll 2b9-2ba:Sk 2c6-2cf:Sk 2ec:Sk 374:Sk 5be:Po 6de:Me f14:So " +
    "10d0-10f8:Lo 1369-1371:Nd 13a0-13f4:Lo 166d:Po 1734:Mn 17b4-17b5:Mc 1885-1886:Lo 200b:Zs 2071:Ll 207f:Ll " +
    "2118:So 2132:So 2183:Nl 2308-230b:Sm 23b4:Ps 23b5:Pe 23b6:Po 302e-302f:Mn 30fb:Pc a015:Lo fd3e:Ps fd3f:Pe " +
    "ff65:Pc 10341:Lo",
  bidirectional:
    "2b:ET 2d:ET 2f:ES ad:ON 6dd:AL 6de:NSM 70f:BN cbf:NSM cc6:NSM 1734:NSM 17b4-17b5:L 1885-1886:L 202f:WS " +
    "2044:ON 207a-207b:ET 208a-208b:ET 2132:ON 2212:ET 2460-2487:EN 24ea:EN 2800-28ff:ON 302e-302f:NSM fb29:ET " +
    "fe62-fe63:ET ff0b:ET ff0d:ET ff0f:ES fff9-fffb:BN 1d6c1:L 1d6db:L 1d6fb:L 1d715:L 1d735:L 1d74f:L 1d76f:L " +
    "1d789:L 1d7a9:L 1d7c3:L",
  mirrored: "f3a-f3d:N 169b-169c:N 226d:N 29a1:Y fe59-fe5e:N fe64-fe65:N 1d6db:N 1d715:N 1d74f:N 1d789:N 1d7c3:N",
  width: "231a-231b:N 25fd-25fe:N 2630-2637:N 2648-2653:N",
  decimal:
    "b2:2 b3:3 b9:1 1369:1 136a:2 136b:3 136c:4 136d:5 136e:6 136f:7 1370:8 1371:9 2070:0 2074:4 2075:5 2076:6 " +
    "2077:7 2078:8 2079:9 2080:0 2081:1 2082:2 2083:3 2084:4 2085:5 2086:6 2087:7 2088:8 2089:9",
  numeric:
    "9f4:1 9f5:2 9f6:3 9f7:4 9f8: 3405: 3483: 382a: 3b4d: 4e24: 4e96: 4ec0: 4ee8: 4fe9: 5006: 5344: 534c: 53c4: " +
    "5793:1e+20 5e7a: 5efe: 62d0: 6d1e: 6f06: 7695: 79ed: 8cb3: 920e: 94a9: 9621: f96b: f973: f978: f9b2: f9d1: " +
    "f9d3: f9fd: 10341: 1034a: 20001: 20064: 200e2: 20121: 2092a: 20983: 2098c: 2099c: 20aea: 20afd: 20b19: " +
    "22390: 22998: 23b1b: 2626d: 2f890:",
};

const UNASSIGNED: Partial<Record<Property, string>> = { category: "Cn", combining: "0", mirrored: "N", width: "N" };
const former = new Map<Property, Map<number, string>>();

function formerValues(property: Property): Map<number, string> {
  const values = new Map<number, string>();
  for (const [, first, last = first, value] of FORMER_VALUES[property]?.matchAll(/(\w+)(?:-(\w+))?:(\S*)/g) ?? []) {
    for (let point = parseInt(first, 16); point <= parseInt(last, 16); point++) values.set(point, value);
  }
  former.set(property, values);
  return values;
}

export function isInVersion32(point: number): boolean {
  return propertyOf("inVersion32", point) === "Y" && propertyOf("category", point) !== "Cn";
}

export function propertyInVersion32(property: Property, point: number): string {
  const isNewer = propertyOf("inVersion32", point) === "N" && propertyOf("category", point) !== "Cn";
  if (property === "bidirectional" && !isInVersion32(point)) return "";
  if (isNewer && property !== "digit") return UNASSIGNED[property] ?? "";
  return (former.get(property) ?? formerValues(property)).get(point) ?? propertyOf(property, point);
}
