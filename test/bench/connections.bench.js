// 10,000 connections for a minute.
import { holdConnections } from './load/many-connections.js';
import { short } from './measure.js';

await holdConnections(short ? 300 : 10_000);
