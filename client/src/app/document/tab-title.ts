import type { TitlePart } from '@glyphsync/protocol/text';
import type { Session } from '../../session/index.ts';
import { rememberTitle, titleAsText } from '../list/titles.ts';

const ICON_PIXELS = 64;

/** Call the result with each title. A tab can show one image, so the first glyph becomes its icon. */
export function tabTitle(session: Session): (title: readonly TitlePart[]) => void {
  const icon = document.querySelector<HTMLLinkElement>('link[rel=icon]')!;
  const logo = icon.href;
  let shown: string | undefined;
  let watched: { hash: string; stop(): void } | undefined;

  function showIcon(hash: string | undefined): void {
    if (hash === watched?.hash) return;
    watched?.stop();
    icon.href = logo;
    watched = hash
      ? { hash, stop: session.glyphs.watch(hash, ICON_PIXELS, ({ url }) => (icon.href = url ?? logo)) }
      : undefined;
  }

  document.title = `${session.name} · Glyphsync`;
  return (title) => {
    if (JSON.stringify(title) === shown) return;
    shown = JSON.stringify(title);
    document.title = `${titleAsText(title) || session.name} · Glyphsync`;
    showIcon(title.find(({ glyph }) => glyph)?.glyph);
    rememberTitle(session.name, title);
  };
}
