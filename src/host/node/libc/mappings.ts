// Files mapped into memory. A mapping is undone only once nothing can reach its bytes, since touching them afterwards
// would end the process.

import { HostError } from "../../host.ts";
import type { Mappings } from "../../posix.ts";
import { addressOf, checked, declare, errno, memoryAt, type Pointer, tryLoad } from "./foreign.ts";

const c = declare({
  mmap: "void*(void*, size_t, int, int, int, int64_t)",
  munmap: "int(void*, size_t)",
  msync: "int(void*, size_t, int)",
  madvise: "int(void*, size_t, int)",
});

const unmapping = new FinalizationRegistry<[Pointer, number]>(([address, size]) => c.munmap(address, size));

export const mappings: Mappings = {
  map(fd, offset, size, protection, flags) {
    const address = c.mmap(null, size, protection, flags, fd, offset);
    if (address === null || BigInt.asIntN(64, address) === -1n) throw new HostError(errno());
    const memory = memoryAt(address, size);
    unmapping.register(memory, [address, size]);
    return new Uint8Array(memory);
  },
  sync: (part, flags) => void checked(c.msync(addressOf(part), part.length, flags)),
  advise: (part, advice) => void checked(c.madvise(addressOf(part), part.length, advice)),
  addressOf: (bytes) => (tryLoad() ? Number(addressOf(bytes)) : undefined),
};
