import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { isDocumentName, Refusal, SocketParameter } from '@glyphsync/protocol/wire';
import { type Server, WebSocket, WebSocketServer } from 'ws';
import { type Access, AccessError, type Credential, outlivedDocument } from '../access/index.ts';
import { type Connection, SoleConnection } from './connection.ts';
import { type Admission, Conversation } from './conversation.ts';
import { deleted } from '../log/log-follower.ts';
import { Switchboard } from './hocuspocus/switchboard.ts';
import { type Client, Line } from './line.ts';
import { RepeatedRefusals } from './repeats.ts';
import { type Room, storeUnavailable } from '../rooms/room.ts';
import type { Documents } from '../documents/documents.ts';
import type { RoomContext } from '../rooms/context.ts';
import { shuttingDown } from '../rooms/rooms.ts';

const MESSAGE_TOO_BIG = 1009;
/** How long a client gets to answer a close, and how long it gets at shutdown. */
const CLOSE_TIMEOUT_MS = 10_000;
const SHUTDOWN_TIMEOUT_MS = 1000;

/** `ws` answers an oversized message with a close code after which a stock client would send it again for ever. */
class ClientSocket extends WebSocket {
  onOversized: (() => void) | undefined;

  override close(code?: number, reason?: string | Buffer): void {
    if (code === MESSAGE_TOO_BIG && this.onOversized) this.onOversized();
    else super.close(code, reason);
  }
}

interface Entry {
  readonly credential: Credential;
  readonly room: Room;
  readonly holdsDeletedCopy: Admission['holdsDeletedCopy'];
}

const ignore = (): void => undefined;

function decodeName(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return '';
  }
}

/** Not `URL`, which would resolve a document named `..`. */
function parseTarget(target: string): { client: Client; token: string | undefined; isRoot: boolean } {
  const [path = '', ...query] = target.split('?');
  const parameters = new URLSearchParams(query.join('?'));
  const resume = parameters.get(SocketParameter.resume);
  return {
    client: {
      document: decodeName(path.slice(1)),
      extended: parameters.has(SocketParameter.extensions),
      resumeKey: resume ? createHash('sha256').update(resume).digest('base64url') : undefined,
    },
    token: parameters.get(SocketParameter.token) ?? undefined,
    isRoot: path.length <= 1,
  };
}

/** Lets WebSocket clients into rooms. */
export class Sockets {
  readonly #documents: Documents;
  readonly #context: RoomContext;
  readonly #access: Access;
  readonly #server: Server<typeof ClientSocket>;
  /** Refused connections too, until they have closed. */
  readonly #open = new Set<Line>();
  readonly #repeats = new RepeatedRefusals();
  /** A shared socket has shown no token, so it must not take the place of a client that has. */
  readonly #counts = { connections: 0, sharedSockets: 0 };
  #closing = false;
  #onAllClosed: (() => void) | undefined;

  constructor(documents: Documents, access: Access, context: RoomContext) {
    this.#documents = documents;
    this.#context = context;
    this.#access = access;
    const options = {
      noServer: true,
      clientTracking: false,
      maxPayload: context.limits.messageBytes,
      closeTimeout: CLOSE_TIMEOUT_MS,
      WebSocket: ClientSocket,
    };
    this.#server = new WebSocketServer<typeof ClientSocket>(options);
  }

