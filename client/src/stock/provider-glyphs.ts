import { glyphRecords } from '@glyphsync/protocol/document';
import type { WebsocketProvider } from 'y-websocket';
import { Endpoint } from '../session/endpoint.ts';
import type { GlyphStore } from '../session/glyph-store.ts';
import { Glyphs } from '../session/glyphs.ts';
import { ImageSource } from '../session/image-source.ts';
import { Outbox } from '../session/outbox.ts';

export interface ProviderGlyphs {
  readonly glyphs: GlyphStore;
  readonly destroy: () => void;
}

/** A stock socket carries no questions about blobs, and an outbox that holds nothing of its own asks none. */
const SILENT_LINK = { ask(): void {} };

/** y-websocket puts the room's name in the address as it is, so an app may have encoded it. */
function documentName({ roomname }: WebsocketProvider): string {
  try {
    return decodeURIComponent(roomname);
  } catch {
    return roomname;
  }
}

/** A session's images without the session: the address, the token and the connection's state are the provider's. */
export function providerGlyphs(provider: WebsocketProvider, onRefused: (reason: string) => void): ProviderGlyphs {
  const records = glyphRecords(provider.doc);
  const endpoint = new Endpoint(provider.serverUrl, documentName(provider), () => provider.params.token);
  const source = new ImageSource(endpoint, undefined);
  const glyphs = new Glyphs(provider.doc, source, (hash, { bytes }) => {
    source.originals.set(hash, bytes);
    outbox.add(hash);
  });
  const outbox = new Outbox(endpoint, {
    bytesOf: (hash) => source.held(hash),
    heldHashes: () => Promise.resolve([]),
    finished(hash) {
      const reason = outbox.refused.get(hash);
      if (reason !== undefined) onRefused(reason);
      // The server cannot tell stock clients that bytes have arrived, so the record is written again as the signal.
      else if (records.has(hash)) records.set(hash, records.get(hash));
    },
    changed() {},
  });

  const onRecords = ({ keysChanged }: { keysChanged: Set<string> }): void => {
    for (const hash of keysChanged) glyphs.arrived(hash);
  };
  const onSync = (isSynced: boolean): void => {
    if (isSynced) {
      glyphs.connect();
      outbox.connect(SILENT_LINK);
    } else {
      glyphs.disconnect();
      outbox.disconnect();
    }
  };
  // Until its upload ends, an image exists only in this page.
  const warnOfUploads = (event: Event): void => {
    if (!outbox.isEmpty) event.preventDefault();
  };

  records.observe(onRecords);
  provider.on('sync', onSync);
  globalThis.addEventListener?.('beforeunload', warnOfUploads);
  onSync(provider.synced);
  return {
    glyphs,
    destroy() {
      records.unobserve(onRecords);
      provider.off('sync', onSync);
      globalThis.removeEventListener?.('beforeunload', warnOfUploads);
      outbox.disconnect();
      glyphs.destroy();
      endpoint.close();
    },
  };
}
