import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { corpusFolder } from '../../scripts/requirements.js';

/** Only `*.corpus.test.ts` files may use these: other suites run on clones that have no corpus. */
export const corpusPath = (name) => join(corpusFolder, name);
export const corpusFile = (name) => new Uint8Array(readFileSync(corpusPath(name)));
