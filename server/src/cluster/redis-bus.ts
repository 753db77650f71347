// Each document has a channel, to which only the nodes with clients in it subscribe. One more channel carries every
// node's heartbeat, for one purpose: presence must go when its node does.
import { createHash, randomUUID } from 'node:crypto';
import { isIP } from 'node:net';
import { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { parseAddress } from '../storage/service-address.ts';
import { openNews, sealNews } from './envelope.ts';
import type { Bus, Listener, News } from './news.ts';

const BEAT_MS = 500;
const SILENT_BEATS_ALLOWED = 5;
const CONNECT_TIMEOUT_MS = 5000;
const RECONNECT_MS = 250;
/** Redis disconnects a subscriber that it has much queued for, so a large row is left to be read from the store. */
const MAX_ROW_BYTES = 1024 * 1024;
const MAX_UNSENT_BYTES = 16 * 1024 * 1024;

/** Its `id` keeps apart the clusters that share a Redis, and signs their news. */
type Database = { readonly id: string };

const namespaceOf = (id: string): string => `glyphsync:${createHash('sha256').update(id).digest('hex').slice(0, 24)}`;

/** ioredis sends no server name, without which a host that serves many Redis instances cannot choose. */
function tlsOf(url: string): { tls?: { servername: string } } {
  const { protocol, hostname } = new URL(url);
  return protocol === 'rediss:' && !isIP(hostname.replace(/^\[|]$/g, '')) ? { tls: { servername: hostname } } : {};
}

const ignore = (): void => undefined;

class RedisBus implements Bus {
  connected = false;
  readonly #publisher: Redis;
  readonly #subscriber: Redis;
  readonly #logger: Logger;
  readonly #database: Database;
  #key: string;
  #heartbeats: string;
  /** By document. */
  readonly #listeners = new Map<string, Listener>();
  /** Changes with every outage, so that others drop whatever they heard before it. */
  #node = randomUUID();
  /** Silence is counted in this node's own beats as they come back, so that its own pauses condemn nobody. */
  readonly #silence = new Map<string, number>();
  #unansweredBeats = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(url: string, database: Database, logger: Logger) {
    const options = {
      ...tlsOf(url),
      lazyConnect: true,
      connectTimeout: CONNECT_TIMEOUT_MS,
      retryStrategy: () => RECONNECT_MS,
      // Old news is worse than none.
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      autoResubscribe: false,
    };
    this.#publisher = new Redis(url, { ...options, enableAutoPipelining: true });
    this.#subscriber = new Redis(url, options);
    this.#logger = logger;
    this.#database = database;
    this.#key = database.id;
    this.#heartbeats = namespaceOf(database.id);
    this.#subscriber.on('messageBuffer', (channel: Buffer, message: Buffer) =>
      this.#receive(channel.toString(), message),
    );
  }

  async start(): Promise<void> {
    const clients = [this.#publisher, this.#subscriber];
    // `connect` only says that the connection closed. The cause comes as an event.
    const failed = new Promise<never>((_, reject) => {
      for (const client of clients) client.on('error', reject);
      this.#timer = setTimeout(() => reject(new Error('It does not answer.')), CONNECT_TIMEOUT_MS);
    });
    await Promise.race([failed, Promise.all(clients.map((client) => client.connect())).then(() => this.#resume())]);
    for (const client of clients) {
      client.on('close', () => this.#suspend());
      client.on('ready', () => void this.#resume().catch(ignore));
    }
    clearTimeout(this.#timer);
    this.#timer = setInterval(() => this.#beat(), BEAT_MS);
  }

  subscribe(document: string, listener: Listener): void {
    const channel = this.#channel(document);
    this.#listeners.set(document, listener);
    if (this.connected) this.#subscriber.subscribe(channel).then(() => listener.subscribed(false), ignore);
  }

  unsubscribe(document: string): void {
    const channel = this.#channel(document);
    this.#listeners.delete(document);
    this.#subscriber.unsubscribe(channel).catch(ignore);
  }

  publish(document: string, news: News): void {
    if (!this.connected || this.#publisher.stream.writableLength > MAX_UNSENT_BYTES) return;
    const isLarge = news.type === 'row' && news.update.length > MAX_ROW_BYTES;
    this.#publisher
      .publish(
        this.#channel(document),
        sealNews({ key: this.#key, document }, this.#node, isLarge ? { type: 'changed' } : news),
      )
      .catch(ignore);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    // Its last words let the others drop its presence at once.
    const farewell = this.connected && this.#publisher.publish(this.#heartbeats, `-${this.#node}`).catch(ignore);
    this.connected = false;
    await Promise.race([farewell, new Promise((resolve) => setTimeout(resolve, BEAT_MS).unref())]);
    for (const client of [this.#publisher, this.#subscriber]) client.removeAllListeners('ready').disconnect();
  }

  #channel(document: string): string {
    return `${this.#heartbeats}:${document}`;
  }

  async #resume(): Promise<void> {
    if (this.connected || this.#publisher.status !== 'ready' || this.#subscriber.status !== 'ready') return;
    this.connected = true;
    this.#unansweredBeats = 0;
    await this.#subscriber.subscribe(this.#heartbeats);
    await Promise.all([...this.#listeners.keys()].map((name) => this.#subscriber.subscribe(this.#channel(name))));
    this.#logger.info('Connected to Redis.');
    for (const listener of this.#listeners.values()) listener.subscribed(true);
  }

  #suspend(): void {
    if (!this.connected) return;
    this.#logger.warn(
      'Lost Redis. Until it is back, edits reach other nodes through the database, and presence does not.',
    );
    this.#forgetOthers();
  }

  #forgetOthers(): void {
    this.connected = false;
    this.#node = randomUUID();
    this.#silence.clear();
    for (const listener of this.#listeners.values()) listener.lost();
  }

  /** The database has restarted or been replaced. Its other nodes find that out too, and move to the same channels. */
  #move(): void {
    this.#forgetOthers();
    this.#key = this.#database.id;
    this.#heartbeats = namespaceOf(this.#key);
    this.#subscriber.unsubscribe().catch(ignore);
    this.#resume().catch(ignore);
  }

  #beat(): void {
    if (this.#key !== this.#database.id) this.#move();
    if (this.connected) this.#publisher.publish(this.#heartbeats, `+${this.#node}`).catch(ignore);
    if (++this.#unansweredBeats <= SILENT_BEATS_ALLOWED) return;
    // A link that has gone silent may never close by itself.
    this.#unansweredBeats = 0;
    this.#suspend();
    for (const client of [this.#publisher, this.#subscriber])
      if (client.status !== 'connecting') client.stream.destroy();
  }

  #receive(channel: string, message: Buffer): void {
    if (!this.connected) return;
    if (channel === this.#heartbeats) return this.#hearBeat(message.toString());
    if (!channel.startsWith(this.#heartbeats)) return;
    const document = channel.slice(this.#heartbeats.length + 1);
    try {
      const opened = openNews({ key: this.#key, document }, message, this.#node);
      if (!opened) return;
      if (!this.#silence.has(opened.node)) this.#silence.set(opened.node, 0);
      this.#listeners.get(document)?.hear(opened.news, opened.node);
    } catch (error) {
      this.#logger.warn({ err: error }, 'Ignored unreadable news from Redis.');
    }
  }

  /** `+node` is alive, `-node` is gone. */
  #hearBeat(beat: string): void {
    const node = beat.slice(1);
    if (beat.startsWith('-')) return this.#hearOfLoss(node);
    if (node !== this.#node) return void this.#silence.set(node, 0);
    this.#unansweredBeats = 0;
    for (const [other, beats] of this.#silence) {
      this.#silence.set(other, beats + 1);
      if (beats >= SILENT_BEATS_ALLOWED) this.#publisher.publish(this.#heartbeats, `-${other}`).catch(ignore);
    }
  }

  #hearOfLoss(node: string): void {
    if (node === this.#node) {
      // This node was only paused, and has been given up on.
      for (const listener of this.#listeners.values()) listener.subscribed(true);
    } else if (this.#silence.delete(node)) {
      for (const listener of this.#listeners.values()) listener.lost(node);
    }
  }
}

export async function connectRedis(url: string, database: Database, logger: Logger): Promise<Bus> {
  const address = parseAddress(url, 'Redis', ['redis', 'rediss']);
  const bus = new RedisBus(url, database, logger);
  try {
    await bus.start();
    return bus;
  } catch (error) {
    await bus.close();
    throw address.failure('Redis', error);
  }
}
