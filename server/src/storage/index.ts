export type * from './store.ts';
export * from './stored-state.ts';
