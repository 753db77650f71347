// 100,000 connections for a minute, or as many as a process may have open.
import { holdConnections } from './load/many-connections.js';
import { note, short } from './measure.js';

const WANTED = short ? 600 : 100_000;
const SPARE_FILES = 1000;

const openFiles = Number(process.report.getReport().userLimits?.open_files.soft) || Infinity;
const possible = Math.floor((openFiles - SPARE_FILES) / 1000) * 1000;
if (possible < WANTED) {
  const [allowed, wanted] = [openFiles, WANTED].map((each) => each.toLocaleString('en'));
  note(`A process on this machine may open only ${allowed} files, so this run falls short of ${wanted} connections.`);
}
await holdConnections(Math.min(WANTED, Math.max(possible, 100)));
