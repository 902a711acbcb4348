/** Argument converters that types and modules add for use in signatures. */
import type { Converter } from "../native/converters.ts";

export const converters = new Map<string, Converter>();

export function defineConverter(name: string, convert: Converter): void {
  converters.set(name, convert);
}
