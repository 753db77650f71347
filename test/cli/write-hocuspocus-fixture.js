// Has Hocuspocus write peer-stores/hocuspocus.sqlite. It needs the benchmark's peers, and their Node:
//   test/bench/peers/node_modules/node/bin/node test/cli/write-hocuspocus-fixture.js
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const peer = createRequire(new URL('../bench/peers/', import.meta.url));
const [{ Hocuspocus }, { SQLite }, Y] = ['@hocuspocus/server', '@hocuspocus/extension-sqlite', 'yjs'].map((name) =>
  peer(name),
);

const database = fileURLToPath(new URL('peer-stores/hocuspocus.sqlite', import.meta.url));
rmSync(database, { force: true });
const server = new Hocuspocus({ extensions: [new SQLite({ database })] });
for (const name of ['notes', 'team/Zoë', '007']) {
  const connection = await server.openDirectConnection(name);
  await connection.transact((doc) => {
    const paragraph = new Y.XmlElement('paragraph');
    paragraph.insert(0, [new Y.XmlText(`This is ${name}`)]);
    doc.getXmlFragment('default').push([paragraph]);
  });
  await connection.disconnect();
}
