/** Made at build time by scripts/build/kanji-table.ts. */
declare module "taipan:jis-x-0213-kanji" {
  const table: string[][];
  export default table;
}
