import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../support/folders.js';
import { genmoji } from '../../support/images.js';
import { spawnServer } from '../../support/server.js';
import { useSite } from './driver.js';
import { twoPeopleEdit } from './two-people.js';

const site = useSite(spawnServer);

test('two people edit a document with a Genmoji, and kill -9 loses nothing', async () => {
  const path = join(temporaryFolder(onTestFinished), 'disc.heic');
  writeFileSync(path, genmoji({ description: 'a blue disc' }));
  await twoPeopleEdit(site, path, 'a blue disc');
});
