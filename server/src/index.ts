export { type Authorize, createToken, type Grant } from './access/index.ts';
export type { ServerOptions } from './options.ts';
export { createServer, type GlyphsyncServer } from './server.ts';
