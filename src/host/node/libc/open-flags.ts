// The host speaks the open flags of x86-64. On ARM, O_DIRECT and O_LARGEFILE change places with O_DIRECTORY and O_NOFOLLOW.

const LOWER_PAIR = 0o140000;
const UPPER_PAIR = 0o600000;

/** Translates flags to those of Linux on this processor, and equally back again. */
export function translatedFlags(flags: number, arch: string = process.arch): number {
  if (!arch.startsWith("arm")) return flags;
  return (flags & ~(LOWER_PAIR | UPPER_PAIR)) | ((flags & LOWER_PAIR) << 2) | ((flags & UPPER_PAIR) >> 2);
}
