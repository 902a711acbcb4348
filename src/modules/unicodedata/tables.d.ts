/** Made at build time by scripts/build/unicode-tables.ts. */
declare module "taipan:unicode-tables" {
  export type Property =
    | "category"
    | "bidirectional"
    | "combining"
    | "mirrored"
    | "decomposition"
    | "decimal"
    | "digit"
    | "numeric"
    | "width"
    | "block"
    | "graphemeBreak"
    | "conjunctBreak"
    | "pictographic"
    | "inVersion32"
    | "namePrefix";

  const tables: {
    version: string;
    /** From code point 0, `length:value` for each run, with ";" between them. Lengths are in base 36. */
    runs: Record<Property, string>;
    /**
     * A line for each name: a character whose code, less 32, says how much of the previous name it starts with;
     * the rest; and `@` and its code point, unless that follows the previous one.
     */
    names: string;
    aliases: [name: string, text: string][];
    sequences: [name: string, text: string][];
    /** The short names of the leading, middle and trailing parts of a Hangul syllable. */
    jamo: [string[], string[], string[]];
    /** Decompositions as Unicode 3.2 had them, before they were corrected. */
    uncorrected: [point: number, decomposed: number][];
  };
  export default tables;
}
