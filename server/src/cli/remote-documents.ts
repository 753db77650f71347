import { once } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import { buffer } from 'node:stream/consumers';
import type { FormatWarning } from '@glyphsync/protocol/formats';
import type { Edited, ExportedDocument, ExportOptions, ImportOptions } from '../documents/documents.ts';
import { startsAsZip, type Upload } from '../documents/uploads.ts';
import { WARNINGS_HEADER } from '../http/file-headers.ts';

/** Longer than the server lets a conversion run. */
const SILENCE_MS = 180_000;

/** The server checks every image of a large bundle before it answers. */
const BUNDLE_SILENCE_MS = 3_600_000;

export type ImportResult = Omit<Edited, 'etag'>;

interface Answer {
  readonly response: http.IncomingMessage;
  readonly body: Buffer;
}

type Query = Readonly<Record<string, string | undefined>>;

const isStreamed = ({ headers }: http.IncomingMessage): boolean =>
  headers['content-type'] === 'application/zip' && headers['content-disposition'] !== undefined;

function jsonOf<Shape>(body: Buffer): Partial<Shape> {
  try {
    return (JSON.parse(body.toString()) ?? {}) as Partial<Shape>;
  } catch {
    return {};
  }
}

/** A server's documents, through its HTTP API. */
export class RemoteDocuments {
  readonly #url: URL;
  readonly #token: string | undefined;

  constructor(address: string, token: string | undefined) {
    const url = address.replace(/^ws(s?):/i, 'http$1:');
    if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
      throw new Error('--url must be the address of a server, such as http://localhost:1234.');
    }
    this.#url = new URL(url);
    this.#token = token?.trim();
  }

  async export(name: string, { format, version }: ExportOptions): Promise<Omit<ExportedDocument, 'etag'>> {
    const answer = await this.#request('GET', name, 'export', { format, version });
    const { headers } = answer.response;
    // A proxy's sign-in page answers 200 too, and must not be saved as the document.
    if (!headers['content-disposition']) throw this.#unexpected(answer);
    const warnings = JSON.parse(String(headers[WARNINGS_HEADER.toLowerCase()] ?? '[]')) as FormatWarning[];
    return { content: isStreamed(answer.response) ? answer.response : answer.body, warnings };
  }

  async import(name: string, bytes: Upload, { mode, format, fileName, charset }: ImportOptions): Promise<ImportResult> {
    const method = mode === 'append' ? 'POST' : 'PUT';
    const answer = await this.#request(method, name, 'content', { format, filename: fileName, charset }, bytes);
    const { changed, format: readAs, warnings = [] } = jsonOf<ImportResult>(answer.body);
    if (changed === undefined) throw this.#unexpected(answer);
    return { created: answer.response.statusCode === 201, changed, format: readAs, warnings };
  }

  #unexpected({ response }: Answer): Error {
    const status = `${response.statusCode} ${response.statusMessage}`;
    return new Error(`${this.#url.origin} answered "${status}", and not as Glyphsync does. Check --url.`);
  }

  async #request(method: string, name: string, route: string, query: Query, bytes?: Upload): Promise<Answer> {
    const search = new URLSearchParams();
    for (const [key, value] of Object.entries(query)) if (value !== undefined) search.set(key, value);
    const base = this.#url.pathname.replace(/\/$/, '');
    const answer = await this.#send(
      method,
      `${base}/api/docs/${encodeURIComponent(name)}/${route}?${search.toString()}`,
      bytes,
    );
    if (answer.response.statusCode! < 300) return answer;
    const { error } = jsonOf<{ error: { code?: string; message?: string } }>(answer.body);
    if (!error?.message) throw this.#unexpected(answer);
    throw new Error(
      error.code === 'token-required' ? 'The server needs a token. Give one with --token.' : error.message,
    );
  }

  /** Not `fetch`, which would read a document named ".." as a step up the path, and refuses some ports. */
  async #send(method: string, path: string, bytes: Upload | undefined): Promise<Answer> {
    const headers = {
      ...(this.#token && { authorization: `Bearer ${this.#token}` }),
      ...(bytes && { 'content-type': 'application/octet-stream' }),
    };
    try {
      const { request } = this.#url.protocol === 'https:' ? https : http;
      const file = bytes instanceof Uint8Array ? undefined : bytes;
      const sent = request(this.#url, {
        method,
        path,
        headers,
        agent: false,
        timeout: file || (bytes && startsAsZip(bytes as Uint8Array)) ? BUNDLE_SILENCE_MS : SILENCE_MS,
      });
      sent.on('timeout', () => sent.destroy(new Error('it fell silent')));
      // A server that refuses early may close while the body is still being sent; its answer is what counts.
      sent.on('error', () => {});
      if (!file) sent.end(bytes);
      file
        ?.createReadStream({ start: 0, autoClose: false })
        .on('error', (error) => sent.destroy(error))
        .pipe(sent);
      const [response] = (await once(sent, 'response')) as [http.IncomingMessage];
      return { response, body: isStreamed(response) ? Buffer.alloc(0) : await buffer(response) };
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException;
      const cause = code === 'ECONNREFUSED' ? 'no server is running there' : message || code;
      throw new Error(`The request to ${this.#url.origin} failed: ${cause}.`, { cause: error });
    }
  }
}
