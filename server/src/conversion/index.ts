export { Converter, type ConvertOptions } from './converter.ts';
export type { WorkerLimits } from '../workers/worker-process.ts';
