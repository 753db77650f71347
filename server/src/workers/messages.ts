// What a pool and its worker say to each other. A worker runs one task at a time, and may call back while it does.
import { FormatError } from '@glyphsync/protocol/formats';
import { ImageError } from '@glyphsync/protocol/glyph';
import { Refusal } from '@glyphsync/protocol/wire';
import { ApiError } from '../errors.ts';

export type Outcome = { readonly value: unknown } | { readonly error: Readonly<Record<string, unknown>> };

export type ToWorker =
  | { readonly type: 'run'; readonly task: string; readonly input: unknown }
  | { readonly type: 'answer'; readonly id: number; readonly outcome: Outcome };

export type FromWorker =
  | { readonly type: 'done'; readonly outcome: Outcome; readonly residentBytes: number }
  | { readonly type: 'call'; readonly id: number; readonly method: string; readonly args: readonly unknown[] };

/** Cloning would turn these into plain errors, and callers tell a refusal from a bug by its class. */
const ERROR_CLASSES = new Map<unknown, { prototype: Error }>(
  Object.entries({ ApiError, FormatError, ImageError, Refusal }),
);

export async function outcomeOf(work: () => unknown): Promise<Outcome> {
  try {
    return { value: await work() };
  } catch (thrown) {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    const fields = Object.entries(error).filter(([, value]) => typeof value === 'string' || typeof value === 'number');
    return { error: { ...Object.fromEntries(fields), name: error.name, message: error.message, stack: error.stack } };
  }
}

export function unwrap(outcome: Outcome): unknown {
  if ('value' in outcome) return outcome.value;
  const error = Object.assign(new Error(), outcome.error);
  throw Object.setPrototypeOf(error, (ERROR_CLASSES.get(error.name) ?? Error).prototype);
}
