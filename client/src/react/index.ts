'use client';

export { EDITOR_THEME as GLYPHSYNC_THEME } from '../editor/drawing/theme.ts';
export { useSession, useSessionStatus } from './hooks.ts';
export { GLYPHSYNC_NODES, GlyphsyncPlugin, type GlyphsyncPluginProps } from './plugin.ts';
