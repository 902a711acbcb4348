/** What only another processor or C library would reach. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { O_CLOEXEC, O_DIRECTORY, O_NOFOLLOW, O_PATH } from "../../src/host/file-constants.ts";
import { translatedFlags } from "../../src/host/node/libc/open-flags.ts";
import { resolveInPool } from "../../src/host/node/libc/resolver.ts";
import { type AddressRecord, ResolverError } from "../../src/host/posix.ts";

test("open flags are translated for ARM, and back", () => {
  const flags = O_DIRECTORY | O_NOFOLLOW | O_PATH | O_CLOEXEC;
  assert.equal(translatedFlags(flags, "arm64"), 0o40000 | 0o100000 | O_PATH | O_CLOEXEC);
  assert.equal(translatedFlags(translatedFlags(flags, "arm64"), "arm64"), flags);
  assert.equal(translatedFlags(flags, "x64"), flags);
});

test("without getaddrinfo_a, a name is looked up on another thread", async () => {
  const lookUp = async (service: string): Promise<AddressRecord[]> => {
    const ask = resolveInPool({ host: "localhost", service, family: 2, type: 1, protocol: 0, flags: 0 });
    for (let records; ; await setTimeout(2)) if ((records = ask())) return records;
  };
  assert.match(JSON.stringify((await lookUp("80"))[0].address), /80/);
  await assert.rejects(lookUp("no-such-service"), (error) => error instanceof ResolverError && error.code === -8);
});
