import { createToken } from '@glyphsync/server';
import { expect, onTestFinished, test } from 'vitest';
import { caller, docPath } from '../../server/test/http/api.ts';
import { temporaryFolder } from '../support/folders.js';
import { releasedMain } from '../support/released.js';
import { serve, spawn } from './harness.ts';

test("a link that the first release made still opens its document, and ends with its maker's token", async () => {
  const [secret, data] = ['only for these tests', temporaryFolder(onTestFinished)];
  const admin = await createToken({ secret, role: 'admin', user: 'Ada' });
  const old = await spawn({ data, main: await releasedMain(), args: ['--secret', secret] });
  await caller(old.url, admin).put('doc', 'from before');
  const { token } = (await caller(old.url, admin).send('POST', docPath('doc', '/links'), { role: 'read' })).json;
  await old.kill('SIGTERM');

  const { url } = await serve({ data, secret });
  expect(await caller(url, token).string('doc')).toBe('from before');
  await caller(url, admin).send('POST', '/api/revocations', { user: 'Ada' });
  expect((await caller(url, token).export('doc')).code).toBe('token-revoked');
});
