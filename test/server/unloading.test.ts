import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { BareClient, typed } from '../support/clients.js';
import { HURRIED, metricOf, serve } from './harness.ts';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

test('after 500 documents are opened and closed, no room remains and their memory is free', async () => {
  const server = await serve({ timings: HURRIED });
  const [content] = typed(['0123456789'.repeat(5000)]);

  async function visit(name) {
    const client = await new BareClient(server, name).opened();
    client.announce(1, 1, { name });
    client.update(content);
    await client.saved();
    client.close();
  }
  async function memoryAfter(from, to) {
    for (let first = from; first < to; first += 50) {
      await Promise.all(Array.from({ length: 50 }, (_, index) => visit(`doc ${first + index}`)));
    }
    await metricOf(server, 'rooms').toBe(0);
    await metricOf(server, 'compactions_total').toBe(to);
    return () => {
      collectGarbage();
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      return heapUsed + arrayBuffers;
    };
  }

  const level = (await memoryAfter(0, 100))();
  const memory = await memoryAfter(100, 600);
  // The documents' text alone is 25 MB.
  await expect.poll(() => memory() - level).toBeLessThan(2_500_000);
});
