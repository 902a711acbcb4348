// Node cannot map a file. A map that is only read, or that is private, can be a copy of it.

import type { Mappings } from "../../posix.ts";
import type { DescriptorTable } from "./descriptor-table.ts";
import { unsupported } from "./unsupported.ts";

const PROT_WRITE = 2;
const MAP_SHARED = 1;

export function mappingCalls(table: DescriptorTable): Mappings {
  return {
    map(fd, offset, size, protection, flags) {
      if (protection & PROT_WRITE && flags & MAP_SHARED) unsupported("a shared map that can be written")();
      const data = new Uint8Array(size);
      for (let filled = 0, count = 1; filled < size && count > 0; filled += count)
        count = table.read(fd, data.subarray(filled), offset + filled);
      return data;
    },
    sync() {},
    advise() {},
    addressOf: () => undefined,
  };
}
