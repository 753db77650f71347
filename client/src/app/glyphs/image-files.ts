import { IMAGE_TYPES } from '@glyphsync/protocol/glyph';

/** For a file input's `accept`. Extensions too, because most systems know no media type for HEIC. */
export const IMAGE_FILES = IMAGE_TYPES.flatMap(({ contentType, extension }) => [contentType, `.${extension}`]).join();
