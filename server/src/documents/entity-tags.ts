import type { IncomingHttpHeaders } from 'node:http';
import type { DocumentInfo } from '../storage/store.ts';
import { ApiError } from '../errors.ts';

/** The conditional headers of a request, as they were sent. */
export interface Conditions {
  readonly ifMatch?: string;
  readonly ifNoneMatch?: string;
}

export const conditionsOf = (headers: IncomingHttpHeaders): Conditions => ({
  ifMatch: headers['if-match'],
  ifNoneMatch: headers['if-none-match'],
});

export const revisionOf = ({ generation, seq }: DocumentInfo): string => `${generation}.${seq}`;

/** An export changes when an image's bytes arrive, so the tag counts them. The text has not changed by that. */
export const entityTag = (revision: string, images: number): string => `"${revision}+${images}"`;

/** Proxies that compress mark a tag as weak, and people leave out its quotes. */
const tagsIn = (header: string): string[] =>
  header.split(',').map((tag) => tag.trim().replace(/^(?:W\/)?"(.*)"$/, '$1'));

/** In a query, a `+` that was not escaped arrives as a space. */
export const revisionIn = (tag: string): string => tagsIn(tag)[0]!.split(/[+ ]/)[0]!;

export const isCached = (ifNoneMatch: string | undefined, tag: string): boolean =>
  ifNoneMatch !== undefined && tagsIn(ifNoneMatch).some((held) => held === '*' || `"${held}"` === tag);

export const staleTag = (): ApiError =>
  new ApiError('precondition-failed', 'The document has changed since that ETag.');

/** Throws unless the document is as a write expects. Returns whether it must still be so when the write commits. */
export function checkConditions({ ifMatch, ifNoneMatch }: Conditions, document: DocumentInfo | undefined): boolean {
  const matches = (header: string): boolean =>
    document !== undefined && tagsIn(header).some((tag) => tag === '*' || tag.split('+')[0] === revisionOf(document));
  if (ifNoneMatch !== undefined && matches(ifNoneMatch)) {
    throw new ApiError('precondition-failed', 'The document already exists.');
  }
  if (ifMatch !== undefined && !matches(ifMatch)) {
    throw document ? staleTag() : new ApiError('precondition-failed', 'The document does not exist.');
  }
  return ifMatch !== undefined && ifMatch.trim() !== '*';
}
