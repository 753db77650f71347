import type { Snapshot, StoredState } from '../storage/store.ts';
import { packSnapshot } from '../storage/stored-state.ts';
import { WorkingCopy } from './working-copy.ts';

export const tasks = {
  compact: (state: StoredState): Snapshot => packSnapshot(new WorkingCopy(state).encode()),
};
