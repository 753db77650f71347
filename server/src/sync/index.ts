export type { Timings } from './context.ts';
export { Rooms } from './rooms.ts';
export { Sockets } from './sockets.ts';
