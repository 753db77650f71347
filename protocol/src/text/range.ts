/** `[location, length]` in UTF-16 units, like `NSRange`. */
export type Range = readonly [location: number, length: number];

/** Whether an offset lies between the halves of a surrogate pair. */
export const cutsSurrogatePair = (string: string, offset: number): boolean =>
  (string.codePointAt(offset - 1) ?? 0) > 0xffff;

/** Throws unless the range lies in the string and holds whole characters. */
export function checkRange(string: string, [location, length]: Range): void {
  const name = `The range [${location}, ${length}]`;
  if (!Number.isInteger(location) || !Number.isInteger(length) || location < 0 || length < 0) {
    throw new RangeError(`${name} is not a location and a length in whole numbers`);
  }
  if (location + length > string.length) {
    throw new RangeError(`${name} ends after the text, whose length is ${string.length}`);
  }
  if (cutsSurrogatePair(string, location) || cutsSurrogatePair(string, location + length)) {
    throw new RangeError(`${name} cuts a surrogate pair in half`);
  }
}

/** The index of the last of the ascending `starts` that is not after `offset`. */
export function indexAt(starts: readonly number[], offset: number): number {
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle]! <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}
