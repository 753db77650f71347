// The comparison with other servers again, with ten times the clients, updates, rooms or history.
import { compareWithPeers } from './load/comparisons.js';
import { short } from './measure.js';

await compareWithPeers(short ? 0.2 : 10, { onlyTargets: true });
