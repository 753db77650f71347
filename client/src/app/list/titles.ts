// The server reads a whole document to find its title, so the list shows names at once and asks for titles afterwards.
import type { TitlePart } from '@glyphsync/protocol/text';
import { documentPath, jsonOf, request } from '../api.ts';
import { recall, remember } from '../preferences.ts';
import type { Entry } from './catalogue.ts';

export type Title = readonly TitlePart[];

const AT_ONCE = 2;

export const titleAsText = (title: Title): string =>
  title.map(({ text, glyph }) => (glyph ? `[${text}]` : text)).join('');

/** The title of this device's copy, for a list with no server. */
export const rememberTitle = (name: string, title: Title | undefined): void =>
  remember(`title.${name}`, title?.length ? JSON.stringify(title) : undefined);

export class Titles {
  readonly #fetched = new Map<string, Title>();
  /** By name, the `updatedAt` that was last asked about. */
  readonly #asked = new Map<string, number>();
  readonly #onArrival: () => void;
  #wanted: Entry[] = [];
  #running = 0;

  constructor(onArrival: () => void) {
    this.#onArrival = onArrival;
  }

  get isLoading(): boolean {
    return this.#running > 0;
  }

  of({ name, pending }: Entry): Title {
    return (!pending && this.#fetched.get(name)) || (JSON.parse(recall(`title.${name}`) ?? '[]') as Title);
  }

  /** Fetches the titles of these documents, in order, in place of any that were wanted before. */
  want(entries: readonly Entry[]): void {
    this.#wanted = entries.filter(({ name, updatedAt, pending }) => !pending && this.#asked.get(name) !== updatedAt);
    while (this.#running < AT_ONCE && this.#wanted.length > 0) void this.#fetch(this.#wanted.shift()!);
  }

  async #fetch({ name, updatedAt }: Entry): Promise<void> {
    this.#asked.set(name, updatedAt);
    this.#running++;
    try {
      this.#fetched.set(name, (await jsonOf<{ title: Title }>(request(`${documentPath(name)}/title`))).title);
    } catch (error) {
      // The row still has its name.
      console.warn(error);
    }
    this.#running--;
    this.want(this.#wanted);
    this.#onArrival();
  }
}
