import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/** A webhook receiver. `answer` gives the status for the delivery with that index, and may take its time. */
export async function startReceiver(answer = (_index): number | Promise<number> => 200) {
  const deliveries = [];
  async function receive(request, response) {
    const body = await text(request);
    const index = deliveries.push({ path: request.url, headers: request.headers, body, ...JSON.parse(body) }) - 1;
    response.writeHead(await answer(index), { location: '/elsewhere' }).end();
  }
  const server = createServer((request, response) => void receive(request, response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { deliveries, url: `http://127.0.0.1:${server.address().port}/hook` };
}
