import type { AttributedText } from '@glyphsync/protocol/text';
import { readText } from '@glyphsync/protocol/document';
import { hasParkedItems } from '@glyphsync/protocol/yjs-internals';
import { applyStored, createPassiveDoc, type StoredState, type Version } from '../storage/index.ts';

/** Something wrong with what is stored. The message names the document too. */
export interface Finding {
  readonly document: string;
  readonly message: string;
}

export const versionState = ({ state }: Version): StoredState => ({ snapshot: state, updates: [] });

export const doesNotOpen = (document: string, error: unknown, version?: string): Finding => ({
  document,
  message: `${version === undefined ? '' : `Version ${version} of `}"${document}" does not open: ${(error as Error).message.replace(/\.?$/, '.')}`,
});

/** Throws if the bytes do not decode, or if updates are missing from among them. */
export function openState(state: StoredState): AttributedText {
  const doc = createPassiveDoc();
  try {
    applyStored(doc, state);
    if (hasParkedItems(doc)) throw new Error('some of its updates follow others that are missing');
    return readText(doc);
  } finally {
    doc.destroy();
  }
}
