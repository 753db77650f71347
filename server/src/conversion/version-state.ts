import * as Y from 'yjs';
import type { StoredState } from '../storage/store.ts';
import { applyStored, createPassiveDoc, packSnapshot } from '../storage/stored-state.ts';

/** A snapshot and its log as the one snapshot that a version stores. */
export const versionState = (state: StoredState): Uint8Array =>
  packSnapshot(Y.encodeStateAsUpdate(applyStored(createPassiveDoc(), state))).bytes;
