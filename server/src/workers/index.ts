export { Converter, type ConvertOptions } from './converter.ts';
export type { WorkerLimits } from './worker-process.ts';
