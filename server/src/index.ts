export { type Authorize, createToken, type Grant } from './access/index.ts';
export type { TextEdit } from './conversion/text-edit.ts';
export type { DocumentChange } from './history/change-feed.ts';
export type { DocumentEdit } from './in-process.ts';
export type { ServerOptions } from './options.ts';
export { createServer, type GlyphsyncServer } from './server.ts';
