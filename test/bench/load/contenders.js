// The servers that are compared: how to start each on a port and a folder, and the protocol that it speaks.
import { join } from 'node:path';
import { root } from '../../../scripts/setup.js';
import { peersFolder } from '../peers/install.js';
import { hocuspocusDialect, yWebsocketDialect } from './dialects.js';

export const glyphsync = {
  name: 'Glyphsync',
  dialect: yWebsocketDialect,
  command: (port, folder) => [join(root, 'server/dist/cli/main.js'), 'serve', '--port', port, '--data', folder],
};

export const glyphsyncAsHocuspocus = { ...glyphsync, dialect: hocuspocusDialect };

export const hocuspocus = {
  name: 'Hocuspocus',
  dialect: hocuspocusDialect,
  command: (port, folder) => [join(peersFolder, 'hocuspocus.js'), port, folder],
};

export const delayedHocuspocus = {
  ...hocuspocus,
  name: 'Hocuspocus, flushDelay 10',
  command: (port, folder) => [...hocuspocus.command(port, folder), '10'],
};

export const yWebsocket = {
  name: 'y-websocket',
  dialect: yWebsocketDialect,
  command: () => [join(peersFolder, 'node_modules/@y/websocket-server/src/server.js')],
  environment: (port, folder) => ({ HOST: '127.0.0.1', PORT: port, YPERSISTENCE: folder }),
};

export const bareRelay = {
  name: 'Bare relay',
  dialect: yWebsocketDialect,
  command: (port) => [join(root, 'test/bench/load/relay.js'), port],
  storesNothing: true,
};
