// PostgreSQL and Redis processes of a test's own, on free loopback ports, and a link to them that can be cut.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import pg from 'pg';
import { findPostgresProgram, findProgram } from '../../scripts/requirements.js';
import { startProgram } from './command.js';
import { temporaryFolder } from './folders.js';
import { freePort } from './ports.js';

export const PASSWORD = 'open-sesame';

/** A program that can be stopped and started again. `start` resolves when it prints `ready`. */
function service(program, args, ready, options) {
  let running;
  return {
    start() {
      const { child, output, finished } = (running = startProgram(program, args, options));
      return new Promise((resolve, reject) => {
        const check = () => Object.values(output()).join('').includes(ready) && resolve(undefined);
        child.stdout.on('data', check);
        child.stderr.on('data', check);
        finished.then(({ stdout, stderr }) => reject(new Error(`${program} ended.\n${stdout}${stderr}`)), reject);
      });
    },
    async stop(signal) {
      running.child.kill(signal);
      await running.finished;
    },
  };
}

/** PostgreSQL refuses to run as root. */
function unprivilegedUser() {
  if (process.getuid?.() !== 0) return {};
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: id('-u'), gid: id('-g') };
}

/** Tests leave `fsync` off: it guards against the loss of the machine, which they cannot bring about. */
export async function startPostgres({ fsync = false } = {}) {
  let remove;
  const folder = temporaryFolder((removal) => (remove = removal));
  const [data, passwordFile] = [join(folder, 'data'), join(folder, 'password')];
  const user = { ...unprivilegedUser(), cwd: folder, env: { LC_ALL: 'C' } };
  writeFileSync(passwordFile, PASSWORD);
  if (user.uid !== undefined) for (const path of [folder, passwordFile]) chownSync(path, user.uid, user.gid);
  const initdb = ['-D', data, '-U', 'glyphsync', '--pwfile', passwordFile, '-A', 'scram-sha-256', '-E', 'UTF8', '-N'];
  const { status, stderr } = await startProgram(findPostgresProgram('initdb'), initdb, user).finished;
  if (status !== 0) throw new Error(`initdb failed.\n${stderr}`);

  const port = await freePort();
  const settings = ['listen_addresses=127.0.0.1', 'unix_socket_directories=', `port=${port}`, `fsync=${fsync}`];
  const args = ['-D', data, ...settings.flatMap((setting) => ['-c', setting])];
  const postgres = service(findPostgresProgram('postgres'), args, 'ready to accept connections', user);
  await postgres.start();

  const urlOf = (database) => `postgres://glyphsync:${PASSWORD}@127.0.0.1:${port}/${database}`;
  async function query(statement, url = urlOf('postgres')) {
    const client = new pg.Client(url);
    await client.connect();
    return (await client.query(statement).finally(() => client.end())).rows;
  }
  let databases = 0;
  // SIGQUIT ends it without a checkpoint, as a crash would.
  const crash = () => postgres.stop('SIGQUIT');
  return {
    query,
    crash,
    start: () => postgres.start(),
    /** The address of a new, empty database. */
    async newDatabase() {
      const name = `test${++databases}`;
      await query(`CREATE DATABASE ${name}`);
      return urlOf(name);
    },
    close: () => crash().then(remove),
  };
}

export async function startRedis() {
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--requirepass', PASSWORD];
  const redis = service(findProgram(['redis-server']), args, 'Ready to accept connections');
  await redis.start();
  const crash = () => redis.stop('SIGKILL');
  return { url: `redis://:${PASSWORD}@127.0.0.1:${port}`, crash, start: () => redis.start(), close: crash };
}

/**
 * Passes each TCP connection to the loopback port of the next target in turn, as a plain load balancer does. While it
 * is `silent` it swallows everything, and tells neither end.
 */
export async function startLink(...targets) {
  let turn = 0;
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({
      host: '127.0.0.1',
      port: Number(new URL(targets[turn++ % targets.length]).port),
      noDelay: true,
    });
    let broken = false;
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('data', (data) => (broken ||= link.silent) || to.write(data));
      from.on('error', () => {}).on('close', () => sockets.delete(from) && to.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const link = {
    url: Object.assign(new URL(targets[0]), { port: server.address().port }).href,
    silent: false,
    async close() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), 'close');
    },
  };
  return link;
}
