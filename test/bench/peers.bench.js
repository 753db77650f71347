// Glyphsync beside Hocuspocus, y-websocket's server and a bare relay.
import { compareWithPeers } from './load/comparisons.js';
import { short } from './measure.js';

await compareWithPeers(short ? 0.1 : 1);
