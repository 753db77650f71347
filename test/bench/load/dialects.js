// Every contender carries y-protocols' messages. A dialect is what its own stock client adds to them.
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';

export const yWebsocketDialect = {
  path: (room) => `/${room}`,
  greeting: () => [],
  wrap: (_room, message) => message,
  unwrap() {},
  /** The stock provider sends every change of presence back to the server, other people's included. */
  echoesPresence: true,
};

/** Authentication, by token, and the token is empty. */
const ANONYMOUS = Uint8Array.of(2, 0, 0);

export const hocuspocusDialect = {
  path: () => '/',
  greeting: () => [ANONYMOUS],
  wrap: (room, message) =>
    encoding.encode((encoder) => {
      encoding.writeVarString(encoder, room);
      encoding.writeUint8Array(encoder, message);
    }),
  unwrap: (decoder) => decoding.readVarUint8Array(decoder),
  echoesPresence: false,
};
