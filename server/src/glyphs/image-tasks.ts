import { renderForBrowser, verifyImage } from './render.ts';

export const tasks = {
  verify: verifyImage,
  /** Fetches the bytes only when its turn comes, so that a long queue holds none. */
  render: async (size: number, host: { original(): Promise<Uint8Array> }) =>
    renderForBrowser(await host.original(), size),
};
