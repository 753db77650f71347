import { expect, test } from 'vitest';
import { startProgram } from '../support/command.js';
import { metric } from '../support/server.js';
import { newProxy, newServer } from './sessions.js';

const program = `
  import { setImmediate } from 'node:timers/promises';
  import { hundredSessions } from '${import.meta.dirname}/hundred-sessions.js';
  import { png } from '${import.meta.dirname}/../support/images.js';

  const listeners = () => process.eventNames().flatMap((name) => process.listeners(name)).length;
  const before = listeners();
  const countAlive = await hundredSessions(process.argv[1], process.argv[2], png());
  for (let round = 0; round < 200 && countAlive() > 0; round++) await setImmediate().then(gc);
  const timers = process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
  console.log(JSON.stringify({ alive: countAlive(), timers, listeners: listeners() - before }));
`;

test('a process that has made and destroyed 100 sessions holds nothing of them, and ends by itself', async () => {
  const server = await newServer();
  const refusing = await newProxy(server);
  refusing.refuse();
  const args = ['--expose-gc', '--input-type=module', '--eval', program, server.url, refusing.url];
  const { status, stdout, stderr } = await startProgram(process.execPath, args, { timeout: 60_000 }).finished;
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(JSON.parse(stdout)).toEqual({ alive: 0, timers: 0, listeners: 0 });
  await expect.poll(() => metric(server, 'sockets')).toBe(0);
});
