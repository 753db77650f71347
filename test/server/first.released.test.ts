import * as lexical from 'lexical';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { importReleased, releasedGlyphsync, releasedMain } from '../support/released.js';
import { spawn } from './harness.ts';

test('the release shares yjs and lexical with the project, and has its own protocol', async () => {
  const { GlyphNode } = await importReleased('client');
  expect(GlyphNode.prototype).toBeInstanceOf(lexical.DecoratorNode);
  const { readText } = await importReleased('protocol/document');
  const { AttributedText } = await importReleased('protocol');
  expect(readText(new Y.Doc())).toBeInstanceOf(AttributedText);
  expect(AttributedText).not.toBe((await import('@glyphsync/protocol')).AttributedText);
  expect(await importReleased('client/editor/binding/binding')).toHaveProperty('mapOf');
});

test('what the released server stored is served by this one', async () => {
  const released = await spawn({ main: await releasedMain() });
  expect((await fetch(released.url, { headers: { accept: 'text/html' } })).status).toBe(200);
  await fetch(`${released.url}/api/docs/old/content?format=text`, { method: 'PUT', body: 'From before' });
  const { stdout } = await releasedGlyphsync(['export', 'old', '--format', 'text', '--data', released.data]);
  expect(stdout).toBe('From before');
  await released.kill('SIGTERM');
  const present = await spawn({ data: released.data });
  expect(await (await fetch(`${present.url}/api/docs/old/export?format=text`)).text()).toBe('From before');
});
