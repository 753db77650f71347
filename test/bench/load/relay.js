// The floor: the least that any server on `ws` must do. It decodes nothing and stores nothing, and every 10 ms it
// sends each room's messages, end to end, as one frame.
import { WebSocketServer } from 'ws';

const SYNC_STEP_1 = 0;
const EMPTY_SYNC_STEP_2 = Uint8Array.of(0, 1, 2, 0, 0);

const rooms = new Map();
const waiting = new Set();

function flush() {
  for (const room of waiting) {
    const frame = Buffer.concat(room.messages.splice(0));
    for (const socket of room.sockets) socket.send(frame);
  }
  waiting.clear();
}

new WebSocketServer({ host: '127.0.0.1', port: Number(process.argv[2]) }).on('connection', (socket, { url }) => {
  if (!rooms.has(url)) rooms.set(url, { sockets: new Set(), messages: [] });
  const room = rooms.get(url);
  room.sockets.add(socket);
  socket.on('close', () => room.sockets.delete(socket));
  socket.on('error', () => socket.terminate());
  socket.on('message', (message) => {
    if (message[1] === SYNC_STEP_1) return socket.send(EMPTY_SYNC_STEP_2);
    if (waiting.size === 0) setTimeout(flush, 10);
    waiting.add(room);
    room.messages.push(message);
  });
});
