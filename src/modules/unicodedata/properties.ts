/** The properties of code points, as the database spells them. Each table is unpacked when first needed. */
import tables, { type Property } from "taipan:unicode-tables";

export type { Property };
export type Lookup = (property: Property, point: number) => string;

const unpacked = new Map<Property, { ends: Int32Array; values: string[] }>();

function unpack(property: Property): { ends: Int32Array; values: string[] } {
  const runs = tables.runs[property].split(";");
  let end = 0;
  const table = {
    ends: Int32Array.from(runs, (run) => (end += parseInt(run, 36))),
    values: runs.map((run) => run.slice(run.indexOf(":") + 1)),
  };
  unpacked.set(property, table);
  return table;
}

export function propertyOf(property: Property, point: number): string {
  const { ends, values } = unpacked.get(property) ?? unpack(property);
  let low = 0;
  for (let high = ends.length - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (ends[middle] > point) high = middle;
    else low = middle + 1;
  }
  return values[low];
}
