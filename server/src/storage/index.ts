export { migrateFolder } from './migrate.ts';
export { backupFolder, openStore, type StoreLocation } from './open.ts';
export type * from './store.ts';
export * from './stored-state.ts';
export { DocumentLocked } from './locks.ts';
