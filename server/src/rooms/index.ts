export { defaultTimings, type Timings } from './context.ts';
export { Rooms } from './rooms.ts';
export type { Room } from './room.ts';
