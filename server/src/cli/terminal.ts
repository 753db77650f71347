// Results go to standard output. Warnings, progress and errors go to standard error, so that results can be piped.
import type { Progress } from '../maintenance/progress.ts';

export const EXIT = { failed: 1, usage: 2 } as const;

/** Escapes what a terminal would obey, since names and messages may quote users' text. */
const printable = (text: string): string =>
  text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (control) => {
    return `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });

let progressIsShown = false;

function clearProgress(): void {
  if (progressIsShown) process.stderr.write('\r\x1b[K');
  progressIsShown = false;
}

/** One line of the result. */
export function print(line = ''): void {
  clearProgress();
  process.stdout.write(`${printable(line)}\n`);
}

/** One line for whoever is watching. */
export function say(line: string): void {
  clearProgress();
  process.stderr.write(`${printable(line)}\n`);
}

export function warn(warnings: readonly { readonly message: string }[]): void {
  for (const { message } of warnings) say(`warning: ${message}`);
}

export function printJson(value: unknown): void {
  for (const line of JSON.stringify(value, undefined, 2).split('\n')) print(line);
}

/** The last column is not padded, so it suits text of any width. */
export function printTable(rows: readonly (readonly string[])[]): void {
  const widths = (rows[0] ?? []).map((_, column) => rows.reduce((most, row) => Math.max(most, row[column]!.length), 0));
  for (const row of rows) {
    print(row.map((cell, column) => (column === row.length - 1 ? cell : cell.padEnd(widths[column]!))).join('  '));
  }
}

/** Shows work that lasts: in place on a terminal, and as an occasional line in a log. Quick work shows nothing. */
export function showProgress(verb: string): Progress {
  const pause = process.stderr.isTTY ? 200 : 5000;
  let due = performance.now() + 1000;
  return (done, total, things) => {
    if (performance.now() < due) return;
    due = performance.now() + pause;
    const line = `${verb} ${total === undefined ? '' : `${done.toLocaleString('en')} of `}${count(total ?? done, things)}…`;
    if (!process.stderr.isTTY) return say(line);
    process.stderr.write(`\r${line}\x1b[K`);
    progressIsShown = true;
  };
}

export const count = (number: number, thing: string): string =>
  `${number.toLocaleString('en')} ${thing}${number === 1 ? '' : 's'}`;

export function size(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), 3);
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${'KMG'[power - 1]}iB`;
}
