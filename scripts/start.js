import { setUp } from './setup.js';

setUp();
// The server runs in this process, so that signals reach it directly.
process.argv.splice(2, 0, 'serve');
await import('../server/dist/cli/main.js');
