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

/** A self-signed `server.crt` for localhost, and its `server.key`. */
export async function writeCertificate(folder, user) {
  const request = ['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes'];
  const names = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost'];
  const files = ['-keyout', join(folder, 'server.key'), '-out', join(folder, 'server.crt')];
  const { status, stderr } = await startProgram('openssl', [...request, ...names, ...files], user).finished;
  if (status !== 0) throw new Error(`openssl failed.\n${stderr}`);
}

/** Tests leave `fsync` off: it guards against the loss of the machine, which they cannot bring about. */
export async function startPostgres({ fsync = false, tls = false } = {}) {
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
  const settings = [
    'listen_addresses=127.0.0.1',
    `unix_socket_directories=${folder}`,
    `port=${port}`,
    `fsync=${fsync}`,
    `ssl=${tls}`,
  ];
  if (tls) await writeCertificate(data, user);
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
    port,
    /** Holds its socket, and `data/server.crt` with `tls`. */
    folder,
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

/** PgBouncer with session pooling, in front of the database at `url`. */
export async function startPgBouncer(url) {
  let remove;
  const folder = temporaryFolder((removal) => (remove = removal));
  const [port, user] = [await freePort(), unprivilegedUser()];
  const settings = [
    '[databases]',
    `* = host=127.0.0.1 port=${new URL(url).port}`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
  ];
  settings.push(
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'pool_mode = session',
    'auth_type = scram-sha-256',
    'auth_file = users',
  );
  writeFileSync(join(folder, 'pgbouncer.ini'), settings.join('\n'));
  writeFileSync(join(folder, 'users'), `"glyphsync" "${PASSWORD}"\n`);
  if (user.uid !== undefined) chownSync(folder, user.uid, user.gid);
  const bouncer = service(findProgram(['pgbouncer'], ['/usr/sbin']), ['pgbouncer.ini'], 'process up', {
    ...user,
    cwd: folder,
  });
  await bouncer.start();
  return { url: Object.assign(new URL(url), { port }).href, close: () => bouncer.stop('SIGKILL').then(remove) };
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
 * is `silent` it swallows everything, and tells neither end. `latency` delays each direction by half as many milliseconds.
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
      from.on('data', (data) => {
        if ((broken ||= link.silent)) return;
        if (link.latency) setTimeout(() => to.write(data), link.latency / 2);
        else to.write(data);
      });
      from.on('error', () => {}).on('close', () => sockets.delete(from) && to.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const link = {
    url: Object.assign(new URL(targets[0]), { port: server.address().port }).href,
    silent: false,
    latency: 0,
    async close() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), 'close');
    },
  };
  return link;
}