  /** Takes an HTTP server's `upgrade` event. `target` is the request's path and query, from the document's `/` on. */
  async upgrade(request: IncomingMessage, socket: Duplex, head: Buffer, target: string): Promise<void> {
    socket.on('error', ignore);
    const { client, isRoot, ...query } = parseTarget(target);
    const token = query.token ?? /^Bearer (.+)/i.exec(request.headers.authorization ?? '')?.[1];
    const isShared = isRoot && !client.extended;
    const entry = await (isShared ? this.#checkCaller(request) : this.#enter(request, client, token)).catch(
      (refusal: Refusal) => refusal,
    );
    if (entry instanceof Refusal && entry.code.startsWith('foreign-')) {
      this.#context.metrics.refusals.inc({ code: entry.code });
      const body = JSON.stringify({ error: { code: entry.code, message: entry.message } });
      const headers = `Connection: close\r\nContent-Type: application/json\r\nContent-Length: ${Buffer.byteLength(body)}`;
      socket.end(`HTTP/1.1 403 Forbidden\r\n${headers}\r\n\r\n${body}`, () => socket.destroy());
      return;
    }

    // Other refusals come as a close, because a browser cannot see why an upgrade failed.
    this.#server.handleUpgrade(request, socket, head, (webSocket) => {
      const line = this.#track(webSocket, socket as Socket, client);
      if (entry instanceof Refusal) return line.refuse(entry);
      const refusal = this.#whyNoSpace(entry?.room);
      if (refusal) return line.refuse(refusal);
      if (!entry) return this.#listen(webSocket, line, 'sharedSockets', this.#share(line, request, token));
      const conversation = this.#converse(new SoleConnection(line), entry, client.extended ? request : undefined);
      this.#listen(webSocket, line, 'connections', conversation);
    });
  }

  /** From now on no client is let in, and none is listened to. */
  stopListening(): void {
    this.#closing = true;
  }

  /** Resolves when every socket has closed. Call it after the rooms have sent their clients away. */
  async close(): Promise<void> {
    if (this.#open.size === 0) return;
    const timer = setTimeout(() => this.#open.forEach((line) => line.terminate()), SHUTDOWN_TIMEOUT_MS);
    await new Promise<void>((resolve) => (this.#onAllClosed = resolve));
    clearTimeout(timer);
  }

  async #checkCaller(request: IncomingMessage): Promise<undefined> {
    try {
      this.#access.checkCaller(request);
      return undefined;
    } catch (error) {
      throw error instanceof AccessError ? new Refusal(error.code, error.message) : error;
    }
  }

  async #enter(
    request: IncomingMessage,
    { document: name, extended }: Omit<Client, 'resumeKey'>,
    token?: string,
  ): Promise<Entry> {
    const credential = await this.#admit(request, name, token);
    if (!isDocumentName(name)) {
      throw new Refusal(
        'bad-document-name',
        'A name is 1-256 characters, percent-encoded, with no control characters.',
      );
    }
    const room = await this.#documents.open(name);
    const { generation } = room.head;
    const holdsDeletedCopy = extended
      ? undefined
      : await room.deletedCopyCheck().catch((error) => Promise.reject(storeUnavailable(error)));
    if (room.head.generation !== generation || outlivedDocument(credential, generation)) throw deleted();
    // Opening may have taken a while.
    const ended = this.#access.whyEnded(credential);
    if (ended) throw new Refusal(ended.code, ended.message);
    return { credential, room, holdsDeletedCopy };
  }

  async #admit(request: IncomingMessage, name: string, token: string | undefined): Promise<Credential> {
    try {
      return await this.#access.admit(request, name, token);
    } catch (error) {
      if (error instanceof AccessError) throw new Refusal(error.code, error.message);
      this.#context.logger.error({ err: error, document: name }, 'Could not check access.');
      throw new Refusal('unavailable', 'Access could not be checked. Try again shortly.');
    }
  }

  #whyNoSpace(room: Room | undefined): Refusal | undefined {
    const { connections, connectionsPerDocument } = this.#context.limits;
    if (this.#closing) return shuttingDown();
    if (this.#counts[room ? 'connections' : 'sharedSockets'] >= connections) {
      return new Refusal('too-many-connections', `The server has ${connections} connections (connections).`);
    }
    if (!room || room.members.connections.size < connectionsPerDocument) return undefined;
    const message = `The document has ${connectionsPerDocument} connections (connectionsPerDocument).`;
    return new Refusal('too-many-connections', message);
  }

  #track(webSocket: ClientSocket, socket: Socket, client: Client): Line {
    const line = new Line(webSocket, socket, client, this.#context, this.#repeats);
    this.#open.add(line);
    // `ws` closes the socket after every error that it reports.
    webSocket.on('error', ignore);
    webSocket.on('close', () => {
      line.end();
      this.#open.delete(line);
      if (this.#open.size === 0) this.#onAllClosed?.();
    });
    return line;
  }

  /** Apart from `upgrade`, whose request and buffers these closures would otherwise keep for the socket's life. */
  #listen(
    webSocket: ClientSocket,
    line: Line,
    kind: 'connections' | 'sharedSockets',
    listener: Conversation | Switchboard,
  ): void {
    this.#counts[kind]++;
    webSocket.on('close', () => this.#counts[kind]--);
    webSocket.on('message', (data, isBinary) => {
      if (!this.#closing) listener.receive(data as Buffer, isBinary);
    });
    webSocket.onOversized = () => {
      const message = `A message is over ${this.#context.limits.messageBytes} bytes (messageBytes).`;
      line.refuse(new Refusal('message-too-large', message));
    };
  }

  /** `request` is kept only for a client that can send another token. */
  #converse(connection: Connection, { room, ...entry }: Entry, request: IncomingMessage | undefined): Conversation {
    const readmit = request && this.#admit.bind(this, request, room.name);
    return new Conversation(connection, room, this.#context, { access: this.#access, ...entry, readmit });
  }

  /** Each document on the socket counts as a connection of its own. */
  #share(line: Line, request: IncomingMessage, socketToken: string | undefined): Switchboard {
    return new Switchboard(line, this.#context, async (channel, token) => {
      const entry = await this.#enter(request, { document: channel.document, extended: false }, token || socketToken);
      if (channel.refused) return;
      const refusal = this.#whyNoSpace(entry.room);
      if (refusal) throw refusal;
      this.#counts.connections++;
      const conversation = this.#converse(channel, entry, request);
      const leave = channel.onEnd;
      channel.onEnd = () => {
        this.#counts.connections--;
        leave?.();
      };
      channel.seat(conversation, entry.room);
    });
  }
}
