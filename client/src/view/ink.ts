import type { Css } from '@glyphsync/protocol/text';

/** Black or white on an opaque background, where a dark theme's own text colour could be unreadable. */
export const inkOn = (background: string | undefined): Css =>
  background && !/^#(.{4}|.{8})$|^(transparent|currentcolor)$|\/|,.*,.*,/i.test(background)
    ? { color: `contrast-color(${background})` }
    : {};
