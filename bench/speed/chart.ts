/** The speeds as an SVG chart: a row for each program, on a logarithmic scale around CPython. */
import type { Speeds } from "./suite.ts";

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#7f7f7f"];
const TICKS = [0.1, 0.3, 1, 3, 10, 30, 100];
const [LEFT, TOP, WIDTH, ROW] = [130, 56, 600, 20];

const escaped = (text: string): string => text.replace(/[<&]/g, (special) => `&#${special.charCodeAt(0)};`);
const text = (x: number, y: number, anchor: string, content: string): string =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}">${escaped(content)}</text>`;
const line = (x1: number, y1: number, x2: number, y2: number, colour: string): string =>
  `<line x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}" stroke="${colour}"/>`;
const dot = (x: number, y: number, series: number): string =>
  `<circle cx="${x}" cy="${y}" r="${series === 0 ? 6 : 4}" fill="${COLOURS[series % COLOURS.length]}"/>`;

function across(speed: number): number {
  const share = Math.log(speed / TICKS[0]) / Math.log(TICKS.at(-1)! / TICKS[0]);
  return Math.round(LEFT + WIDTH * Math.min(Math.max(share, 0), 1));
}

export function chart(speeds: Speeds): string {
  const [ours] = speeds.values();
  const names = [...ours.keys()].sort((a, b) => ours.get(b)!.steady - ours.get(a)!.steady);
  const bottom = TOP + ROW * names.length;
  const parts = [`<rect width="100%" height="100%" fill="white"/>`];
  for (const tick of TICKS) {
    parts.push(line(across(tick), TOP - 14, across(tick), bottom - 6, tick === 1 ? "black" : "#ddd"));
    parts.push(text(across(tick), bottom + 10, "middle", tick === 1 ? "CPython" : `${tick}×`));
  }
  names.forEach((name, row) => {
    const y = TOP + ROW * row;
    parts.push(line(LEFT, y, LEFT + WIDTH, y, "#eee"), text(LEFT - 12, y + 4, "end", name));
  });
  [...speeds].forEach(([label, own], series) => {
    parts.push(dot(LEFT + 150 * series, 20, series), text(LEFT + 150 * series + 12, 24, "start", label));
    for (const [row, name] of names.entries())
      if (own.has(name)) parts.push(dot(across(own.get(name)!.steady), TOP + ROW * row, series));
  });
  const size = `viewBox="0 0 ${LEFT + WIDTH + 30} ${bottom + 24}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13">\n${parts.join("\n")}\n</svg>\n`;
}
