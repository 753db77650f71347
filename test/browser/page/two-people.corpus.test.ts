import { test } from 'vitest';
import { corpusPath } from '../../support/corpus.js';
import { spawnServer } from '../../support/server.js';
import { useSite } from './driver.js';
import { twoPeopleEdit } from './two-people.js';

const site = useSite(spawnServer);

test("two people edit a document with a Genmoji written by Apple's ImageIO, and kill -9 loses nothing", () =>
  twoPeopleEdit(site, corpusPath('heic/imageio-glyph-blue-512.heic'), 'Project-owned blue circle'));
