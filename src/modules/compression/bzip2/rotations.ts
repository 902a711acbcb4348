/** The Burrows-Wheeler transform, in linear time whatever the data. */

/** Where the smallest rotation starts. */
function smallestRotation(text: Uint8Array): number {
  const { length } = text;
  let [first, second] = [0, 1];
  for (let matched = 0; first < length && second < length && matched < length;) {
    const difference = text[(first + matched) % length] - text[(second + matched) % length];
    matched++;
    if (difference === 0) continue;
    if (difference > 0) first += matched;
    else second += matched;
    if (first === second) second++;
    matched = 0;
  }
  return Math.min(first, second);
}

/**
 * Sorting by induction (Nong, Zhang and Chan). A suffix "rises" if it is smaller than the next, and is a "valley" if
 * the one before it does not rise. Once the valleys are in order, two sweeps place all the rest.
 */
function sortSuffixes(text: Int32Array, alphabetSize: number): Int32Array {
  const { length } = text;
  const rises = new Uint8Array(length);
  const starts = new Int32Array(alphabetSize + 1);
  let valleyCount = 0;
  for (let i = length - 2; i >= 0; i--) {
    rises[i] = text[i] === text[i + 1] ? rises[i + 1] : Number(text[i] < text[i + 1]);
    if (rises[i] < rises[i + 1]) valleyCount++;
  }
  for (let i = 0; i < length; i++) starts[text[i] + 1]++;
  for (let symbol = 0; symbol < alphabetSize; symbol++) starts[symbol + 1] += starts[symbol];
  const valleys = new Int32Array(valleyCount);
  for (let i = 1, found = 0; i < length; i++) if (isValley(rises, i)) valleys[found++] = i;

  const order = new Int32Array(length);
  induce(text, rises, starts, valleys, order);
  if (valleyCount < 2) return order;

  // That has sorted the stretches between valleys. Numbered, they make a shorter text whose order is the valleys'.
  const names = new Int32Array((length >> 1) + 1);
  let name = -1;
  for (let i = 0, previous = -1; i < length; i++) {
    if (!isValley(rises, order[i])) continue;
    if (previous < 0 || !isSameStretch(text, rises, previous, order[i])) name++;
    previous = order[i];
    names[previous >> 1] = name;
  }
  const shorter = valleys.map((valley) => names[valley >> 1]);
  const sorted = new Int32Array(valleyCount);
  if (name + 1 === valleyCount) for (let i = 0; i < valleyCount; i++) sorted[shorter[i]] = valleys[i];
  else sortSuffixes(shorter, name + 1).forEach((index, i) => (sorted[i] = valleys[index]));
  induce(text, rises, starts, sorted, order);
  return order;
}

function isValley(rises: Uint8Array, at: number): boolean {
  return at > 0 && rises[at] > rises[at - 1];
}

function isSameStretch(text: Int32Array, rises: Uint8Array, a: number, b: number): boolean {
  for (let i = 0; a + i < text.length && b + i < text.length; i++) {
    if (text[a + i] !== text[b + i] || rises[a + i] !== rises[b + i]) return false;
    if (i > 0 && isValley(rises, a + i)) return true;
  }
  return false;
}

function induce(text: Int32Array, rises: Uint8Array, starts: Int32Array, valleys: Int32Array, order: Int32Array): void {
  const last = text.length - 1;
  order.fill(-1);
  const edges = starts.slice(1);
  for (let i = valleys.length - 1; i >= 0; i--) order[--edges[text[valleys[i]]]] = valleys[i];
  edges.set(starts.subarray(0, -1));
  order[edges[text[last]]++] = last;
  for (let i = 0; i <= last; i++) {
    const before = order[i] - 1;
    if (before >= 0 && rises[before] === 0) order[edges[text[before]]++] = before;
  }
  edges.set(starts.subarray(1));
  for (let i = last; i >= 0; i--) {
    const before = order[i] - 1;
    if (before >= 0 && rises[before] === 1) order[--edges[text[before]]] = before;
  }
}

/** The last byte of each rotation in sorted order, and the row of the text itself. */
export function sortRotations(text: Uint8Array): { column: Uint8Array; origin: number } {
  // The rotations of the smallest rotation are in the same order as its suffixes.
  const { length } = text;
  const shift = smallestRotation(text);
  const rotated = new Int32Array(length);
  rotated.set(text.subarray(shift));
  rotated.set(text.subarray(0, shift), length - shift);
  const order = sortSuffixes(rotated, 256);
  const column = new Uint8Array(length);
  for (let i = 0; i < length; i++) column[i] = rotated[(order[i] || length) - 1];
  return { column, origin: order.indexOf((length - shift) % length) };
}
