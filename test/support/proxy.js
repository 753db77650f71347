// A loopback reverse proxy that fails on request, in the ways that networks and real proxies do.
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { connect } from 'node:net';

function loopbackAddress(url) {
  const { hostname, port } = new URL(url);
  if (hostname !== '127.0.0.1' && hostname !== 'localhost') throw new Error(`${url} is not on this machine.`);
  return { host: hostname, port: Number(port) };
}

function requestHead({ method, url, rawHeaders }) {
  const lines = rawHeaders.map((part, index) => (index % 2 === 0 ? `${part}: ` : `${part}\r\n`));
  return `${method} ${url} HTTP/1.1\r\n${lines.join('')}\r\n`;
}

/** Stands in front of the server at `targetUrl`. Clients use the result's `url`. */
export async function startProxy(targetUrl) {
  let target = loopbackAddress(targetUrl);
  /** Deliveries that a stall is holding back, in order. */
  let held;
  let isRefusing = false;
  let upgrades = 'pass';
  let rules = [];
  const sockets = new Set();
  const tunnels = new Set();
  /** `METHOD /path` of everything asked; a WebSocket's method is `UPGRADE`. */
  const requests = [];
  /** WebSocket bytes. */
  const bytes = { up: 0, down: 0 };

  const deliver = (delivery) => (held ? held.push(delivery) : delivery());

  function track(socket) {
    sockets.add(socket);
    socket.on('error', () => {}).on('close', () => sockets.delete(socket));
  }

  function pass(request, response) {
    const { method, url: path, headers } = request;
    const upstream = forward({ ...target, method, path, headers, agent: false }, (answer) => {
      answer.on('error', () => response.destroy());
      deliver(() => answer.pipe(response.writeHead(answer.statusCode, answer.headers)));
    });
    upstream.on('socket', track).on('error', () => response.destroy());
    request.pipe(upstream);
  }

  const server = createServer((request, response) => {
    const line = `${request.method} ${request.url}`;
    requests.push(line);
    const rule = rules.find(({ pattern, times }) => times > 0 && pattern.test(line));
    if (!rule) return void deliver(() => pass(request, response));
    rule.times--;
    request.resume();
    response.writeHead(rule.status, rule.headers).end(rule.body);
  });

  server.on('connection', (socket) => (isRefusing ? socket.resetAndDestroy() : track(socket)));

  server.on('upgrade', (request, client) => {
    requests.push(`UPGRADE ${request.url}`);
    if (upgrades === 'refuse') return void client.end('HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\n\r\n');
    if (upgrades === 'ignore') return void client.resume().on('end', () => client.destroy());
    const upstream = connect({ ...target, noDelay: true });
    const tunnel = { isStranded: false };
    const relay = (delivery) => deliver(() => tunnel.isStranded || delivery());
    track(upstream);
    tunnels.add(tunnel);
    relay(() => upstream.write(requestHead(request)));
    for (const [from, to, direction] of [
      [client, upstream, 'up'],
      [upstream, client, 'down'],
    ]) {
      from.on('data', (data) => {
        bytes[direction] += data.length;
        relay(() => to.write(data));
      });
      from.on('end', () => from.end());
      from.on('close', () => {
        tunnels.delete(tunnel);
        relay(() => to.end());
      });
    }
  });

  await once(server.listen(0, '127.0.0.1'), 'listening');

  function cut() {
    if (held) held = [];
    for (const socket of sockets) socket.destroy();
  }

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    bytes,
    /** Holds everything back in both directions, closes included, until `restore`. */
    stall: () => void (held ??= []),
    /** Breaks every open connection, and loses what a stall was holding. New ones work. */
    cut,
    /** Open WebSockets go silent for good and neither end is told, as when a laptop changes networks. */
    strand: () => tunnels.forEach((tunnel) => (tunnel.isStranded = true)),
    /** Breaks every connection and refuses new ones. */
    refuse() {
      isRefusing = true;
      cut();
    },
    /** Passes HTTP, but answers a WebSocket upgrade with 403 (`refuse`) or never (`ignore`). */
    blockUpgrades: (how = 'refuse') => void (upgrades = how),
    /** Answers the next `times` requests whose `METHOD /path` matches, in the server's place. */
    answer(pattern, { status = 503, headers = {}, body = '', times = Infinity } = {}) {
      rules.push({ pattern, times, status, headers, body });
    },
    /** Ends every fault, and delivers what a stall was holding. */
    restore() {
      const deliveries = held ?? [];
      held = undefined;
      isRefusing = false;
      upgrades = 'pass';
      rules = [];
      for (const delivery of deliveries) delivery();
    },
    /** For a server that came back on another port. */
    retarget: (url) => void (target = loopbackAddress(url)),
    async close() {
      cut();
      await once(server.close(), 'close');
    },
  };
}
