import { GlyphsyncExtension } from '@glyphsync/client';
import { LexicalExtensionComposer } from '@lexical/react/LexicalExtensionComposer';
import { configExtension } from 'lexical';
import { useMemo } from 'react';

export function Editor({ session }) {
  const extension = useMemo(() => configExtension(GlyphsyncExtension, { session }), [session]);
  return <LexicalExtensionComposer extension={extension} />;
}
