/** Removes the indentation that all lines share. */
export function dedent(source: string): string {
  if (!/^\s/.test(source)) return source;
  let margin: string | undefined;
  for (const [indent] of source.matchAll(/^[ \t]*(?=[^ \t\n])/gm)) {
    margin ??= indent;
    while (!indent.startsWith(margin)) margin = margin.slice(0, -1);
  }
  if (!margin) return source;
  const width = margin.length;
  return source
    .split("\n")
    .map((line) => (/^[ \t]*$/.test(line) ? "" : line.slice(width)))
    .join("\n");
}
